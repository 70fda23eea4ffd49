package model

import (
	"math"
	"math/rand/v2"
)

// Dynamics is a model at one parameter set: a [SquareRoot], a [LogVariance] or a [Bates].
type Dynamics interface {
	// Start is the law of the first state's level, before a [SquareRoot] applies its floor.
	Start() Start
	// MeanIntensity is the number of jumps expected in a year, in the long run.
	MeanIntensity() float64
	// Volatility is the annualised diffusive volatility at a state's level.
	Volatility(level float64) float64

	drawStart(random *rand.Rand) State
	// step draws one period and moves the state on.
	step(random *rand.Rand, state *State) Period
}

// Discrete is dynamics whose period has a [Law]: all but [Bates].
type Discrete interface {
	Dynamics
	// Law is the joint law of a return and the next level, given the state and
	// the number of jumps in the period.
	Law(state State, jumps int) Law
	// MaxJumps is the most jumps that a period can have.
	MaxJumps() int
}

// A State is what drives the next return.
type State struct {
	// Level is the variance, or in a [LogVariance] its log.
	Level float64
	// Intensity is the expected number of jumps a year. Only a [SquareRoot] reads it.
	Intensity float64
}

// Start is the law of the first state's level.
type Start interface {
	LogProb(level float64) float64
	Mean() float64
	StdDev() float64
}

// DrawStart draws the state that drives the first return.
func DrawStart(d Dynamics, source rand.Source) State { return d.drawStart(rand.New(source)) }

// LevelOf is the inverse of the dynamics' Volatility.
func LevelOf(d Dynamics, volatility float64) float64 {
	if l, ok := d.(LogVariance); ok {
		return 2 * math.Log(volatility/l.Volatility(0))
	}
	return volatility * volatility
}

// Advance draws one period, and moves the state on.
func Advance(d Dynamics, state *State, random *rand.Rand) Period { return d.step(random, state) }
