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

	"github.com/jumpvol/jumpvol/internal/report"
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

// A Scenario is a name, a belief and a change to it.
type Scenario struct {
	// Name is the date and the label. Date is empty for given parameters.
	Name, Label, Date string
	// Against names the scenario that this one is set against, if any.
	Against string
	// Shock, unless nil, is the log return that the belief has learnt from.
	Shock  *float64
	Belief Belief
	// Before, unless nil, has the belief's draws with their states before the shock. It pairs the draws of a book.
	Before *Belief
	// SpotMove is a share of the spot.
	SpotMove float64
	Change   option.Change
}

// spotFactor is the scenario's spot over the unchanged one.
func (s Scenario) spotFactor() float64 {
	if s.Shock == nil {
		return 1 + s.SpotMove
	}
	return math.Exp(*s.Shock) * (1 + s.SpotMove)
}

// explain says in plain words what the scenario supposes.
func (s Scenario) explain() string {
	var parts []string
	add := func(format string, value float64) { parts = append(parts, fmt.Sprintf(format, value)) }
	if s.Shock != nil {
		add("the price next moves by %+.1f%%, and the model learns from that", 100*math.Expm1(*s.Shock))
	}
	if s.SpotMove != 0 {
		add("the spot moves by %+.4g%%, which teaches the model nothing", 100*s.SpotMove)
	}
	c := s.Change
	if c.IntensityScale != nil {
		add("jumps come %g times as often", *c.IntensityScale)
	}
	if c.SizeScale != nil {
		add("jumps are %g times as large", *c.SizeScale)
	}
	if c.Volatility != 0 {
		add("the volatility apart from jumps is %.4g%% a year", 100*c.Volatility)
	}
	if c.JumpPremium != 0 {
		add("a risk premium takes %.4g points off the mean jump", 100*c.JumpPremium)
	}
	if c.VariancePremium != 0 {
		add("a risk premium takes %g off the speed at which variance reverts", c.VariancePremium)
	}
	return strings.Join(parts, "; ")
}

// Smiles prices the scenarios, and adds what a reader must know of their prices.
func (d Desk) Smiles(ctx context.Context, modelName string, scenarios []Scenario) (report.Smiles, error) {
	var priced []report.Scenario
	hasPremium, movesSpot := false, false
	for _, s := range scenarios {
		smile, err := d.price(ctx, s)
		if err != nil {
			return report.Smiles{}, err
		}
		if i := slices.IndexFunc(priced, func(other report.Scenario) bool { return other.Name == s.Against }); i >= 0 {
			smile.SetAgainst(priced[i])
		}
		priced = append(priced, smile)
		movesSpot = movesSpot || s.spotFactor() != 1
		hasPremium = hasPremium || s.Change.JumpPremium != 0 || s.Change.VariancePremium != 0
	}
	smiles := d.collect(modelName, priced, hasPremium)
	if movesSpot {
		smiles.Remarks = append(smiles.Remarks, "A smile's strikes move with the spot, so that it shows the change of volatility alone. A book's strikes (--positions) stay where they are.")
	}
	return smiles, nil
}

// pricers are a belief after a change.
type pricers struct {
	// draws has the plug-in alone if the belief is certain.
	draws  []option.Pricer
	plugIn option.Pricer
	// capped and slowed are as in [report.Scenario].
	capped, slowed int
}

func (d Desk) pricers(b Belief, change option.Change) (p pricers, err error) {
	changesJumps := change.IntensityScale != nil || change.SizeScale != nil || change.JumpPremium != 0
	if changesJumps && b.median.dynamics != nil && b.median.dynamics.MeanIntensity() == 0 {
		return p, errors.New("this model has no jumps to change: leave out --intensity-scale, --jump-scale and --jump-premium, or use a model such as svyj")
	}
	p.plugIn, _, err = d.pricer(b.median, change, option.Simulation{Seed: d.Seed}, len(b.draws) > 0)
	if err != nil {
		return p, err
	}
	for i, draw := range b.draws {
		change := change
		if most := mostPremiumShare * reversionOf(draw.dynamics); change.VariancePremium > most {
			change.VariancePremium = most
			p.slowed++
		}
		pricer, capped, err := d.pricer(draw, change, option.Simulation{Seed: d.Seed + 1 + uint64(i), Pairs: pairsPerDraw}, true)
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

// price gives a scenario's smile at each maturity.
func (d Desk) price(ctx context.Context, s Scenario) (report.Scenario, error) {
	p, err := d.pricers(s.Belief, s.Change)
	if err != nil {
		return report.Scenario{}, err
	}
	priced := report.Scenario{
		Name: s.Name, Label: s.Label, Date: s.Date, Supposes: s.explain(), Draws: len(p.draws), Capped: p.capped, Slowed: p.slowed,
	}
	strikes := report.WithRatioStrikes(d.Strikes, d.Market.Spot)
	for _, days := range d.Days {
		market := d.MarketAt(days)
		atMedians, err := market.Smile(ctx, []option.Pricer{p.plugIn}, days, strikes, 1)
		predictive := atMedians
		if err == nil && len(s.Belief.draws) > 0 {
			predictive, err = market.Smile(ctx, p.draws, days, strikes, d.Threads)
		}
		if err != nil {
			return priced, err
		}
		priced.Add(days, predictive, atMedians)
	}
	return priced, nil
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

func (d Desk) collect(modelName string, scenarios []report.Scenario, hasPremium bool) report.Smiles {
	s := report.Smiles{Model: modelName, Spot: d.Market.Spot, Rate: d.Market.Rate, Dividend: d.Market.Dividend, Scenarios: scenarios, Market: d.Quoted}
	remark := func(text string) { s.Remarks = append(s.Remarks, text) }
	isFitted := d.Quoted != nil && d.Quoted.Fitted
	switch {
	case isFitted:
		remark("Prices start from the risk-neutral values that fit the quotes. A band shows what the quotes leave open, and the plug-in smile is the best fit.")
	case !hasPremium:
		remark("Prices use the estimated or given dynamics with no risk premium, so they are not market quotes.")
	default:
		remark("Prices use the estimated or given dynamics, with no risk premium but the one that a scenario names.")
	}
	if scenarios[0].Draws > 1 && !isFitted {
		remark(fmt.Sprintf("They are posterior predictive, from %d draws, with 95%% credible bands. The plug-in smile is that at the posterior's medians.", scenarios[0].Draws))
	}
	if d.TotalVolatility > 0 {
		remark(fmt.Sprintf("They are Merton's, with the total volatility held at %.4g (--total-vol) unless a scenario sets the volatility. "+
			"The day's own volatility does not enter, so their shape follows the jumps, and their level is no forecast: "+
			"after a crash such as Black Monday it falls at the money. --day-vol takes the level from the day's own volatility.", d.TotalVolatility))
		s.Cautions = append(s.Cautions, fmt.Sprintf(
			"Total volatility is held at %.1f%%, so after a crash such as Black Monday the at-the-money level falls. For levels, use --day-vol.", 100*d.TotalVolatility))
	}
	if d.TotalThrough != "" {
		caution := fmt.Sprintf("That total uses later days, through %s, which were not known then. To set it, use --total-vol.", d.TotalThrough)
		remark(caution)
		s.Cautions = append(s.Cautions, caution)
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
