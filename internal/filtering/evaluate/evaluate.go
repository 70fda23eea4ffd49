// Package evaluate holds what the likelihoods share.
package evaluate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// Each implements [model.Likelihood] by a function of one parameter set, on
// up to the given threads; zero means every core.
func Each(ctx context.Context, threads int, sets [][]float64, at func(values []float64) (float64, error)) ([]model.Evaluation, error) {
	results := make([]model.Evaluation, len(sets))
	if err := parallel.For(ctx, threads, len(sets), func(i int) { results[i].LogLikelihood, results[i].Err = at(sets[i]) }); err != nil {
		return nil, err
	}
	return results, nil
}

// EachByDays is [Each] for a likelihood that is the sum of its days.
func EachByDays(ctx context.Context, threads int, sets [][]float64, l model.DailyLikelihood) ([]model.Evaluation, error) {
	return Each(ctx, threads, sets, func(values []float64) (float64, error) {
		densities, err := l.Daily(ctx, values)
		return floats.Sum(densities), err
	})
}

// CheckReturns says why returns cannot be filtered, or returns nil.
func CheckReturns(returns []float64) error {
	if len(returns) == 0 {
		return errors.New("there are no returns: a likelihood needs at least one")
	}
	if i := slices.IndexFunc(returns, func(y float64) bool { return math.IsNaN(y) || math.IsInf(y, 0) }); i >= 0 {
		return fmt.Errorf("return %d is %g: every return must be finite", i+1, returns[i])
	}
	return nil
}

// CheckSeries is [CheckReturns], and also says if the model lacks its columns for them.
func CheckSeries(m *model.Model, returns []float64) error {
	_, days := model.Split(m.Example())
	return cmp.Or(CheckReturns(returns), days.CheckSeries(len(returns)))
}

// BatchSize is how many parameter sets a likelihood needs at once to run at
// full speed, if it says so through a method of this name, and otherwise 1.
func BatchSize(l model.Likelihood) int {
	if batched, ok := l.(interface{ BatchSize() int }); ok {
		return batched.BatchSize()
	}
	return 1
}
