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
	// LawAt is the same at a given intensity, where that varies.
	LawAt(state State, jumps int) Law
	// MeanIntensity is the number of jumps expected in a year, in the long run.
	MeanIntensity() float64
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
