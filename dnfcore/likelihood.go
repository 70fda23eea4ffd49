package dnfcore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/model"
)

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
	if len(returns) == 0 {
		return nil, errors.New("there are no returns: a likelihood needs at least one")
	}
	n, squares := float64(len(returns)), 0.0
	for day, y := range returns {
		if err := checkReturn(day, y); err != nil {
			return nil, err
		}
		squares += y * y
	}
	return &Likelihood{
		model: m, returns: slices.Clone(returns), resolution: r, threads: settings.Threads,
		constantFit: -n / 2 * (math.Log(2*math.Pi*squares/n) + 1),
	}, nil
}

// Evaluate implements [model.Likelihood], with one parameter set to a thread.
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	results := make([]model.Evaluation, len(sets))
	err := parallel.For(ctx, l.threads, len(sets), func(i int) {
		results[i].LogLikelihood, results[i].Err = l.At(sets[i])
	})
	if err != nil {
		return nil, err
	}
	return results, nil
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
	r := l.resolution
	value, err := l.run(f, d, r)
	// Doubt sees losses at the edge of the window. A path far beyond the edge
	// can overtake the rest only by what the rest falls short of a decent fit,
	// so a gross misfit is run again about that deep.
	if depth := min(l.constantFit-value, misfitDepth); err == nil && depth > 2*f.Depth {
		r.Depth = depth
		value, err = l.run(f, d, r)
	}
	if err != nil || f.Now.CoarseDays == 0 {
		return value, err
	}
	return l.confirm(f, d, r, value)
}

func (l *Likelihood) run(f *Filter, d model.Dynamics, r resolution) (float64, error) {
	if err := f.reset(d, r); err != nil {
		return 0, err
	}
	if err := f.Run(l.returns); err != nil {
		return 0, err
	}
	return f.LogLikelihood(), nil
}

// confirm checks a value for which the node budget forced a coarser lattice
// against half that budget, and raises the budget until two in a row agree.
// The error of a coarse lattice goes as its spacing squared, so it is about a
// third of their difference.
func (l *Likelihood) confirm(f *Filter, d model.Dynamics, r resolution, value float64) (float64, error) {
	const agreement = 0.06 // nats
	mostNodes := 4 * r.MaxNodes
	r.MaxNodes /= 2
	previous, err := l.run(f, d, r)
	if err != nil {
		previous = value - 4*agreement
	}
	for r.MaxNodes *= 2; math.Abs(value-previous) > agreement; {
		if gain := float64(mostNodes / r.MaxNodes); math.Abs(value-previous) > gain*gain*gain*agreement {
			return 0, errTooFewNodes
		}
		r.MaxNodes *= 2
		previous = value
		if value, err = l.run(f, d, r); err != nil || f.Now.CoarseDays == 0 {
			return value, err
		}
	}
	return value, nil
}

func checkReturn(day int, y float64) error {
	if math.IsNaN(y) || math.IsInf(y, 0) {
		return fmt.Errorf("return %d is %g: every return must be finite", day+1, y)
	}
	return nil
}
