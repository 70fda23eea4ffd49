// Package opencl binds the part of OpenCL 1.2 that package gpu uses. It loads
// the library at run time, so the program builds without cgo and runs without OpenCL.
package opencl

import (
	"cmp"
	"fmt"
	"sync"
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

// The names are those of the C functions, without their prefix.
var cl struct {
	GetPlatformIDs          func(count uint32, platforms *handle, found *uint32) status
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

// A binder looks functions up, and remembers the first that is missing.
type binder struct {
	library uintptr
	err     error
}

func bind[F any](b *binder, function *F, name string) {
	address, err := findSymbol(b.library, "cl"+name)
	if err != nil {
		b.err = cmp.Or(b.err, fmt.Errorf("the OpenCL library lacks cl%s: %w", name, err))
		return
	}
	purego.RegisterFunc(function, address)
}

var load = sync.OnceValue(func() error {
	library, err := openLibrary()
	if err != nil {
		return fmt.Errorf("the OpenCL library cannot be loaded: %w", err)
	}
	b := &binder{library: library}
	bind(b, &cl.GetPlatformIDs, "GetPlatformIDs")
	bind(b, &cl.GetPlatformInfo, "GetPlatformInfo")
	bind(b, &cl.GetDeviceIDs, "GetDeviceIDs")
	bind(b, &cl.GetDeviceInfo, "GetDeviceInfo")
	bind(b, &cl.CreateContext, "CreateContext")
	bind(b, &cl.CreateCommandQueue, "CreateCommandQueue")
	bind(b, &cl.CreateProgramWithSource, "CreateProgramWithSource")
	bind(b, &cl.BuildProgram, "BuildProgram")
	bind(b, &cl.GetProgramBuildInfo, "GetProgramBuildInfo")
	bind(b, &cl.CreateKernel, "CreateKernel")
	bind(b, &cl.GetKernelWorkGroupInfo, "GetKernelWorkGroupInfo")
	bind(b, &cl.SetKernelArg, "SetKernelArg")
	bind(b, &cl.CreateBuffer, "CreateBuffer")
	bind(b, &cl.EnqueueReadBuffer, "EnqueueReadBuffer")
	bind(b, &cl.EnqueueNDRangeKernel, "EnqueueNDRangeKernel")
	bind(b, &cl.Finish, "Finish")
	bind(b, &cl.ReleaseMemObject, "ReleaseMemObject")
	bind(b, &cl.ReleaseKernel, "ReleaseKernel")
	bind(b, &cl.ReleaseProgram, "ReleaseProgram")
	bind(b, &cl.ReleaseCommandQueue, "ReleaseCommandQueue")
	bind(b, &cl.ReleaseContext, "ReleaseContext")
	return b.err
})
