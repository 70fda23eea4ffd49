package charfn

import (
	"context"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/model"
)

// A Likelihood evaluates a model on a series. It implements
// [model.DailyLikelihood] and is safe for concurrent use.
type Likelihood struct {
	model   *model.Model
	returns []float64
	threads int
}

// NewLikelihood returns the likelihood of decimal log returns. It uses up to the
// given threads; zero means every core.
func NewLikelihood(m *model.Model, returns []float64, threads int) (*Likelihood, error) {
	core, _ := model.Split(m.Example())
	if _, err := NewFilter(core); err != nil {
		return nil, err
	}
	if err := evaluate.CheckSeries(m, returns); err != nil {
		return nil, err
	}
	return &Likelihood{m, slices.Clone(returns), threads}, nil
}

// Evaluate implements [model.Likelihood].
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return evaluate.EachByDays(ctx, l.threads, sets, l)
}

// Daily implements [model.DailyLikelihood].
func (l *Likelihood) Daily(ctx context.Context, values []float64) ([]float64, error) {
	d, err := l.model.Dynamics(values)
	if err != nil {
		return nil, err
	}
	core, days := model.Split(d)
	f, err := NewFilter(core)
	if err != nil {
		return nil, err
	}
	densities := make([]float64, len(l.returns))
	for t := range densities {
		if err := ctx.Err(); err != nil {
			return densities, err
		}
		if densities[t], err = f.Step(days.At(l.returns, t).Return); err != nil {
			return densities, err
		}
	}
	return densities, nil
}
