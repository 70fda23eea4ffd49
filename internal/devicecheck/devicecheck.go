// Package devicecheck sets an OpenCL device against all the CPU's cores, on the job that a card is meant for.
package devicecheck

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// The batches grow by a factor from one set to the largest, for as long as there is time.
const (
	growth       = 4
	largestBatch = 4096
)

// A Check is one device on one job.
type Check struct {
	Job
	// Precisions share the time equally, and each leaves what it has not used to the next.
	Precisions []gpu.Precision
	// Open opens the device. It must tell notify why, if the device fails later.
	Open    func(precision gpu.Precision, grid dnfcore.Settings, notify func(string)) (Device, error)
	Threads int
	// Limit bounds the whole check, even on a device that hangs.
	Limit time.Duration
	// Measured is told of each batch at once.
	Measured func(Batch)
}

// A Device is what the check needs of a [gpu.Likelihood].
type Device interface {
	EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error)
	HandedBack() int
	Close()
}

// A Batch is one measurement. Its rates are likelihoods a second.
type Batch struct {
	Precision string `json:"precision"`
	Sets      int    `json:"sets"`
	// DeviceRate includes the CPU's time on the sets that were handed back.
	DeviceRate float64 `json:"device_per_second"`
	CPURate    float64 `json:"cpu_per_second"`
	// Difference is the largest, in nats. It is NaN if only one side gave a value.
	Difference     jsonfloat.Value `json:"largest_difference"`
	MeanDifference jsonfloat.Value `json:"mean_difference"`
	// HandedBack is the share of the sets that the device left to the CPU.
	HandedBack float64 `json:"handed_back"`
}

// Ratio is the device's speed in units of the CPU's.
func (b Batch) Ratio() float64 { return b.DeviceRate / b.CPURate }

// Run gives a verdict for each precision. Its error is the context's, or the CPU's.
func (c Check) Run(ctx context.Context) ([]Verdict, error) {
	deadline := time.Now().Add(c.Limit)
	// These are the settings of a sampler's likelihood.
	grid := dnfcore.Settings{Unchecked: true, Threads: c.Threads}
	likelihood, err := dnfcore.NewLikelihood(c.Model, c.Returns, grid)
	if err != nil {
		return nil, err
	}
	cpu := &reference{likelihood: likelihood, job: c.Job, threads: parallel.Threads(c.Threads), measured: map[int]timing{}}
	var verdicts []Verdict
	for i, precision := range c.Precisions {
		share, cancel := context.WithTimeout(ctx, time.Until(deadline)/time.Duration(len(c.Precisions)-i))
		batches, err := c.measure(share, cpu, precision, grid)
		cancel()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		verdicts = append(verdicts, judge(precision, batches, err))
	}
	return verdicts, nil
}

// measure times growing batches in one precision, until the next would overrun the context's deadline.
func (c Check) measure(ctx context.Context, cpu *reference, precision gpu.Precision, grid dnfcore.Settings) (batches []Batch, err error) {
	var failure error
	device, err := within(ctx, func() (Device, error) {
		return c.Open(precision, grid, func(message string) { failure = errors.New(message) })
	})
	if err != nil {
		return nil, err
	}
	deadline, _ := ctx.Deadline()
	for size := 1; size <= largestBatch; size *= growth {
		want, err := cpu.at(ctx, size)
		if err != nil {
			return batches, err
		}
		got, err := within(ctx, func() (timing, error) { return c.timeDevice(ctx, device, size) })
		if err != nil {
			return batches, err // The device may still be at work, so it is not closed.
		}
		if failure != nil {
			return batches, failure
		}
		differences := differencesOf(got.values, want.values)
		batch := Batch{
			Precision: precision.String(), Sets: size, DeviceRate: got.rate(), CPURate: want.rate(),
			Difference: jsonfloat.Value(slices.Max(differences)), MeanDifference: jsonfloat.Value(stat.Mean(differences, nil)),
			HandedBack: float64(got.handedBack) / float64(size),
		}
		batches = append(batches, batch)
		c.Measured(batch)
		if growth*got.took > time.Until(deadline) {
			break
		}
	}
	device.Close()
	return batches, nil
}

// within gives up on work when the context ends. A driver's compiler cannot be interrupted, so the work may go on unheeded.
func within[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}

type timing struct {
	values     []model.Evaluation
	took       time.Duration
	handedBack int
}

// rate is finite even on a coarse clock.
func (t timing) rate() float64 {
	return float64(len(t.values)) / max(t.took, time.Microsecond).Seconds()
}

func (c Check) timeDevice(ctx context.Context, device Device, size int) (timing, error) {
	// The first day compiles the kernels that these draws need, which a run does only once.
	if _, err := device.EvaluateFirst(ctx, 1, c.batch(min(size, len(c.Draws)))); err != nil {
		return timing{}, err
	}
	before, started := device.HandedBack(), time.Now()
	values, err := device.EvaluateFirst(ctx, len(c.Returns), c.batch(size))
	return timing{values, time.Since(started), device.HandedBack() - before}, err
}

// A reference is the CPU's side, which is measured once for all precisions.
type reference struct {
	likelihood model.Likelihood
	job        Job
	threads    int
	measured   map[int]timing
}

// at times a batch of a size, or a smaller one if that has all the draws and already keeps every thread busy.
func (r *reference) at(ctx context.Context, size int) (timing, error) {
	const setsPerThread = 8
	draws := len(r.job.Draws)
	size = min(size, (setsPerThread*r.threads+draws-1)/draws*draws)
	if known, ok := r.measured[size]; ok {
		return known, nil
	}
	if len(r.measured) == 0 { // The first likelihood also fills tables that the later ones share.
		if _, err := r.likelihood.Evaluate(ctx, r.job.batch(1)); err != nil {
			return timing{}, err
		}
	}
	started := time.Now()
	values, err := r.likelihood.Evaluate(ctx, r.job.batch(size))
	if err != nil {
		return timing{}, err
	}
	if i := slices.IndexFunc(values, func(e model.Evaluation) bool { return e.Err != nil }); i >= 0 {
		return timing{}, fmt.Errorf("the CPU has no value for draw %d: %w", i+1, values[i].Err)
	}
	r.measured[size] = timing{values: values, took: time.Since(started)}
	return r.measured[size], nil
}

// differencesOf takes want as repeating, as the draws of a batch do.
func differencesOf(got, want []model.Evaluation) []float64 {
	differences := make([]float64, len(got))
	for i, e := range got {
		differences[i] = math.Abs(e.LogLikelihood - want[i%len(want)].LogLikelihood)
		if e.Err != nil {
			differences[i] = math.NaN()
		}
	}
	return differences
}
