package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
)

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
	if s.VolShift != 0 {
		add("every implied volatility moves by %+.4g points", 100*s.VolShift)
	}
	if s.DaysPass != 0 {
		add("%g days pass", s.DaysPass)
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

// collect puts the priced scenarios together with the remarks on how they were priced.
func (pr Pricing) collect(modelName string, scenarios []report.Scenario, hasPremium bool) report.Smiles {
	s := report.Smiles{Model: modelName, Spot: pr.Market.Spot, Rate: pr.Market.Rate, Dividend: pr.Market.Dividend, Scenarios: scenarios, Market: pr.Quoted}
	remark := func(text string) { s.Remarks = append(s.Remarks, text) }
	isFitted := pr.Quoted != nil && pr.Quoted.Fitted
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
	if pr.TotalVolatility > 0 {
		remark(fmt.Sprintf("They are Merton's, with the total volatility held at %.4g (--total-vol) unless a scenario sets the volatility. "+
			"The day's own volatility does not enter, so their shape follows the jumps, and their level is no forecast: "+
			"after a crash such as Black Monday it falls at the money. Without --total-vol the level is the day's own.", pr.TotalVolatility))
		s.Cautions = append(s.Cautions, fmt.Sprintf(
			"Total volatility is held at %.1f%%, so after a crash such as Black Monday the at-the-money level falls. For levels, leave out --total-vol.", 100*pr.TotalVolatility))
	}
	lacksNumber := false
	for _, scenario := range scenarios {
		if scenario.Reading != nil {
			remark(scenario.Name + ". " + scenario.Reading.String())
		}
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
	addUnlessZero := func(name string, value float64) {
		if value != 0 {
			parts = append(parts, fmt.Sprintf("%s %g", name, value))
		}
	}
	addUnlessZero("volatility", c.Volatility)
	addUnlessZero("jump premium", c.JumpPremium)
	addUnlessZero("variance premium", c.VariancePremium)
	return strings.Join(parts, ", ")
}
