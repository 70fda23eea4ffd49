package scenario

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// statesPerDraw are drawn, and one is kept, so that the kept ones are stratified.
const statesPerDraw = 64

// A Belief is a posterior of the parameters and the state, and the case at its medians.
type Belief struct {
	draws  []point
	median point
}

// A point is dynamics at a state, or a Merton model if dynamics is nil.
type point struct {
	dynamics model.Dynamics
	state    model.State
	merton   option.Merton
}

// Given is certainty of dynamics at a state.
func Given(d model.Dynamics, state model.State) Belief {
	return Belief{median: point{dynamics: d, state: state}}
}

// GivenMerton is certainty of a Merton model.
func GivenMerton(m option.Merton) Belief { return Belief{median: point{merton: m}} }

// Believe filters the posterior's series for the state after its last return.
func Believe(ctx context.Context, p forecast.Posterior, seed uint64) (b Belief, err error) {
	if len(p.Sets) == 1 {
		p.Sets = slices.Repeat(p.Sets, statesPerDraw) // The state is uncertain all the same.
	}
	cases, err := p.Cases(ctx, seed, statesPerDraw)
	if err != nil {
		return b, err
	}
	var levels, intensities []float64
	for i, c := range cases {
		_, rank := math.Modf((float64(i) + 0.5) * math.Phi)
		b.draws = append(b.draws, point{dynamics: c.Dynamics, state: c.States[int(rank*statesPerDraw)]})
		for _, state := range c.States {
			levels, intensities = append(levels, state.Level), append(intensities, state.Intensity)
		}
	}
	medians := make([]float64, len(p.Sets[0]))
	for k := range medians {
		var column []float64
		for _, set := range p.Sets {
			column = append(column, set[k])
		}
		medians[k] = median(column)
	}
	b.median.state = model.State{Level: median(levels), Intensity: median(intensities)}
	b.median.dynamics, err = p.Model.Dynamics(medians)
	return b, err
}

func median(values []float64) float64 {
	slices.Sort(values)
	return stat.Quantile(0.5, stat.Empirical, values, nil)
}
