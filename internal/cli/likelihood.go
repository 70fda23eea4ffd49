package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/model"
)

// filterFlags choose the way to a likelihood.
type filterFlags struct {
	name     string
	accuracy float64
}

func (f *filterFlags) register(command *cobra.Command) {
	choiceFlag(command, &f.name, "filter", "", "the filter (default: the model's best)", "dnf")
	accuracyFlag(command, &f.accuracy)
}

// A purpose says what a likelihood is for.
type purpose int

const (
	// checked values are reported as they are.
	checked purpose = iota
	// sampling needs bounded time, and is compared with a finer likelihood afterwards.
	sampling
	// finer is that likelihood. It is always on the CPU, so it checks a device too.
	finer
)

func (a *app) likelihood(m *model.Model, returns []float64, f filterFlags, p purpose) (model.Likelihood, error) {
	settings := dnfcore.Settings{Accuracy: f.accuracy, Threads: a.threads, Unchecked: p == sampling}
	if p == finer {
		settings.Accuracy = min(3*max(f.accuracy, 1), dnfcore.MaxAccuracy)
	}
	// The CPU's checks of the settings come first, so that a device's errors are its own.
	onCPU, err := dnfcore.NewLikelihood(m, returns, settings)
	if err != nil || p == finer || a.device == "cpu" {
		return onCPU, badInput(err)
	}
	onDevice := gpu.Settings{Grid: settings, Precision: a.gpuPrecision(), Notify: func(message string) { a.note("Device: " + message) }}
	if a.device == "auto" {
		return gpu.NewAuto(m, returns, onDevice)
	}
	return a.openDevice(m, returns, onDevice)
}

func (a *app) gpuPrecision() gpu.Precision {
	for _, p := range []gpu.Precision{gpu.Double, gpu.Single} {
		if a.precision == p.String() {
			return p
		}
	}
	return gpu.Best
}

// openDevice takes the first OpenCL device, which is a GPU if there is one.
func (a *app) openDevice(m *model.Model, returns []float64, settings gpu.Settings) (model.Likelihood, error) {
	var device gpu.Device
	if gpu.Covers(m) {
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
	a.note(fmt.Sprint("Device: ", likelihood))
	return likelihood, nil
}

// onCPUOnly refuses --device gpu for a method that cannot use one.
func (a *app) onCPUOnly(method string) error {
	if a.device == "gpu" {
		return fmt.Errorf("%s runs on the CPU only: leave out --device gpu", method)
	}
	return nil
}
