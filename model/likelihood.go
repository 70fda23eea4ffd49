package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/parallel"
)

// ErrUnresolved marks a parameter set whose likelihood a filter could not
// compute to its stated accuracy. A filter returns it in place of a doubtful
// number.
var ErrUnresolved = errors.New("the filter cannot resolve these parameters")

// ErrWrongFilter marks a model that a filter does not cover.
var ErrWrongFilter = errors.New("the filter does not fit the model")

// A Likelihood evaluates one model on one series. Every filter provides one,
// and samplers and optimisers see nothing else of it.
type Likelihood interface {
	// Evaluate returns one result for each parameter set, in order. Its own
	// error is for a failure of the whole batch, such as a cancelled context.
	Evaluate(ctx context.Context, sets [][]float64) ([]Evaluation, error)
}

// A DailyLikelihood can also split a log-likelihood into its days' log
// predictive densities. Every filter's likelihood is one.
type DailyLikelihood interface {
	Likelihood
	Daily(ctx context.Context, values []float64) ([]float64, error)
}

// EvaluateEach implements [Likelihood] by a function of one parameter set, on
// up to the given threads; zero means every core.
func EvaluateEach(ctx context.Context, threads int, sets [][]float64, at func(values []float64) (float64, error)) ([]Evaluation, error) {
	results := make([]Evaluation, len(sets))
	if err := parallel.For(ctx, threads, len(sets), func(i int) { results[i].LogLikelihood, results[i].Err = at(sets[i]) }); err != nil {
		return nil, err
	}
	return results, nil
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

// BatchSize is how many parameter sets a likelihood needs at once to run at
// full speed, if it says so through a method of this name, and otherwise 1.
func BatchSize(l Likelihood) int {
	if batched, ok := l.(interface{ BatchSize() int }); ok {
		return batched.BatchSize()
	}
	return 1
}

// An Evaluation is the log-likelihood of one parameter set, for decimal log
// returns, or the reason why there is none.
type Evaluation struct {
	LogLikelihood float64
	// Err wraps [ErrUnresolved], or says that the set is outside the support.
	Err error
}
