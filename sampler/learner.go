package sampler

import (
	"context"
	"encoding"
	"errors"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Learner gives the posterior on every day, from the returns up to that day.
//
// A learner that is restored from its binary form, into one made with the same
// prior and settings, goes on exactly as the original would.
type Learner interface {
	// Days is the number of returns taken in so far.
	Days() int
	// Step takes in returns[Days()]. It may read earlier returns, but never
	// later ones. After an error the learner is of no further use.
	Step(ctx context.Context, returns []float64) (Day, error)

	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// A Day is the posterior given the returns through one day.
type Day struct {
	// Parameters describe the free parameters, in the prior's order.
	Parameters []posterior.Marginal
	// Volatility is the annualised diffusive volatility that drove the day's return.
	Volatility posterior.Marginal
	// JumpSize is the mean of the jumps' part of the log return, which is zero
	// where there was no jump.
	JumpProbability, JumpSize float64
	// LogPredictive is the log density that the day before gave this return,
	// and Transform the probability that it gave a lower one.
	LogPredictive, Transform float64
	// EvidenceVariance is what the day adds to the Monte Carlo variance of the
	// log evidence. It is zero on all days if the learner cannot tell.
	EvidenceVariance float64
	// ESS is the least effective number of particles during the day, and
	// Diversity the effective number that have not been copied from one another.
	ESS, Diversity float64
	// Draws are [DrawsPerDay] equally likely cases.
	Draws []Draw
}

// DrawsPerDay is the length of [Day.Draws].
const DrawsPerDay = 100

// A Draw is one case of the parameters and of the state that drives the next return.
type Draw struct {
	// Free holds the free parameters.
	Free  []float64
	State model.State
}

// A Case is a whole parameter set, with the law of the state that drives the next return.
// The probabilities of all of a learner's cases sum to one.
type Case struct {
	Values        []float64
	States        []model.State
	Probabilities []float64
}

// ErrUnsupported marks a model or prior that a method cannot take. The message
// names a method that can.
var ErrUnsupported = errors.New("not supported by this method")

// ErrCollapsed says that no particle gives a return any probability.
var ErrCollapsed = errors.New("no particle can explain this return: check the data and its units, or use a wider prior or a model with jumps")

// ErrPastTheEnd says that a learner was given no new return.
var ErrPastTheEnd = errors.New("there is no new return: pass the series from its start through the new day")
