package gpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// The device cannot go back over a crash as the CPU does, so it prunes at
// depths that mostly suffice, in nats: the second for sets whose pruned mass passed
// mostPruned at the first. Single precision has the range for the first only.
var depths = [...]float64{36, 100}

const mostPruned = 5e-3

// LeastBatch is the smallest batch that is worth a launch. One set takes a GPU
// longer than it takes a core, so it needs many at once.
const LeastBatch = 64

// Settings tune a [Likelihood]. The zero value gives the defaults.
type Settings struct {
	// Grid is as for the CPU, which takes the sets that the device cannot.
	Grid      dnfcore.Settings
	Precision Precision
	// SmallBatchesOnCPU leaves batches of under [LeastBatch] sets to the CPU.
	SmallBatchesOnCPU bool
	// Notify, if set, is told in a sentence when the device fails.
	Notify func(message string)
}

// A Likelihood implements [model.Likelihood] on one device. If the device
// fails, the CPU does that batch and all later ones. It is safe for concurrent use.
type Likelihood struct {
	model    *model.Model
	returns  []float64
	settings Settings
	cpu      model.Likelihood
	device   Device

	mutex sync.Mutex
	// runner is nil once the device has failed or been closed.
	runner               runner
	onDevice, handedBack int
}

// Covers reports whether the device has a kernel for a model.
func Covers(m *model.Model) bool {
	_, ok := squareRootOf(m.Example())
	return ok
}

// Portable is dynamics that can run on a device, because their likelihood is that
// of square-root dynamics. It is optional, and a plain [model.SquareRoot] need not have it.
type Portable interface{ OnDevice() model.SquareRoot }

func squareRootOf(d model.Dynamics) (model.SquareRoot, bool) {
	if portable, ok := d.(Portable); ok {
		return portable.OnDevice(), true
	}
	root, ok := d.(model.SquareRoot)
	return root, ok
}

// NewLikelihood opens the device for a model and decimal log returns. Close it after use.
func NewLikelihood(device Device, m *model.Model, returns []float64, settings Settings) (*Likelihood, error) {
	switch {
	case !Covers(m) && !m.Terms().IsZero():
		return nil, errors.New("a model with terms, such as a mean or regressors, runs on the CPU only: use --device cpu")
	case !Covers(m):
		return nil, fmt.Errorf("model %s runs on the CPU only: use --device cpu, or a square-root model", m.Name())
	case device.inner.Name == "":
		return nil, ErrNoDevice
	case settings.Precision == Double && !device.HasDouble:
		return nil, fmt.Errorf("%s has no double precision: use --precision single", device.Name)
	case settings.Precision == Best && device.HasDouble:
		settings.Precision = Double
	case settings.Precision == Best:
		settings.Precision = Single
	}
	cpu, err := dnfcore.NewLikelihood(m, returns, settings.Grid)
	if err != nil {
		return nil, err
	}
	l := &Likelihood{model: m, returns: slices.Clone(returns), settings: settings, cpu: cpu, device: device}
	if l.runner, err = newRunner(device.inner, settings.Precision); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w; use --device cpu", device.Name, err)
	}
	return l, nil
}

// String names the device and the precision.
func (l *Likelihood) String() string {
	return fmt.Sprintf("%s in %v precision", l.device.Name, l.settings.Precision)
}

// BatchSize is enough sets to keep every compute unit busy; see [model.Likelihood].
func (l *Likelihood) BatchSize() int {
	if !l.Offloads() {
		return 1
	}
	return max(32*l.device.ComputeUnits, LeastBatch)
}

// OnDevice counts the values so far that came from the device and not from the CPU.
func (l *Likelihood) OnDevice() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.onDevice
}

// HandedBack counts the sets so far that the device was given, and left to the CPU.
func (l *Likelihood) HandedBack() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.handedBack
}

// Close releases the device. Later batches go to the CPU.
func (l *Likelihood) Close() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.runner != nil {
		l.runner.close()
		l.runner = nil
	}
}

// Evaluate implements [model.Likelihood].
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return l.EvaluateFirst(ctx, len(l.returns), sets)
}

// Offloads reports whether the device is still at work.
func (l *Likelihood) Offloads() bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.runner != nil
}

// EvaluateFirst is Evaluate on the first days of the series. Later days have no effect on it.
func (l *Likelihood) EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error) {
	cpu, err := l.onCPU(days)
	if err != nil {
		return nil, err
	}
	if l.settings.SmallBatchesOnCPU && len(sets) < LeastBatch {
		return cpu.Evaluate(ctx, sets)
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	before := l.onDevice
	results := make([]model.Evaluation, len(sets))
	done := make([]bool, len(sets))
	pending := slices.Repeat([]bool{true}, len(sets))
	for attempt, depth := range depths {
		if l.runner == nil || attempt > 0 && l.settings.Precision == Single {
			break
		}
		outcomes, err := l.attempt(ctx, l.returns[:days], sets, pending, depth)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			// A device in an unknown state is left alone: even releasing it can hang.
			l.runner = nil
			if l.settings.Notify != nil {
				l.settings.Notify(fmt.Sprintf("%s failed, and the CPU takes over with no loss: %v", l.device.Name, err))
			}
			break
		}
		for i, o := range outcomes {
			pending[i] = o != nil && !o.failed && o.pruned > mostPruned
			if o != nil && l.accepts(o) {
				results[i].LogLikelihood, done[i] = o.logLikelihood, true
				l.onDevice++
			}
		}
	}
	l.handedBack += len(sets) - (l.onDevice - before)
	return results, finishOnCPU(ctx, cpu, sets, done, results)
}

// onCPU returns the likelihood of the first days.
func (l *Likelihood) onCPU(days int) (model.Likelihood, error) {
	if days > len(l.returns) {
		return nil, fmt.Errorf("%d days were asked of a series of %d: make the likelihood from the whole series", days, len(l.returns))
	}
	if days == len(l.returns) {
		return l.cpu, nil
	}
	return dnfcore.NewLikelihood(l.model, l.returns[:max(days, 0)], l.settings.Grid)
}

func (l *Likelihood) accepts(o *outcome) bool {
	return !o.failed && o.pruned <= mostPruned && o.cancellation < grid.Cancellation && math.Abs(o.logLikelihood) < math.MaxFloat64
}

// attempt runs the pending sets that fit the device. The others have no outcome.
func (l *Likelihood) attempt(ctx context.Context, returns []float64, sets [][]float64, pending []bool, depth float64) ([]*outcome, error) {
	largestReturn := max(slices.Max(returns), -slices.Min(returns))
	layouts, fits := make([]layout, len(sets)), make([]bool, len(sets))
	err := parallel.For(ctx, l.settings.Grid.Threads, len(sets), func(i int) {
		d, _ := l.model.Dynamics(sets[i]) // The CPU reports a set outside the support.
		if dynamics, ok := squareRootOf(d); ok && pending[i] {
			layouts[i], fits[i] = newLayout(dynamics, returns[0], largestReturn, cmp.Or(l.settings.Grid.Accuracy, 1), depth)
		}
	})
	outcomes := make([]*outcome, len(sets))
	for rates := 1; rates <= maxRates && err == nil; rates++ {
		var batch []layout
		var places []int
		for i := range sets {
			if fits[i] && layouts[i].rates() == rates {
				batch = append(batch, layouts[i])
				places = append(places, i)
			}
		}
		if len(batch) > 0 {
			var results []outcome
			results, err = l.runner.run(ctx, returns, batch)
			for k := range results {
				outcomes[places[k]] = &results[k]
			}
		}
	}
	return outcomes, err
}

func finishOnCPU(ctx context.Context, cpu model.Likelihood, sets [][]float64, done []bool, results []model.Evaluation) error {
	var rest [][]float64
	var places []int
	for i, set := range sets {
		if !done[i] {
			rest = append(rest, set)
			places = append(places, i)
		}
	}
	evaluations, err := cpu.Evaluate(ctx, rest)
	for k, evaluation := range evaluations {
		results[places[k]] = evaluation
	}
	return err
}
