package scenario

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// statesPerDraw are drawn, and one is kept, so that the kept ones are stratified.
const statesPerDraw = 64

// An Estimate is a posterior of the parameters and the state, and the case at its medians.
type Estimate struct {
	draws  []point
	median point
	// reading says how a shock was read. It is nil until [Estimate.Floored].
	reading *report.ShockReading
}

// A point is dynamics at a state, or a Merton model if dynamics is nil.
type point struct {
	dynamics model.Dynamics
	state    model.State
	merton   option.Merton
	// levelMean and levelDeviation are of the filter's law, from which a posterior's draw has its state.
	levelMean, levelDeviation float64
}

// rankOf is the quantile of its state's law that a draw takes. Those of any number of draws are spread evenly.
func rankOf(draw int) float64 {
	_, rank := math.Modf((float64(draw) + 0.5) * math.Phi)
	return rank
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
		for _, state := range c.States {
			levels, intensities = append(levels, state.Level), append(intensities, state.Intensity)
		}
		draw := point{dynamics: c.Dynamics, state: c.States[int(rankOf(i)*statesPerDraw)]}
		draw.levelMean, draw.levelDeviation = stat.MeanStdDev(levels[len(levels)-len(c.States):], nil)
		e.draws = append(e.draws, draw)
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
