package model

import (
	"math"
	"math/rand/v2"
)

// Dynamics is a model at one parameter set. These methods let it be simulated.
// What else can be done with it depends on the further interfaces that it
// satisfies, and whatever needs one that it lacks refuses it.
//
// A model of your own implements [General].
type Dynamics interface {
	// Start is the law of the first state's level. To be drawn from, it also needs
	// the method Quantile(p float64) float64, as the laws of gonum's distuv have.
	Start() Start
	// Domain says which levels the state can take.
	Domain() Domain
	// MeanIntensity is the number of jumps expected in a year, in the long run.
	MeanIntensity() float64
	// Volatility is the annualised diffusive volatility at a state's level. It must rise with the level.
	Volatility(level float64) float64
	// Step draws one period, and moves the state on. It writes the values of any
	// observed columns into day.Columns. Of the Period, only Return is required.
	Step(random *rand.Rand, state *State, day Day) Period
}

// General is dynamics with one latent state, given by its two conditional laws.
// That is all that the grid filter and the particle filters need, and with them every sampler.
//
// Filters use these methods before any others, so a type that embeds built-in
// dynamics and adds them is filtered as it says.
type General interface {
	Dynamics
	// LogDensity is that of the day's decimal log return and its observed
	// columns, given the level that drives them. A missing column is left out.
	LogDensity(level float64, day Day) float64
	// Next appends the law of the next level, given this one and the day's
	// observations, as a mixture of normals. Most models need only one.
	Next(law []Component, level float64, day Day) []Component
}

// Memoryless is [General] dynamics whose LogDensity and Next read nothing of a day but its
// return. It is optional, and lets the grid filter tabulate them, which is several times as fast.
type Memoryless interface {
	// ReadsOnlyTheReturn is never called. Having it is the promise.
	ReadsOnlyTheReturn()
}

// DailyVolatility is [General] dynamics whose volatility depends on the day's given columns too. It is optional.
type DailyVolatility interface {
	VolatilityOn(level float64, day Day) float64
}

// VolatilityOn is the annualised diffusive volatility at a level on a day.
func VolatilityOn(d Dynamics, level float64, day Day) float64 {
	core, _ := Split(d)
	if daily, ok := core.(DailyVolatility); ok {
		return daily.VolatilityOn(level, day)
	}
	return d.Volatility(level)
}

// A Component is one normal in the law of the next level. In the domain
// [NonNegative], the level is the absolute value of a draw from it.
type Component struct {
	// Weight is its probability given the day's observations. The weights sum to one.
	Weight, Mean, Deviation float64
	// Jumps is the number of jumps that it stands for, and ReturnJump the mean of
	// their part in the return. They serve only to describe the days.
	Jumps      int
	ReturnJump float64
}

// Discrete is dynamics whose period has a [Law]. It is the grid filter's fast path.
type Discrete interface {
	Dynamics
	// Law is the joint law of a return and the next level, given the state and
	// the number of jumps in the period.
	Law(state State, jumps int) Law
	// MaxJumps is the most jumps that a period can have.
	MaxJumps() int
	// Scale tells the grid filter how to space its nodes.
	Scale() Scale
}

// A Scale describes the steps of a [Discrete] state.
type Scale struct {
	// Step is the standard deviation of the next level given the return, on a day without
	// jumps. In the domain [NonNegative] it is that of the level's square root.
	Step float64
	// Observed is the width, in the same unit, over which the density of a day's observations changes.
	Observed float64
	// Floor is the least first level of a [NonNegative] state.
	Floor float64
}

// A Domain is the set of levels that a state can take.
type Domain int

// The domains.
const (
	// Real is for a state such as a log variance.
	Real Domain = iota
	// NonNegative is for a state such as a variance, which is reflected at zero.
	NonNegative
)

// A State is what drives the next return.
type State struct {
	// Level is the variance, its log, or whatever else the dynamics take it for.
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

type invertible interface{ Quantile(p float64) float64 }

// startDrawer is dynamics that draws its first state by itself.
type startDrawer interface{ drawStart(*rand.Rand) State }

// DrawStart draws the state that drives the first return.
func DrawStart(d Dynamics, source rand.Source) State {
	d, _ = Split(d)
	random := rand.New(source)
	start, canInvert := d.Start().(invertible)
	if drawer, ok := d.(startDrawer); ok && (!IsGeneral(d) || !canInvert) {
		return drawer.drawStart(random)
	}
	if !canInvert {
		return State{Level: math.NaN()}
	}
	return State{Level: start.Quantile(max(random.Float64(), 0x1p-54)), Intensity: d.MeanIntensity()}
}

// IsGeneral reports whether dynamics are to be filtered as [General].
func IsGeneral(d Dynamics) bool {
	core, _ := Split(d)
	_, ok := core.(General)
	return ok
}

// IsDiscreteTime reports whether dynamics are [General] or [Discrete], and so have a grid filter.
func IsDiscreteTime(d Dynamics) bool {
	core, _ := Split(d)
	_, ok := core.(Discrete)
	return ok || IsGeneral(core)
}

// LevelOf is the inverse of the dynamics' Volatility.
func LevelOf(d Dynamics, volatility float64) float64 {
	if !(volatility >= 0) {
		return math.NaN()
	}
	if volatility == 0 && d.Domain() == NonNegative {
		return 0
	}
	// The search is in the log of a level that cannot be negative, and so finds any size.
	level := func(u float64) float64 { return u }
	if d.Domain() == NonNegative {
		level = math.Exp
	}
	low, high := -700.0, 700.0
	for range 64 {
		if middle := (low + high) / 2; d.Volatility(level(middle)) < volatility {
			low = middle
		} else {
			high = middle
		}
	}
	return level(high)
}
