package model

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Period is one simulated return with the hidden values behind it.
type Period struct {
	// Return is the decimal log return.
	Return float64
	// Volatility is the annualised diffusive volatility that drove it.
	Volatility float64
	// Intensity is the expected number of jumps a year that drove it.
	Intensity float64
	Jumps     int
	// ReturnJump and VarianceJump are summed over the period's jumps.
	ReturnJump, VarianceJump float64
}

// Simulate draws a series of the given length. It fails if the dynamics explode.
func Simulate(d Dynamics, periods int, source rand.Source) ([]Period, error) {
	path, _, err := SimulateColumns(d, periods, source)
	return path, err
}

// SimulateColumns is [Simulate], and also returns the model's columns in the
// form that [Model.WithColumns] takes: the given ones, and the observed ones as drawn.
func SimulateColumns(d Dynamics, periods int, source rand.Source) (path []Period, columns [][]float64, err error) {
	if periods < 1 {
		return nil, nil, fmt.Errorf("cannot simulate %d periods: ask for at least 1", periods)
	}
	_, days := Split(d)
	if err := days.Check(periods); err != nil {
		return nil, nil, err
	}
	state := DrawStart(d, source)
	random := rand.New(source)
	previous := 0.0
	path = make([]Period, periods)
	columns = make([][]float64, len(days.columns))
	for t := range path {
		day := days.Ahead(t, previous)
		path[t] = AdvanceOn(d, day, &state, random)
		previous = path[t].Return
		if size := path[t].Return + path[t].Volatility; math.IsNaN(size) || math.IsInf(size, 0) {
			return nil, nil, fmt.Errorf("the variance overflows in period %d: choose parameters under which it reverts to a moderate level", t+1)
		}
		for k, x := range day.Columns {
			columns[k] = append(columns[k], x)
		}
	}
	return path, columns, nil
}

// Advance draws the dynamics' first period, and moves the state on. The
// built-in models without terms are the same on every day.
func Advance(d Dynamics, state *State, random *rand.Rand) Period {
	_, days := Split(d)
	return AdvanceOn(d, days.Ahead(0, 0), state, random)
}

// AdvanceOn draws the period of a day that [Days.Ahead] gave, and moves the state on.
func AdvanceOn(d Dynamics, day Day, state *State, random *rand.Rand) Period {
	before := *state
	p := d.Step(random, state, day)
	if p.Volatility == 0 {
		p.Volatility = VolatilityOn(d, before.Level, day)
		p.Intensity = cmp.Or(p.Intensity, before.Intensity)
	}
	return p
}

// poisson draws a count. The cap keeps an absurd mean from being endless work.
func poisson(random *rand.Rand, mean float64) int {
	if !(mean > 0) {
		return 0
	}
	return int(distuv.Poisson{Lambda: min(mean, 1e6), Src: random}.Rand())
}
