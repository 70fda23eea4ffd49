package model

import (
	"context"
	"errors"
)

// ErrUnresolved marks a parameter set whose likelihood a filter could not
// compute to its stated accuracy. A filter returns it in place of a doubtful
// number.
var ErrUnresolved = errors.New("the filter cannot resolve these parameters")

// ErrWrongFilter marks a model that a filter does not cover.
var ErrWrongFilter = errors.New("the filter does not fit the model")

// A Likelihood evaluates one model on one series. Every filter provides one,
// and samplers and optimisers see nothing else of it. One that needs many sets
// at once to run at full speed says how many by a method BatchSize() int.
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

// An Evaluation is the log-likelihood of one parameter set, for decimal log
// returns, or the reason why there is none.
type Evaluation struct {
	LogLikelihood float64
	// Err wraps [ErrUnresolved], or says that the set is outside the support.
	Err error
}
