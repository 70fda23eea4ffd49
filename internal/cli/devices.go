package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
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
			for i, d := range devices {
				result.Devices = append(result.Devices, deviceDescription{
					Number: i + 1, Name: d.Name, Platform: d.Platform, GPU: d.IsGPU, Integrated: d.IsIntegrated,
					Double: d.HasDouble, ComputeUnits: d.ComputeUnits, Memory: d.Memory,
				})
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
		"Number 1 is the default, and --gpu picks another.",
		"--device auto tries it if it is a GPU or --gpu names it, and uses it if it agrees with the CPU and saves time.",
	}
}

// namedDevice is the one that --gpu names, or the zero value without that flag.
func (a *app) namedDevice() (gpu.Device, error) {
	if a.gpu == "" {
		return gpu.Device{}, nil
	}
	if a.device == "cpu" {
		return gpu.Device{}, badInput(errors.New("--gpu picks a device, but --device cpu uses none: leave one of them out"))
	}
	devices, err := gpu.Devices()
	if err != nil {
		return gpu.Device{}, badInput(fmt.Errorf("--gpu %s: %w without --gpu", a.gpu, err))
	}
	device, err := pickDevice(devices, a.gpu)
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

// onDevice serves --device auto and --device gpu. Without --gpu the second takes
// the first OpenCL device, which is a GPU if there is one.
func (a *app) onDevice(m *model.Model, returns []float64, grid dnfcore.Settings, smallBatchesOnCPU bool) (model.Likelihood, error) {
	device, err := a.namedDevice()
	if err != nil {
		return nil, err
	}
	settings := gpu.Settings{
		Grid: grid, Precision: withWord(a.precision, gpu.Double, gpu.Single), Device: device, SmallBatchesOnCPU: smallBatchesOnCPU,
		Notify: func(message string) { a.note("Device: " + message) },
	}
	if a.device == "auto" {
		likelihood, err := gpu.NewAuto(m, returns, settings)
		return likelihood, badInput(err)
	}
	if gpu.Covers(m) && a.gpu == "" {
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
