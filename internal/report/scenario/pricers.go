package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

const (
	// mostJumpShare is the part of a held total variance that a draw's jumps may take.
	mostJumpShare = 0.9
	// mostPremiumShare is the part of a draw's speed of reversion that a variance premium may take.
	mostPremiumShare = 0.9
	pairsPerDraw     = 256
)

// pricers are an estimate after a change.
type pricers struct {
	// draws has the plug-in alone if the estimate is certain.
	draws  []option.Pricer
	plugIn option.Pricer
	// capped and slowed are as in [report.Scenario].
	capped, slowed int
}

func (pr Pricing) pricers(e Estimate, change option.Change) (p pricers, err error) {
	changesJumps := change.IntensityScale != nil || change.SizeScale != nil || change.JumpPremium != 0
	if changesJumps && e.median.dynamics != nil && e.median.dynamics.MeanIntensity() == 0 {
		return p, errors.New("this model has no jumps to change: leave out --intensity-scale, --jump-scale and --jump-premium, or use a model such as svyj")
	}
	p.plugIn, _, err = pr.pricer(e.median, change, option.Simulation{Seed: pr.Seed}, len(e.draws) > 0)
	if err != nil {
		return p, err
	}
	for i, draw := range e.draws {
		change := change
		if most := mostPremiumShare * reversionOf(draw.dynamics); change.VariancePremium > most {
			change.VariancePremium = most
			p.slowed++
		}
		pricer, capped, err := pr.pricer(draw, change, option.Simulation{Seed: pr.Seed + 1 + uint64(i), Pairs: cmp.Or(pr.pairs, pairsPerDraw)}, true)
		if err != nil {
			return p, fmt.Errorf("in a draw from the posterior: %w", err)
		}
		p.draws = append(p.draws, pricer)
		if capped {
			p.capped++
		}
	}
	if len(p.draws) == 0 {
		p.draws = []option.Pricer{p.plugIn}
	}
	return p, nil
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
func (pr Pricing) pricer(p point, change option.Change, simulation option.Simulation, mayCap bool) (_ option.Pricer, capped bool, err error) {
	core, _ := option.Underlying(p.dynamics) // Applying the change gives that error again.
	if l, ok := core.(model.LogVariance); ok && pr.TotalVolatility > 0 {
		p = point{merton: option.MertonOf(l, pr.TotalVolatility)}
	}
	if p.dynamics == nil {
		m, err := change.ApplyToMerton(p.merton)
		if most := mostJumpShare * m.Volatility * m.Volatility; mayCap && change.Volatility == 0 && m.JumpVariance() > most {
			m.Omega = m.Omega * most / m.JumpVariance()
			capped = true
		}
		return m, capped, err
	}
	dynamics, state, err := change.Apply(p.dynamics, p.state)
	pricer, stateErr := option.New(dynamics, state, simulation)
	return pricer, false, cmp.Or(err, stateErr)
}
