package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
)

func (a *app) devicesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "devices", Short: "List the processor and the OpenCL devices", Args: takes(0, 0, "no arguments"),
		RunE: a.action(func(context.Context, []string) error {
			result := deviceList{Instructions: dnfcore.Instructions(), Threads: parallel.Threads(a.threads), Devices: []deviceDescription{}}
			devices, err := gpu.Devices()
			if err != nil {
				a.note(err.Error())
			}
			for _, d := range devices {
				result.Devices = append(result.Devices, deviceDescription{d.Name, d.Platform, d.IsGPU, d.HasDouble, d.ComputeUnits, d.Memory})
			}
			return a.print(result)
		}),
	}
}

type deviceList struct {
	Instructions string              `json:"instructions"`
	Threads      int                 `json:"threads"`
	Devices      []deviceDescription `json:"devices"`
}

type deviceDescription struct {
	Name         string `json:"name"`
	Platform     string `json:"platform"`
	GPU          bool   `json:"gpu"`
	Double       bool   `json:"double"`
	ComputeUnits int    `json:"compute_units"`
	Memory       int64  `json:"memory_bytes"`
}

func (l deviceList) Title() string {
	return fmt.Sprintf("CPU: %d threads, %s kernels. OpenCL devices: %d.", l.Threads, l.Instructions, len(l.Devices))
}

func (l deviceList) Table() report.Table {
	t := report.Table{Header: []string{"device", "platform", "GPU", "double", "units", "memory (MB)"}, TextColumns: 4}
	for _, d := range l.Devices {
		t.Add(d.Name, d.Platform, strconv.FormatBool(d.GPU), strconv.FormatBool(d.Double), strconv.Itoa(d.ComputeUnits), fmt.Sprint(d.Memory>>20))
	}
	return t
}

func (l deviceList) Notes() []string {
	if len(l.Devices) == 0 {
		return nil
	}
	return []string{"--device gpu takes the first. --device auto takes it only if it is a GPU, agrees with the CPU and is faster."}
}

// onDevice serves --device auto and --device gpu. The second takes the first
// OpenCL device, which is a GPU if there is one.
func (a *app) onDevice(m *model.Model, returns []float64, grid dnfcore.Settings) (model.Likelihood, error) {
	settings := gpu.Settings{Grid: grid, Notify: func(message string) { a.note("Device: " + message) }}
	settings.Precision = withWord(a.precision, gpu.Double, gpu.Single)
	if a.device == "auto" {
		return gpu.NewAuto(m, returns, settings)
	}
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
