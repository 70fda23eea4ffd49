// Package opencl binds the part of OpenCL 1.2 that package gpu uses. It loads
// the library at run time, so the program builds without cgo and runs without OpenCL.
package opencl

import (
	"cmp"
	"errors"
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"
)

type handle = uintptr

// A status is an OpenCL return code.
type status int32

// check turns a failed call into an error.
func (s status) check(call string) error {
	if s == 0 {
		return nil
	}
	names := map[status]string{
		-2: "device not available", -4: "out of device memory", -5: "out of resources", -6: "out of host memory",
		-11: "build failed", -36: "invalid command queue", -54: "invalid work-group size",
	}
	return fmt.Errorf("OpenCL's %s failed with code %d (%s)", call, s, cmp.Or(names[s], "see cl.h"))
}

// An api holds one library's functions. The names are those of C, without their prefix.
type api struct {
	GetPlatformInfo         func(platform handle, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) status
	GetDeviceIDs            func(platform handle, kind uint64, count uint32, devices *handle, found *uint32) status
	GetDeviceInfo           func(device handle, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) status
	CreateContext           func(properties uintptr, count uint32, devices *handle, notify, data uintptr, s *status) handle
	CreateCommandQueue      func(context, device handle, properties uint64, s *status) handle
	CreateProgramWithSource func(context handle, count uint32, sources **byte, lengths *uintptr, s *status) handle
	BuildProgram            func(program handle, count uint32, devices *handle, options string, notify, data uintptr) status
	GetProgramBuildInfo     func(program, device handle, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) status
	CreateKernel            func(program handle, name string, s *status) handle
	GetKernelWorkGroupInfo  func(kernel, device handle, name uint32, size uintptr, value unsafe.Pointer, needed *uintptr) status
	SetKernelArg            func(kernel handle, index uint32, size uintptr, value unsafe.Pointer) status
	CreateBuffer            func(context handle, flags uint64, size uintptr, host unsafe.Pointer, s *status) handle
	EnqueueReadBuffer       func(queue, buffer handle, blocking uint32, offset, size uintptr, host unsafe.Pointer, waits uint32, waitList, event uintptr) status
	EnqueueNDRangeKernel    func(queue, kernel handle, dims uint32, offset uintptr, global, local *uintptr, waits uint32, waitList, event uintptr) status
	Finish                  func(queue handle) status
	ReleaseMemObject        func(handle) status
	ReleaseKernel           func(handle) status
	ReleaseProgram          func(handle) status
	ReleaseCommandQueue     func(handle) status
	ReleaseContext          func(handle) status
}

// A dispatchTable is the start of the table of functions to which each object
// of a driver points, as the extension cl_khr_icd lays it out.
type dispatchTable [60]uintptr

// newAPI binds the functions at the addresses that find gives, from a C name or a slot of the dispatch table.
func newAPI(find func(name string, slot int) uintptr) (*api, error) {
	cl := new(api)
	var missing error
	bind := func(function any, name string, slot int) {
		if address := find(name, slot); address != 0 {
			purego.RegisterFunc(function, address)
		} else {
			missing = cmp.Or(missing, fmt.Errorf("lacks %s", name))
		}
	}
	bind(&cl.GetPlatformInfo, "clGetPlatformInfo", 1)
	bind(&cl.GetDeviceIDs, "clGetDeviceIDs", 2)
	bind(&cl.GetDeviceInfo, "clGetDeviceInfo", 3)
	bind(&cl.CreateContext, "clCreateContext", 4)
	bind(&cl.ReleaseContext, "clReleaseContext", 7)
	bind(&cl.CreateCommandQueue, "clCreateCommandQueue", 9)
	bind(&cl.ReleaseCommandQueue, "clReleaseCommandQueue", 11)
	bind(&cl.CreateBuffer, "clCreateBuffer", 14)
	bind(&cl.ReleaseMemObject, "clReleaseMemObject", 18)
	bind(&cl.CreateProgramWithSource, "clCreateProgramWithSource", 26)
	bind(&cl.ReleaseProgram, "clReleaseProgram", 29)
	bind(&cl.BuildProgram, "clBuildProgram", 30)
	bind(&cl.GetProgramBuildInfo, "clGetProgramBuildInfo", 33)
	bind(&cl.CreateKernel, "clCreateKernel", 34)
	bind(&cl.ReleaseKernel, "clReleaseKernel", 37)
	bind(&cl.SetKernelArg, "clSetKernelArg", 38)
	bind(&cl.GetKernelWorkGroupInfo, "clGetKernelWorkGroupInfo", 40)
	bind(&cl.Finish, "clFinish", 47)
	bind(&cl.EnqueueReadBuffer, "clEnqueueReadBuffer", 48)
	bind(&cl.EnqueueNDRangeKernel, "clEnqueueNDRangeKernel", 59)
	return cl, missing
}

// A platform is one driver, with the functions that reach it.
type platform struct {
	cl *api
	id handle
}

// platformsOf lists the platforms of a loader, which exports OpenCL's functions,
// or of a driver, which may hand them out only through its dispatch table.
func platformsOf(library uintptr) ([]platform, error) {
	lister := findSymbol(library, "clGetPlatformIDs")
	isLoader := lister != 0
	if address := findSymbol(library, "clGetExtensionFunctionAddress"); !isLoader && address != 0 {
		var findExtension func(name string) uintptr
		purego.RegisterFunc(&findExtension, address)
		lister = findExtension("clIcdGetPlatformIDsKHR")
	}
	if lister == 0 {
		return nil, errors.New("is no OpenCL library: it has neither clGetPlatformIDs nor clIcdGetPlatformIDsKHR")
	}
	var getPlatformIDs func(count uint32, platforms *handle, found *uint32) status
	purego.RegisterFunc(&getPlatformIDs, lister)
	var platforms []platform
	for _, id := range list(getPlatformIDs) {
		cl, err := newAPI(func(name string, slot int) uintptr {
			if isLoader {
				return findSymbol(library, name)
			}
			// The handle is the address of a C object, whose first word points to the table.
			object := *(***dispatchTable)(unsafe.Pointer(&id))
			return (*object)[slot]
		})
		if err != nil {
			return nil, err
		}
		platforms = append(platforms, platform{cl, id})
	}
	return platforms, nil
}
