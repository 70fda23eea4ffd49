package jumpvol

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/model"
)

// namedDevice is the one that --gpu names, or the zero value without that flag.
func (o Options) namedDevice() (gpu.Device, error) {
	if o.GPU == "" {
		return gpu.Device{}, nil
	}
	if o.Device == "cpu" {
		return gpu.Device{}, badInput(errors.New("--gpu picks a device, but --device cpu uses none: leave one of them out"))
	}
	devices, err := gpu.Devices()
	if err != nil {
		return gpu.Device{}, badInput(fmt.Errorf("--gpu %s: %w without --gpu", o.GPU, err))
	}
	device, err := pickDevice(devices, o.GPU)
	return device, badInput(err)
}

// pickDevice finds a device by its number, its whole name, or a part that only its name has.
func pickDevice(devices []gpu.Device, choice string) (gpu.Device, error) {
	// A larger number is part of a name, such as 3060.
	const mostDevices = 99
	number, err := strconv.Atoi(choice)
	isNumber := err == nil && number <= mostDevices
	var whole, partial []gpu.Device
	var list strings.Builder
	for i, d := range devices {
		fmt.Fprintf(&list, "\n  %d  %s", i+1, d.Name)
		switch {
		case isNumber && number == i+1:
			return d, nil
		case isNumber:
		case strings.EqualFold(d.Name, choice):
			whole = append(whole, d)
		case strings.Contains(strings.ToLower(d.Name), strings.ToLower(choice)):
			partial = append(partial, d)
		}
	}
	matches := whole
	if matches == nil {
		matches = partial
	}
	switch len(matches) {
	case 0:
		return gpu.Device{}, fmt.Errorf("--gpu %s matches no device: give one of these numbers%s", choice, &list)
	case 1:
		return matches[0], nil
	default:
		return gpu.Device{}, fmt.Errorf("--gpu %s matches %d devices: give one of these numbers%s", choice, len(matches), &list)
	}
}

var precisions = map[string]gpu.Precision{"": gpu.Best, "double": gpu.Double, "single": gpu.Single}

// onDevice serves --device auto and --device gpu. Without --gpu the second takes
// the first OpenCL device, which is a GPU if there is one.
func (c *call) onDevice(m *model.Model, returns []float64, grid dnfcore.Settings, smallBatchesOnCPU bool) (model.Likelihood, error) {
	device, err := c.namedDevice()
	if err != nil {
		return nil, err
	}
	settings := gpu.Settings{
		Grid: grid, Precision: precisions[c.Precision], Device: device, SmallBatchesOnCPU: smallBatchesOnCPU,
		Notify: func(message string) { c.note("Device: " + message) },
	}
	if c.Device == "auto" {
		likelihood, err := gpu.NewAuto(m, returns, settings)
		return likelihood, badInput(err)
	}
	if gpu.Covers(m) && c.GPU == "" {
		devices, err := gpu.Devices()
		if err != nil {
			return nil, badInput(err)
		}
		device = devices[0]
	}
	likelihood, err := gpu.NewLikelihood(device, m, returns, settings)
	if err != nil {
		return nil, badInput(err)
	}
	c.note(fmt.Sprint("Device: ", likelihood))
	return likelihood, nil
}

// onCPUOnly refuses --device gpu for a method that cannot use one.
func (c *call) onCPUOnly(method string) error {
	if c.Device == "gpu" {
		return fmt.Errorf("%s runs on the CPU only: leave out --device gpu", method)
	}
	return nil
}

// releaseDevices frees what the call's likelihoods hold.
func (c *call) releaseDevices() {
	for _, likelihood := range c.opened {
		if device, ok := likelihood.(interface{ Close() }); ok {
			device.Close()
		}
	}
	c.opened = nil
}
