package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/devicecheck"
	"github.com/jumpvol/jumpvol/internal/devicechoice"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
)

// deviceTestLimit leaves part of the promised three minutes for loading the drivers.
const deviceTestLimit = 160 * time.Second

type deviceTest struct {
	Device   string                `json:"device"`
	Threads  int                   `json:"threads"`
	Batches  []devicecheck.Batch   `json:"batches"`
	Verdicts []devicecheck.Verdict `json:"verdicts"`
}

// testDevice serves devices --test. It prints each line as soon as it is known, on standard error if the result is JSON.
func (a *app) testDevice(ctx context.Context) error {
	device, err := devicechoice.Find(a.gpu)
	if err != nil {
		return badInput(err)
	}
	precisions, err := precisionsToTest(device, devicechoice.Precision(a.precision))
	if err != nil {
		return badInput(err)
	}
	job, err := devicecheck.MainJob()
	if err != nil {
		return err
	}
	out := a.stdout
	if a.json {
		out = a.stderr
	}
	var writeErr error
	say := func(format string, values ...any) {
		if _, err := fmt.Fprintf(out, format+"\n", values...); err != nil {
			writeErr = err
		}
	}
	result := deviceTest{Device: device.Name, Threads: parallel.Threads(a.threads), Batches: []devicecheck.Batch{}}
	say("%s against the CPU's %d threads.\nLikelihoods of svcjsi at posterior draws, on the Dow Jones from 1986 to 1990. This takes up to three minutes.\n", device.Name, result.Threads)
	say("precision  batch  device/s     CPU/s    ratio  difference  handed back")
	result.Verdicts, err = devicecheck.Check{
		Job: job, Precisions: precisions, Threads: a.threads, Limit: deviceTestLimit,
		Open: func(precision gpu.Precision, grid dnfcore.Settings, notify func(string)) (devicecheck.Device, error) {
			return gpu.NewLikelihood(device, job.Model, job.Returns, gpu.Settings{Grid: grid, Precision: precision, Notify: notify})
		},
		Measured: func(b devicecheck.Batch) {
			result.Batches = append(result.Batches, b)
			say("%-9s  %5d  %8.2f  %8.2f  %7.3f  %10.4f  %10.0f%%", b.Precision, b.Sets, b.DeviceRate, b.CPURate, b.Ratio(), b.Difference, 100*b.HandedBack)
		},
	}.Run(ctx)
	if err != nil {
		return err
	}
	say("")
	for _, v := range result.Verdicts {
		say("In %s precision: %s", v.Precision, v.Finding)
	}
	if slices.ContainsFunc(result.Verdicts, func(v devicecheck.Verdict) bool { return v.Pays }) {
		say("A whole run gains less, because its searches and small batches stay on the CPU.")
	}
	if a.json {
		writeErr = printJSON(a, result)
	}
	if slices.ContainsFunc(result.Verdicts, func(v devicecheck.Verdict) bool { return !v.Right }) {
		return errors.Join(writeErr, fmt.Errorf("%s did not pass in every precision", device.Name))
	}
	return writeErr
}

func precisionsToTest(device gpu.Device, asked gpu.Precision) ([]gpu.Precision, error) {
	switch {
	case asked == gpu.Double && !device.HasDouble:
		return nil, fmt.Errorf("%s has no double precision: leave out --precision", device.Name)
	case asked != gpu.Best:
		return []gpu.Precision{asked}, nil
	case device.HasDouble:
		return []gpu.Precision{gpu.Single, gpu.Double}, nil
	default:
		return []gpu.Precision{gpu.Single}, nil
	}
}
