package gpu

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/grid"
	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// Settings tune a [Likelihood] or an [Auto]. The zero value gives the defaults.
type Settings struct {
	// Grid is as for the CPU, which takes the sets that the device cannot.
	Grid      dnfcore.Settings
	Precision Precision
	// Notify, if set, is told in a sentence when the choice of device changes.
	Notify func(message string)
}

func (s Settings) notify(message string) {
	if s.Notify != nil {
		s.Notify(message)
	}
}

// The device cannot go back over a crash as the CPU does, so it prunes at
// depths that mostly suffice, in nats: the second for sets whose doubt passed
// mostDoubt at the first. Single precision has the range for the first only.
var depths = [...]float64{36, 100}

const mostDoubt = 5e-3

// A Likelihood implements [model.Likelihood] on one device. If the device
// fails, the CPU does that batch and all later ones. It is safe for concurrent use.
type Likelihood struct {
	model    *model.Model
	cpu      model.Likelihood
	device   Device
	settings Settings
	// largestReturn, in absolute value, sets the lattice's reach.
	largestReturn float64

	mutex sync.Mutex
	// runner is nil once the device has failed or been closed.
	runner   runner
	onDevice int
}

// Covers reports whether the device has a kernel for a model.
func Covers(m *model.Model) bool {
	d, _ := m.Dynamics(m.Guess(nil))
	_, ok := d.(model.SquareRoot)
	return ok
}

// NewLikelihood opens the device for a model and decimal log returns. Close it after use.
func NewLikelihood(device Device, m *model.Model, returns []float64, settings Settings) (*Likelihood, error) {
	switch {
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
	l := &Likelihood{model: m, cpu: cpu, device: device, settings: settings, largestReturn: max(slices.Max(returns), -slices.Min(returns))}
	if l.runner, err = newRunner(device.inner, slices.Clone(returns), settings.Precision); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w; use --device cpu", device.Name, err)
	}
	return l, nil
}

// String names the device and the precision.
func (l *Likelihood) String() string {
	return fmt.Sprintf("%s in %v precision", l.device.Name, l.settings.Precision)
}

// BatchSize is enough sets to keep every compute unit busy; see [model.BatchSize].
func (l *Likelihood) BatchSize() int { return 32 * l.device.ComputeUnits }

// OnDevice counts the values so far that came from the device and not from the CPU.
func (l *Likelihood) OnDevice() int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.onDevice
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
	l.mutex.Lock()
	defer l.mutex.Unlock()
	results, done := make([]model.Evaluation, len(sets)), make([]bool, len(sets))
	pending := slices.Repeat([]bool{true}, len(sets))
	for attempt, depth := range depths {
		if l.runner == nil || attempt > 0 && l.settings.Precision == Single {
			break
		}
		outcomes, err := l.attempt(ctx, sets, pending, depth)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			// A device in an unknown state is left alone: even releasing it can hang.
			l.runner = nil
			l.settings.notify(fmt.Sprintf("%s failed, and the CPU takes over with no loss: %v", l.device.Name, err))
			break
		}
		for i, o := range outcomes {
			pending[i] = o != nil && !o.failed && o.doubt > mostDoubt
			if o != nil && l.accepts(o) {
				results[i].LogLikelihood, done[i] = o.logLikelihood, true
				l.onDevice++
			}
		}
	}
	return results, l.finishOnCPU(ctx, sets, done, results)
}

func (l *Likelihood) accepts(o *outcome) bool {
	mostCancellation := grid.Cancellation
	if l.settings.Grid.Unchecked {
		mostCancellation = grid.WorstCancellation
	}
	return !o.failed && o.doubt <= mostDoubt && o.cancellation < mostCancellation && math.Abs(o.logLikelihood) < math.MaxFloat64
}

// attempt runs the pending sets that fit the device. The others have no outcome.
func (l *Likelihood) attempt(ctx context.Context, sets [][]float64, pending []bool, depth float64) ([]*outcome, error) {
	layouts, fits := make([]layout, len(sets)), make([]bool, len(sets))
	err := parallel.For(ctx, l.settings.Grid.Threads, len(sets), func(i int) {
		d, _ := l.model.Dynamics(sets[i]) // The CPU reports a set outside the support.
		if dynamics, ok := d.(model.SquareRoot); ok && pending[i] {
			layouts[i], fits[i] = newLayout(dynamics, l.largestReturn, cmp.Or(l.settings.Grid.Accuracy, 1), depth)
		}
	})
	outcomes := make([]*outcome, len(sets))
	for rates := 1; rates <= maxRates && err == nil; rates++ {
		var batch []layout
		var places []int
		for i := range sets {
			if fits[i] && layouts[i].rates() == rates {
				batch, places = append(batch, layouts[i]), append(places, i)
			}
		}
		if len(batch) > 0 {
			var results []outcome
			results, err = l.runner.run(ctx, batch)
			for k := range results {
				outcomes[places[k]] = &results[k]
			}
		}
	}
	return outcomes, err
}

func (l *Likelihood) finishOnCPU(ctx context.Context, sets [][]float64, done []bool, results []model.Evaluation) error {
	var rest [][]float64
	var places []int
	for i, set := range sets {
		if !done[i] {
			rest, places = append(rest, set), append(places, i)
		}
	}
	evaluations, err := l.cpu.Evaluate(ctx, rest)
	for k, evaluation := range evaluations {
		results[places[k]] = evaluation
	}
	return err
}
