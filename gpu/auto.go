package gpu

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// An Auto implements [model.Likelihood] on the CPU and, where that saves time, on a
// GPU beside it. It tries the GPU once the CPU has worked for some seconds, and
// takes it only if it gives the CPU's values. It then divides each large batch so
// that both finish together. It is safe for concurrent use.
type Auto struct {
	days     int
	settings Settings
	cpu      processor

	mutex sync.Mutex
	// open opens the device in each precision worth a trial. It is nil once no more trials are to come.
	open    func() []candidate
	cpuTime cpuTiming
	// device is nil unless the last trial found one that saves time.
	device     candidate
	deviceTime deviceTiming
	// alone is the time, summed over cores, that the CPU has worked since the device last did.
	// The next trial is due when it reaches wait.
	alone, wait time.Duration
	// trials counts those since the device last had a share of a batch.
	trials int
}

// A processor evaluates sets on the first days of the series, and says how long that took.
type processor interface {
	timed(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, time.Duration, error)
}

// A candidate is what an Auto needs of a [Likelihood].
type candidate interface {
	processor
	fmt.Stringer
	BatchSize() int
	OnDevice() int
	Offloads() bool
	Close()
}

// NewAuto touches OpenCL only when there is work that a GPU could speed up. Close it after use.
func NewAuto(m *model.Model, returns []float64, settings Settings) (*Auto, error) {
	p, err := newProblem(m, returns, settings)
	if err != nil {
		return nil, err
	}
	isNamed := settings.Device != Device{}
	if isNamed && settings.Precision == Double && !settings.Device.HasDouble {
		return nil, errNoDouble(settings.Device)
	}
	a := newAuto(&p, len(returns), settings)
	if Covers(m) && (isNamed || mayHaveGPU()) {
		a.open = func() []candidate { return openDevice(m, p.returns, settings) }
	}
	return a, nil
}

func newAuto(cpu processor, days int, settings Settings) *Auto {
	return &Auto{days: days, settings: settings, cpu: cpu, cpuTime: cpuTiming{threads: parallel.Threads(settings.Grid.Threads)}, wait: firstWait}
}

// mayHaveGPU spares a Linux machine with no graphics device the loading of
// OpenCL, whose drivers for the CPU take about 100 MB.
func mayHaveGPU() bool {
	return runtime.GOOS != "linux" || slices.ContainsFunc([]string{"dri/render*", "nvidia*", "kfd", "dxg", "mali*"}, func(pattern string) bool {
		matches, _ := filepath.Glob("/dev/" + pattern) // The patterns are well formed.
		return matches != nil
	})
}

// openDevice opens the settings' device, or else the first real GPU, in each precision that they allow.
func openDevice(m *model.Model, returns []float64, settings Settings) (opened []candidate) {
	device := settings.Device
	if device == (Device{}) {
		devices, err := Devices()
		if err != nil || !devices[0].IsGPU { // Having no GPU is no fault: the CPU goes on alone.
			return nil
		}
		device = devices[0]
	}
	precisions := []Precision{settings.Precision}
	if settings.Precision == Best {
		precisions = []Precision{Single}
		if device.HasDouble {
			precisions = append(precisions, Double)
		}
	}
	for _, precision := range precisions {
		settings.Precision = precision
		l, err := NewLikelihood(device, m, returns, settings)
		if err != nil {
			settings.notify(err.Error())
			continue
		}
		opened = append(opened, l)
	}
	return opened
}

// Evaluate implements [model.Likelihood].
func (a *Auto) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return a.EvaluateFirst(ctx, a.days, sets)
}

// Offloads reports whether a GPU is at work, or may yet be.
func (a *Auto) Offloads() bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.open != nil
}

// EvaluateFirst is Evaluate on the first days of the series.
func (a *Auto) EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error) {
	if len(sets) < leastBatch || !a.Offloads() {
		results, took, err := a.cpu.timed(ctx, days, sets)
		a.mutex.Lock()
		defer a.mutex.Unlock()
		a.alone += a.cpuTime.overCores(len(sets), took)
		return results, err
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	results := make([]model.Evaluation, 0, len(sets))
	for len(results) < len(sets) {
		part, err := a.evaluateSome(ctx, days, sets[len(results):])
		if err != nil {
			return nil, err
		}
		results = append(results, part...)
	}
	return results, nil
}

// evaluateSome evaluates the sets, or the first of them.
func (a *Auto) evaluateSome(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error) {
	if a.device != nil {
		if share := deviceShare(a.cpuTime, a.deviceTime, len(sets)); share > 0 {
			return a.evaluateOnBoth(ctx, days, sets, share)
		}
	}
	// The CPU takes a long batch in parts, so that a trial can come between them.
	if part := max(4*leastBatch, 16*a.cpuTime.threads); len(sets) >= 2*part {
		sets = sets[:part]
	}
	results, took, err := a.cpu.timed(ctx, days, sets)
	if err != nil {
		return nil, err
	}
	a.cpuTime.observe(len(sets), days, took)
	a.alone += a.cpuTime.overCores(len(sets), took)
	if a.open != nil && a.alone >= a.wait {
		a.trial(ctx, days, sets[:leastBatch], results[:leastBatch])
	}
	return results, ctx.Err()
}

// evaluateOnBoth gives the device the last sets, and the CPU the others meanwhile.
func (a *Auto) evaluateOnBoth(ctx context.Context, days int, sets [][]float64, share int) ([]model.Evaluation, error) {
	var (
		fromDevice []model.Evaluation
		deviceTook time.Duration
		deviceErr  error
		running    sync.WaitGroup
	)
	onCPU := len(sets) - share
	running.Go(func() { fromDevice, deviceTook, deviceErr = a.device.timed(ctx, days, sets[onCPU:]) })
	fromCPU, cpuTook, cpuErr := a.cpu.timed(ctx, days, sets[:onCPU])
	running.Wait()
	if err := cmp.Or(cpuErr, deviceErr); err != nil {
		return nil, err
	}
	a.cpuTime.observe(onCPU, days, cpuTook)
	a.deviceTime.observe(share, days, deviceTook)
	a.alone, a.trials = 0, 0
	if !a.device.Offloads() {
		a.giveUp()
	}
	return append(fromCPU, fromDevice...), nil
}

// BatchSize is enough sets to keep the GPU and the CPU busy, while a GPU is in use; see [model.Likelihood].
func (a *Auto) BatchSize() int {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.device == nil {
		return 1
	}
	return fullBatch(a.cpuTime, a.deviceTime)
}

// Close releases the GPU, if one was taken. Later batches go to the CPU.
func (a *Auto) Close() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.giveUp()
}

func (a *Auto) giveUp() {
	a.release()
	a.open = nil
}

func (a *Auto) release() {
	if a.device != nil {
		a.device.Close()
		a.device = nil
	}
}
