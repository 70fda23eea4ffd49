package dnfcore

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/model"
)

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
	if err := cmp.Or(checkCovered(m.Example()), evaluate.CheckSeries(m, returns)); err != nil {
		return nil, err
	}
	if r.Unchecked {
		// The first days are wide, and cost as much as many later ones.
		const forTheStart = 200
		r.MostWork = int(mostDailyWork * max(r.Accuracy*r.Accuracy, 1) * float64(len(returns)+forTheStart))
	}
	n, squares := float64(len(returns)), floats.Dot(returns, returns)
	return &Likelihood{
		model: m, returns: slices.Clone(returns), resolution: r, threads: settings.Threads,
		constantFit: -n/2*(math.Log(2*math.Pi*squares/n)+1) + constantRealizedFit(m.Example(), returns),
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
	if err := f.skim(l.returns); err != nil {
		return 0, err
	}
	return f.LogLikelihood(), nil
}
