package gpu

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/jumpvol/jumpvol/model"
)

const (
	// leastBatch is the smallest batch that a GPU is given. One set takes a GPU
	// longer than it takes a core, so it needs many at once.
	leastBatch = 64
	// worthTrying is the CPU time of a batch above which compiling kernels can pay.
	worthTrying = time.Second
	// agreement is the nats within which a GPU must match the CPU.
	agreement = 0.05
)

// An Auto implements [model.Likelihood] on whichever is faster: the CPU, or a
// real GPU. It times both on the first large batch, and takes the GPU only if
// that also gave the CPU's values. It is safe for concurrent use.
type Auto struct {
	problem
	// candidates opens what is worth a trial. It is nil once that has happened.
	candidates func() []candidate

	mutex  sync.Mutex
	chosen candidate
}

// A candidate is what an Auto needs of a [Likelihood].
type candidate interface {
	EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error)
	BatchSize() int
	fmt.Stringer
	OnDevice() int
	Close()
}

// NewAuto touches OpenCL only when a batch comes that a GPU could speed up. Close it after use.
func NewAuto(m *model.Model, returns []float64, settings Settings) (*Auto, error) {
	p, err := newProblem(m, returns, settings)
	if err != nil {
		return nil, err
	}
	a := &Auto{problem: p}
	if Covers(m) && mayHaveGPU() {
		a.candidates = func() []candidate { return openGPU(m, p.returns, settings) }
	}
	return a, nil
}

// mayHaveGPU spares a Linux machine with no graphics device the loading of
// OpenCL, whose drivers for the CPU take about 100 MB.
func mayHaveGPU() bool {
	return runtime.GOOS != "linux" || slices.ContainsFunc([]string{"dri/render*", "nvidia*", "kfd", "dxg", "mali*"}, func(pattern string) bool {
		matches, _ := filepath.Glob("/dev/" + pattern) // The patterns are well formed.
		return matches != nil
	})
}

// openGPU opens the first real GPU in each precision that the settings allow.
func openGPU(m *model.Model, returns []float64, settings Settings) (opened []candidate) {
	devices, err := Devices()
	if err != nil || !devices[0].IsGPU {
		return nil
	}
	precisions := []Precision{settings.Precision}
	if settings.Precision == Best {
		precisions = []Precision{Single, Double}
	}
	for _, settings.Precision = range precisions {
		if l, err := NewLikelihood(devices[0], m, returns, settings); err == nil {
			opened = append(opened, l)
		}
	}
	return opened
}

// Evaluate implements [model.Likelihood].
func (a *Auto) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return a.EvaluateFirst(ctx, len(a.returns), sets)
}

// Offloads reports whether a GPU is at work, or may yet be.
func (a *Auto) Offloads() bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.chosen != nil || a.candidates != nil
}

// EvaluateFirst is Evaluate on the first days of the series.
func (a *Auto) EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error) {
	cpu, err := a.onCPU(days)
	if err != nil {
		return nil, err
	}
	if len(sets) < leastBatch || !a.Offloads() {
		return cpu.Evaluate(ctx, sets)
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.chosen != nil {
		return a.chosen.EvaluateFirst(ctx, days, sets)
	}
	// The CPU does a part of the batch, to be timed and to give the values to match.
	part, started := sets[:max(leastBatch, len(sets)/16)], time.Now()
	results, err := cpu.Evaluate(ctx, part)
	if err != nil {
		return nil, err
	}
	if projected := time.Since(started) * time.Duration(len(sets)) / time.Duration(len(part)); a.candidates != nil && projected > worthTrying {
		if all := a.trial(ctx, days, sets, results, projected); all != nil {
			return all, nil
		}
	}
	rest, err := cpu.Evaluate(ctx, sets[len(part):])
	return append(results, rest...), err
}

// trial chooses the fastest candidate that agrees with the CPU and beats its
// time, and returns its results, or nil.
func (a *Auto) trial(ctx context.Context, days int, sets [][]float64, known []model.Evaluation, toBeat time.Duration) (best []model.Evaluation) {
	for _, c := range a.candidates() {
		// The first batch compiles the kernels, so it is checked but not timed.
		got, err := c.EvaluateFirst(ctx, days, sets[:len(known)])
		if err != nil || c.OnDevice() == 0 || !agree(got, known) {
			if ctx.Err() == nil {
				a.settings.notify(fmt.Sprintf("%v does not give the CPU's values, and is not used", c))
			}
			c.Close()
			continue
		}
		started := time.Now()
		all, err := c.EvaluateFirst(ctx, days, sets)
		if took := time.Since(started); err == nil && took < toBeat {
			a.chosen, c, toBeat, best = c, a.chosen, took, all
		}
		if c != nil {
			c.Close()
		}
	}
	if a.candidates = nil; a.chosen != nil {
		a.settings.notify(fmt.Sprintf("using %v", a.chosen))
	}
	return best
}

// agree compares the values near the best, which are the ones that matter.
func agree(got, want []model.Evaluation) bool {
	best := math.Inf(-1)
	for _, w := range want {
		if w.Err == nil {
			best = max(best, w.LogLikelihood)
		}
	}
	for i, w := range want {
		if w.Err == nil && w.LogLikelihood > best-10 && (got[i].Err != nil || !(math.Abs(got[i].LogLikelihood-w.LogLikelihood) < agreement)) {
			return false
		}
	}
	return !math.IsInf(best, -1)
}

// BatchSize is that of the GPU, once one is taken; see [model.Likelihood].
func (a *Auto) BatchSize() int {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.chosen == nil {
		return 1
	}
	return a.chosen.BatchSize()
}

// Close releases the GPU, if one was taken. Later batches go to the CPU.
func (a *Auto) Close() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.chosen != nil {
		a.chosen.Close()
	}
	a.chosen, a.candidates = nil, nil
}
