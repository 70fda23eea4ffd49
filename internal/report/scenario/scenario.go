// Package scenario turns a posterior, or given parameters, into option smiles.
package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

const (
	// mostJumpShare is the part of a held total variance that a draw's jumps may take.
	mostJumpShare = 0.9
	// mostPremiumShare is the part of a draw's speed of reversion that a variance premium may take.
	mostPremiumShare = 0.9
	// statesPerDraw are drawn, and one is kept, so that the kept ones are stratified.
	statesPerDraw = 64
	pairsPerDraw  = 256
)

// A Desk says what to price.
type Desk struct {
	Market option.Market
	// Days are calendar days to maturity.
	Days, Strikes []float64
	// TotalVolatility, unless zero, asks for Merton's prices of a log variance's jumps at that total.
	TotalVolatility float64
	Seed            uint64
	Threads         int
}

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

// Price gives a belief's smiles after a change.
func (d Desk) Price(ctx context.Context, b Belief, change option.Change) (s report.Scenario, err error) {
	changesJumps := change.IntensityScale != nil || change.SizeScale != nil || change.JumpPremium != 0
	if changesJumps && b.median.dynamics != nil && b.median.dynamics.MeanIntensity() == 0 {
		return s, errors.New("this model has no jumps to change: leave out --intensity-scale, --jump-scale and --jump-premium, or use a model such as svyj")
	}
	plugIn, _, err := d.pricer(b.median, change, option.Simulation{Seed: d.Seed}, len(b.draws) > 0)
	if err != nil {
		return s, err
	}
	var pricers []option.Pricer
	for i, draw := range b.draws {
		change := change
		if most := mostPremiumShare * reversionOf(draw.dynamics); change.VariancePremium > most {
			change.VariancePremium = most
			s.Slowed++
		}
		pricer, capped, err := d.pricer(draw, change, option.Simulation{Seed: d.Seed + 1 + uint64(i), Pairs: pairsPerDraw}, true)
		if err != nil {
			return s, fmt.Errorf("in a draw from the posterior: %w", err)
		}
		if pricers = append(pricers, pricer); capped {
			s.Capped++
		}
	}
	s.Draws = max(len(pricers), 1)
	strikes := report.WithRatioStrikes(d.Strikes, d.Market.Spot)
	for _, days := range d.Days {
		atMedians, err := d.Market.Smile(ctx, []option.Pricer{plugIn}, days, strikes, 1)
		predictive := atMedians
		if err == nil && pricers != nil {
			predictive, err = d.Market.Smile(ctx, pricers, days, strikes, d.Threads)
		}
		if err != nil {
			return s, err
		}
		s.Add(days, predictive, atMedians)
	}
	return s, nil
}

// reversionOf is the speed at which a square-root variance reverts, and infinite for any other.
func reversionOf(dynamics model.Dynamics) float64 {
	core, _ := model.Split(dynamics)
	switch d := core.(type) {
	case model.SquareRoot:
		return d.Kappa
	case model.Bates:
		return d.Beta
	}
	return math.Inf(1)
}

// pricer may cap a draw's jumps. Parameters that the user gave are refused instead.
func (d Desk) pricer(p point, change option.Change, simulation option.Simulation, mayCap bool) (_ option.Pricer, capped bool, err error) {
	core, _ := option.Underlying(p.dynamics) // Applying the change gives that error again.
	if l, ok := core.(model.LogVariance); ok && d.TotalVolatility > 0 {
		p = point{merton: option.MertonOf(l, d.TotalVolatility)}
	}
	if p.dynamics == nil {
		m, err := change.ApplyToMerton(p.merton)
		if most := mostJumpShare * m.Volatility * m.Volatility; mayCap && change.Volatility == 0 && m.JumpVariance() > most {
			m.Omega, capped = m.Omega*most/m.JumpVariance(), true
		}
		return m, capped, err
	}
	dynamics, state, err := change.Apply(p.dynamics, p.state)
	pricer, stateErr := option.New(dynamics, state, simulation)
	return pricer, false, cmp.Or(err, stateErr)
}

// Collect puts scenarios together, with what a reader must know of their prices.
func (d Desk) Collect(modelName string, scenarios []report.Scenario, change option.Change) report.Smiles {
	s := report.Smiles{Model: modelName, Spot: d.Market.Spot, Rate: d.Market.Rate, Dividend: d.Market.Dividend, Scenarios: scenarios}
	remark := func(text string) { s.Remarks = append(s.Remarks, text) }
	if change.JumpPremium == 0 && change.VariancePremium == 0 {
		remark("Prices use the estimated or given dynamics with no risk premium, so they are not market quotes.")
	} else {
		remark("Prices use the estimated or given dynamics, with no risk premium but the one that a scenario names.")
	}
	if scenarios[0].Draws > 1 {
		remark(fmt.Sprintf("They are posterior predictive, from %d draws, with 95%% credible bands. The plug-in smile is that at the posterior's medians.", scenarios[0].Draws))
	}
	if d.TotalVolatility > 0 {
		remark(fmt.Sprintf("They are Merton's, with the total volatility held at %.4g (--total-vol) unless a scenario sets the volatility. "+
			"The day's own volatility does not enter, so their shape follows the jumps, and their level is no forecast.", d.TotalVolatility))
	}
	lacksNumber := false
	for _, scenario := range scenarios {
		if scenario.Capped > 0 {
			remark(fmt.Sprintf("%s: in %d of %d draws the jumps took over %g%% of the total variance, and their rate was lowered to that.",
				scenario.Name, scenario.Capped, scenario.Draws, 100*mostJumpShare))
		}
		if scenario.Slowed > 0 {
			remark(fmt.Sprintf("%s: in %d of %d draws the premium took over %g%% of the speed at which variance reverts, and was lowered to that.",
				scenario.Name, scenario.Slowed, scenario.Draws, 100*mostPremiumShare))
		}
		lacksNumber = lacksNumber || slices.ContainsFunc(scenario.Points, func(p report.Point) bool { return !(p.IV + p.Low + p.PlugInIV).Exists() })
	}
	if lacksNumber {
		remark("Where no volatility is given, the price is too small, or too near its own error, to imply one.")
	}
	return s
}

// Describe names a change, and is empty for none.
func Describe(c option.Change) string {
	var parts []string
	if c.IntensityScale != nil {
		parts = append(parts, fmt.Sprintf("intensity × %g", *c.IntensityScale))
	}
	if c.SizeScale != nil {
		parts = append(parts, fmt.Sprintf("jump size × %g", *c.SizeScale))
	}
	for i, value := range []float64{c.Volatility, c.JumpPremium, c.VariancePremium} {
		if value != 0 {
			parts = append(parts, fmt.Sprintf("%s %g", []string{"volatility", "jump premium", "variance premium"}[i], value))
		}
	}
	return strings.Join(parts, ", ")
}
