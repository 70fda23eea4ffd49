package model

import (
	"context"
	"errors"
)

// ErrUnresolved marks a parameter set whose likelihood a filter could not
// compute to its stated accuracy. A filter returns it in place of a doubtful
// number.
var ErrUnresolved = errors.New("the filter cannot resolve these parameters")

// A Likelihood evaluates one model on one series. Every filter provides one,
// and samplers and optimisers see nothing else of it.
type Likelihood interface {
	// Evaluate returns one result for each parameter set, in order. Its own
	// error is for a failure of the whole batch, such as a cancelled context.
	Evaluate(ctx context.Context, sets [][]float64) ([]Evaluation, error)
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
