package jumpvol

import (
	"fmt"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/devicechoice"
	"github.com/jumpvol/jumpvol/model"
)

var precisions = map[string]gpu.Precision{"": gpu.Best, "double": gpu.Double, "single": gpu.Single}

// onDevice serves --device auto and --device gpu. Without --gpu the second takes
// the first OpenCL device, which is a GPU if there is one.
func (c *call) onDevice(m *model.Model, returns []float64, grid dnfcore.Settings, smallBatchesOnCPU bool) (model.Likelihood, error) {
	device, err := devicechoice.Named(c.GPU, c.Device)
	if err != nil {
		return nil, badInput(err)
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
