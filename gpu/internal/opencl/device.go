package opencl

import (
	"strings"
	"unsafe"
)

// Constants of cl.h.
const (
	platformName = 0x0902

	deviceType              = 0x1000
	deviceComputeUnits      = 0x1002
	deviceMaxWorkGroupSize  = 0x1004
	deviceMaxAllocation     = 0x1010
	deviceGlobalMemory      = 0x101F
	deviceLocalMemory       = 0x1023
	deviceAvailable         = 0x1027
	deviceCompilerAvailable = 0x1028
	deviceName              = 0x102B
	deviceExtensions        = 0x1030
	deviceHostUnifiedMemory = 0x1035

	typeCPU = 1 << 1
	typeGPU = 1 << 2
	typeAll = 0xFFFFFFFF

	programBuildLog     = 0x1183
	kernelWorkGroupSize = 0x11B0

	memoryReadWrite = 1 << 0
	memoryCopyHost  = 1 << 5
)

// A Device is an OpenCL device and its limits. Sizes are in bytes.
type Device struct {
	Platform, Name                           string
	IsGPU, HasDouble                         bool
	ComputeUnits, MaxGroupSize               int
	LocalMemory, GlobalMemory, MaxAllocation int64
	// SharesMemory says that its memory is the host's, as an integrated GPU's is.
	SharesMemory bool

	cl *api
	id handle
}

// A query is one of OpenCL's information calls, with its object filled in.
type query func(size uintptr, value unsafe.Pointer, needed *uintptr) status

// number is zero where the call fails.
func number[T uint32 | uint64 | uintptr](q query) (value T) {
	q(unsafe.Sizeof(value), unsafe.Pointer(&value), nil)
	return value
}

func text(q query) string {
	var size uintptr
	if q(0, nil, &size) != 0 || size == 0 {
		return ""
	}
	bytes := make([]byte, size)
	q(size, unsafe.Pointer(&bytes[0]), nil)
	return strings.TrimSpace(strings.TrimRight(string(bytes), "\x00"))
}

// list is empty where the call fails, which is how OpenCL says that there are none.
func list(call func(count uint32, handles *handle, found *uint32) status) []handle {
	var count uint32
	if call(0, nil, &count) != 0 || count == 0 {
		return nil
	}
	handles := make([]handle, count)
	if call(count, &handles[0], nil) != 0 {
		return nil
	}
	return handles
}

// devices lists those that are available and can compile a kernel.
func (p platform) devices() (devices []Device) {
	name := text(func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
		return p.cl.GetPlatformInfo(p.id, platformName, size, value, needed)
	})
	for _, id := range list(func(count uint32, ids *handle, found *uint32) status {
		return p.cl.GetDeviceIDs(p.id, typeAll, count, ids, found)
	}) {
		if device, usable := describe(p.cl, id); usable {
			device.Platform = name
			devices = append(devices, device)
		}
	}
	return devices
}

func describe(cl *api, id handle) (device Device, usable bool) {
	info := func(name uint32) query {
		return func(size uintptr, value unsafe.Pointer, needed *uintptr) status {
			return cl.GetDeviceInfo(id, name, size, value, needed)
		}
	}
	return Device{
		cl: cl, id: id, Name: text(info(deviceName)),
		// A simulator claims every type at once.
		IsGPU:         number[uint64](info(deviceType))&(typeGPU|typeCPU) == typeGPU,
		HasDouble:     strings.Contains(text(info(deviceExtensions)), "cl_khr_fp64"),
		SharesMemory:  number[uint32](info(deviceHostUnifiedMemory)) != 0,
		ComputeUnits:  int(number[uint32](info(deviceComputeUnits))),
		MaxGroupSize:  int(number[uintptr](info(deviceMaxWorkGroupSize))),
		LocalMemory:   int64(number[uint64](info(deviceLocalMemory))),
		GlobalMemory:  int64(number[uint64](info(deviceGlobalMemory))),
		MaxAllocation: int64(number[uint64](info(deviceMaxAllocation))),
	}, number[uint32](info(deviceAvailable)) != 0 && number[uint32](info(deviceCompilerAvailable)) != 0
}
