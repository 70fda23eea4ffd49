package model

import "math/rand/v2"

// Dynamics is a model at one parameter set: a [SquareRoot] or a [LogVariance].
//
// The state is the variance, or its log, that drives the next return.
type Dynamics interface {
	// Start is the law of the state that drives the first return.
	Start() Start
	// Law is the joint law of a return and the next state, given the state and
	// the number of jumps in the period.
	Law(state float64, jumps int) Law
	// MaxJumps is the most jumps that a period can have.
	MaxJumps() int
	// Volatility is the annualised diffusive volatility at a state.
	Volatility(state float64) float64

	// simulator draws a start and returns a function that yields one period a call.
	simulator(random *rand.Rand) func() Period
}

// Start is the law of the first state.
type Start interface {
	LogProb(state float64) float64
	Mean() float64
	StdDev() float64
}

// Law says that the decimal log return y and the next state are
//
//	(y, next) = (ReturnMean, StateMean) + a centred bivariate normal + (JumpLoading j, j)
//
// where j is gamma with the number of jumps as its shape and JumpScale as its
// scale. A [SquareRoot] then takes the absolute value of next.
type Law struct {
	// LogProbability is that of the number of jumps.
	LogProbability float64

	ReturnMean, ReturnVariance float64
	StateMean, StateVariance   float64
	Covariance                 float64

	// JumpScale is zero when the state does not jump.
	JumpScale, JumpLoading float64
}
