// Package gpu evaluates the grid likelihood of the square-root models on an
// OpenCL device, for many parameter sets at once.
//
// The OpenCL library is loaded at run time, so a program that imports this
// package builds with plain Go and runs where there is none. A [Likelihood]
// hands to the CPU whatever the device cannot do, and an [Auto] uses a GPU only
// where that proves faster. docs/gpu.md has the details.
package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/opencl"
)

// A Device is something that runs OpenCL: a graphics card, or perhaps a CPU.
type Device struct {
	Platform, Name   string
	IsGPU, HasDouble bool
	ComputeUnits     int
	// Memory is in bytes.
	Memory int64

	inner opencl.Device
}

// ErrNoDevice says that there is no OpenCL device, and what to do about it.
var ErrNoDevice = errors.New("no OpenCL device was found: install your graphics card's driver with its OpenCL support " +
	"(on Debian and Ubuntu also ocl-icd-libopencl1), or use --device cpu")

// Devices lists the devices: GPUs first, and the larger before the smaller.
// Where there are none the error wraps [ErrNoDevice].
func Devices() ([]Device, error) {
	found, err := opencl.Devices()
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", ErrNoDevice, err)
	}
	if len(found) == 0 {
		return nil, ErrNoDevice
	}
	var gpus, others []Device
	slices.SortStableFunc(found, func(a, b opencl.Device) int { return cmp.Compare(b.ComputeUnits, a.ComputeUnits) })
	for _, d := range found {
		device := Device{d.Platform, d.Name, d.IsGPU, d.HasDouble, d.ComputeUnits, d.GlobalMemory, d}
		if d.IsGPU {
			gpus = append(gpus, device)
		} else {
			others = append(others, device)
		}
	}
	return append(gpus, others...), nil
}

// Precision is that of the device's arithmetic.
type Precision int

// The precisions. Best is Double where the device has it.
const (
	Best Precision = iota
	Double
	Single
)

func (p Precision) String() string {
	switch p {
	case Double:
		return "double"
	case Single:
		return "single"
	default:
		return "best"
	}
}
