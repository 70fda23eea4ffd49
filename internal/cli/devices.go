package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/report"
)

func (a *app) devicesCommand() *cobra.Command {
	var test bool
	command := &cobra.Command{
		Use: "devices", Short: "List the processor and the OpenCL devices, or test one", Args: takes(0, 0, "no arguments"),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			if test {
				return a.testDevice(ctx)
			}
			return a.listDevices()
		}),
	}
	command.Flags().BoolVar(&test, "test", false, "say whether a device is right and faster than the CPU, within three minutes")
	return command
}

func (a *app) listDevices() error {
	result := deviceList{Instructions: dnfcore.Instructions(), Threads: parallel.Threads(a.threads), Devices: []deviceDescription{}}
	devices, err := gpu.Devices()
	if err != nil {
		a.note(err.Error())
	} else if !devices[0].IsGPU {
		a.note("No graphics card was found. " + gpu.Searched())
	}
	for i, d := range devices {
		result.Devices = append(result.Devices, deviceDescription{
			Number: i + 1, Name: d.Name, Platform: d.Platform, GPU: d.IsGPU, Integrated: d.IsIntegrated,
			Double: d.HasDouble, ComputeUnits: d.ComputeUnits, Memory: d.Memory,
		})
	}
	return a.print(result)
}

type deviceList struct {
	Instructions string              `json:"instructions"`
	Threads      int                 `json:"threads"`
	Devices      []deviceDescription `json:"devices"`
}

type deviceDescription struct {
	Number       int    `json:"number"`
	Name         string `json:"name"`
	Platform     string `json:"platform"`
	GPU          bool   `json:"gpu"`
	Integrated   bool   `json:"integrated"`
	Double       bool   `json:"double"`
	ComputeUnits int    `json:"compute_units"`
	Memory       int64  `json:"memory_bytes"`
}

func (d deviceDescription) kind() string {
	switch {
	case d.Integrated:
		return "integrated GPU"
	case d.GPU:
		return "discrete GPU"
	default:
		return "no GPU"
	}
}

func (l deviceList) Title() string {
	return fmt.Sprintf("CPU: %d threads, %s kernels. OpenCL devices: %d.", l.Threads, l.Instructions, len(l.Devices))
}

func (l deviceList) Table() report.Table {
	t := report.Table{Header: []string{"--gpu", "device", "platform", "kind", "double", "units", "memory (MB)"}, TextColumns: 5}
	for _, d := range l.Devices {
		t.Add(strconv.Itoa(d.Number), d.Name, d.Platform, d.kind(), strconv.FormatBool(d.Double), strconv.Itoa(d.ComputeUnits), fmt.Sprint(d.Memory>>20))
	}
	return t
}

func (l deviceList) Notes() []string {
	if len(l.Devices) == 0 {
		return nil
	}
	return []string{
		"--device gpu uses number 1, and --gpu picks another.",
		"bayes devices --test says whether it is right, and whether it is faster than the CPU.",
	}
}
