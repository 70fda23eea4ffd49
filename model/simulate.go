package model

import (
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
	if periods < 1 {
		return nil, fmt.Errorf("cannot simulate %d periods: ask for at least 1", periods)
	}
	state, random := DrawStart(d, source), rand.New(source)
	path := make([]Period, periods)
	for t := range path {
		path[t] = d.step(random, &state)
		if size := path[t].Return + path[t].Volatility; math.IsNaN(size) || math.IsInf(size, 0) {
			return nil, fmt.Errorf("the variance overflows in period %d: choose parameters under which it reverts to a moderate level", t+1)
		}
	}
	return path, nil
}

// poisson draws a count. The cap keeps an absurd mean from being endless work.
func poisson(random *rand.Rand, mean float64) int {
	if !(mean > 0) {
		return 0
	}
	return int(distuv.Poisson{Lambda: min(mean, 1e6), Src: random}.Rand())
}
