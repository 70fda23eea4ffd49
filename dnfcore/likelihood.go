package dnfcore

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/model"
)

// agreement is the difference, in nats, at which two grids confirm each other.
// An unchecked likelihood is content with roughAgreement.
const agreement, roughAgreement = 0.06, 0.5

// misfitDepth bounds the depth, in nats, at which a gross misfit is run again.
const misfitDepth = 150

// A Likelihood evaluates a model on a series. It implements [model.Likelihood]
// and is safe for concurrent use.
type Likelihood struct {
	model      *model.Model
	returns    []float64
	resolution resolution
	threads    int
	// constantFit is the log-likelihood of the best constant variance.
	constantFit float64
	// filters keeps the memory of finished filters for the next parameter set.
	filters sync.Pool
}

// NewLikelihood returns the likelihood of decimal log returns under a model.
func NewLikelihood(m *model.Model, returns []float64, settings Settings) (*Likelihood, error) {
	r, err := settings.resolution()
	if err != nil {
		return nil, err
	}
	if _, err := discrete(m.Example()); err != nil {
		return nil, err
	}
	if err := evaluate.CheckReturns(returns); err != nil {
		return nil, err
	}
	n, squares := float64(len(returns)), floats.Dot(returns, returns)
	return &Likelihood{
		model: m, returns: slices.Clone(returns), resolution: r, threads: settings.Threads,
		constantFit: -n / 2 * (math.Log(2*math.Pi*squares/n) + 1),
	}, nil
}

// Evaluate implements [model.Likelihood], with one parameter set to a thread.
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return evaluate.Each(ctx, l.threads, sets, l.At)
}

// Daily implements [model.DailyLikelihood].
func (l *Likelihood) Daily(_ context.Context, values []float64) ([]float64, error) {
	d, err := l.model.Dynamics(values)
	f, densities := &Filter{}, make([]float64, len(l.returns))
	if err == nil {
		err = f.reset(d, l.resolution)
	}
	for t := 0; t < len(densities) && err == nil; t++ {
		densities[t], err = f.Step(l.returns)
	}
	return densities, err
}

// At returns the log-likelihood of one parameter set.
func (l *Likelihood) At(values []float64) (float64, error) {
	d, err := l.model.Dynamics(values)
	if err != nil {
		return 0, err
	}
	f, ok := l.filters.Get().(*Filter)
	if !ok {
		f = &Filter{}
	}
	defer l.filters.Put(f)
	if !l.resolution.Unchecked {
		return l.runChecked(f, d)
	}
	if _, err := l.run(f, d, l.resolution); err != nil {
		return 0, err
	}
	return l.confirmed(f)
}

// runChecked raises the node budget until the finest lattice fits, or two coarse
// ones in a row agree. Their error goes as the spacing squared, so it is then
// about a third of their difference.
func (l *Likelihood) runChecked(f *Filter, d model.Dynamics) (float64, error) {
	r, previous := l.resolution, math.NaN()
	for r.MaxNodes /= 2; r.MaxNodes <= 4*l.resolution.MaxNodes; r.MaxNodes *= 2 {
		value, err := l.run(f, d, r)
		if errors.Is(err, errTooFewNodes) {
			continue
		}
		if err != nil {
			return value, err
		}
		// Doubt sees losses at the edge of the window. A path far beyond the edge
		// can overtake the rest only by what the rest falls short of a decent fit,
		// so a gross misfit is run again about that deep.
		if depth := min(l.constantFit-value, misfitDepth); depth > 2*f.Depth {
			r.Depth, r.MaxNodes = depth, r.MaxNodes/2
			if f.NearZeroUntil > 0 { // Its days are then explained where the nodes are sparsest.
				r.Accuracy *= 4
			}
			continue
		}
		if f.Now.CoarseDays == 0 || math.Abs(value-previous) < agreement {
			return l.confirmed(f)
		}
		previous = value
	}
	return 0, errTooFewNodes
}

// confirmed is the value of a filter that has run, once its intensity's grid is
// confirmed. Negative weights can make it far too high, and a sampler would never leave it.
func (l *Likelihood) confirmed(f *Filter) (float64, error) {
	if err := f.confirmIntensity(l.returns); err != nil {
		return 0, err
	}
	return f.LogLikelihood(), nil
}

func (l *Likelihood) run(f *Filter, d model.Dynamics, r resolution) (float64, error) {
	if err := f.reset(d, r); err != nil {
		return 0, err
	}
	if err := f.run(l.returns); err != nil {
		return 0, err
	}
	return f.LogLikelihood(), nil
}
