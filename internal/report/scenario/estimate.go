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

// An Estimate is a posterior of the parameters and the state, and the case at its medians.
type Estimate struct {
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
func Given(d model.Dynamics, state model.State) Estimate {
	return Estimate{median: point{dynamics: d, state: state}}
}

// GivenMerton is certainty of a Merton model.
func GivenMerton(m option.Merton) Estimate { return Estimate{median: point{merton: m}} }

// FromPosterior filters the posterior's series for the state after its last return.
func FromPosterior(ctx context.Context, p forecast.Posterior, seed uint64) (e Estimate, err error) {
	if len(p.Sets) == 1 {
		p.Sets = slices.Repeat(p.Sets, statesPerDraw) // The state is uncertain all the same.
	}
	cases, err := p.Cases(ctx, seed, statesPerDraw)
	if err != nil {
		return e, err
	}
	var levels, intensities []float64
	for i, c := range cases {
		_, rank := math.Modf((float64(i) + 0.5) * math.Phi)
		e.draws = append(e.draws, point{dynamics: c.Dynamics, state: c.States[int(rank*statesPerDraw)]})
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
	e.median.state = model.State{Level: median(levels), Intensity: median(intensities)}
	e.median.dynamics, err = p.Model.Dynamics(medians)
	return e, err
}

func median(values []float64) float64 {
	slices.Sort(values)
	return stat.Quantile(0.5, stat.Empirical, values, nil)
}
