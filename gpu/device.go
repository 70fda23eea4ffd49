// Package gpu evaluates the grid likelihood of the square-root models on an
// OpenCL device, for many parameter sets at once.
//
// The OpenCL library is loaded at run time, so a program that imports this
// package builds with plain Go and runs where there is none. A [Likelihood]
// hands to the CPU whatever the device cannot do. docs/methods/gpu.md has the details.
package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/gpu/internal/opencl"
)

// A Device is something that runs OpenCL: a graphics card, or perhaps a CPU.
type Device struct {
	Platform, Name   string
	IsGPU, HasDouble bool
	ComputeUnits     int
	// Memory is in bytes.
	Memory int64
	// IsIntegrated marks a GPU that has no memory of its own.
	IsIntegrated bool

	inner opencl.Device
}

// ErrNoDevice says that there is no OpenCL device.
var ErrNoDevice = errors.New("no OpenCL device was found")

// Devices lists the devices: discrete cards, then integrated GPUs, then the rest, each by
// falling memory. Where there are none the error wraps [ErrNoDevice], and has the text of [Searched].
func Devices() ([]Device, error) {
	found := opencl.Find().Devices
	if len(found) == 0 {
		return nil, fmt.Errorf("%w. %s", ErrNoDevice, Searched())
	}
	return ranked(found), nil
}

// Searched says where devices were looked for, and what is missing if no graphics card was among them.
func Searched() string { return opencl.Find().Explain() }

// IsDiscrete reports whether it is a graphics card with memory of its own.
func (d Device) IsDiscrete() bool { return d.IsGPU && !d.IsIntegrated }

// ranked puts the likeliest to be fast first. Compute units only break ties, since
// makers count them differently: an integrated GPU's 96 are far less than a card's 28.
func ranked(found []opencl.Device) []Device {
	devices := make([]Device, len(found))
	for i, d := range found {
		devices[i] = Device{
			Platform: d.Platform, Name: d.Name, IsGPU: d.IsGPU, HasDouble: d.HasDouble, ComputeUnits: d.ComputeUnits,
			Memory: d.GlobalMemory, IsIntegrated: d.IsGPU && d.SharesMemory, inner: d,
		}
	}
	slices.SortStableFunc(devices, func(a, b Device) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(b.Memory, a.Memory), cmp.Compare(b.ComputeUnits, a.ComputeUnits))
	})
	return devices
}

func (d Device) rank() int {
	switch {
	case !d.IsGPU:
		return 2
	case d.IsIntegrated:
		return 1
	default:
		return 0
	}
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
