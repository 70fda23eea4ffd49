// Package scenario turns a posterior, or given parameters, into option smiles.
package scenario

import (
	"context"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
)

// A Scenario is a name, an estimate and a change to it.
type Scenario struct {
	// Name is the date and the label. Date is empty for given parameters.
	Name, Label, Date string
	// Against names the scenario that this one is set against, if any.
	Against string
	// Shock, unless nil, is the log return that the estimate has learnt from.
	Shock    *float64
	Estimate Estimate
	// Before, unless nil, has the estimate's draws with their states before the shock. It pairs the draws of a book.
	Before *Estimate
	// SpotMove is a share of the spot.
	SpotMove float64
	// VolShift is added to every implied volatility, and DaysPass counts the calendar days by which a book ages.
	VolShift, DaysPass float64
	Change             option.Change
}

// spotFactor is the scenario's spot over the unchanged one.
func (s Scenario) spotFactor() float64 {
	if s.Shock == nil {
		return 1 + s.SpotMove
	}
	return math.Exp(*s.Shock) * (1 + s.SpotMove)
}

// keepsSmile is true of a what-if that changes only a book.
func (s Scenario) keepsSmile() bool {
	return (s.SpotMove != 0 || s.DaysPass != 0) && s.Shock == nil && s.VolShift == 0 && s.Change == option.Change{}
}

// Smiles prices the scenarios, and adds what a reader must know of their prices.
func (pr Pricing) Smiles(ctx context.Context, modelName string, scenarios []Scenario) (report.Smiles, error) {
	var priced []report.Scenario
	hasPremium, movesSpot := false, false
	for _, s := range scenarios {
		smile, err := pr.price(ctx, s)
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
	smiles := pr.collect(modelName, priced, hasPremium)
	var err error
	if smiles.Term, err = pr.term(ctx, scenarios[0].Estimate); err != nil {
		return smiles, err
	}
	if movesSpot {
		smiles.Remarks = append(smiles.Remarks, "A smile's strikes move with the spot, so that it shows the change of volatility alone. A book's strikes (--positions) stay where they are.")
	}
	return smiles, nil
}

// price gives a scenario's smile at each maturity.
func (pr Pricing) price(ctx context.Context, s Scenario) (report.Scenario, error) {
	p, err := pr.pricers(s.Estimate, s.Change)
	if err != nil {
		return report.Scenario{}, err
	}
	priced := report.Scenario{
		Name: s.Name, Label: s.Label, Date: s.Date, Supposes: s.explain(), Draws: len(p.draws), Capped: p.capped, Slowed: p.slowed,
		Reading: s.Estimate.reading, KeepsSmile: s.keepsSmile(),
	}
	strikes := report.WithRatioStrikes(pr.Strikes, pr.Market.Spot)
	for _, days := range pr.Days {
		market := pr.MarketAt(days)
		atMedians, err := market.Smile(ctx, []option.Pricer{p.plugIn}, days, strikes, 1)
		predictive := atMedians
		if err == nil && len(s.Estimate.draws) > 0 {
			predictive, err = market.Smile(ctx, p.draws, days, strikes, pr.Threads)
		}
		if err != nil {
			return priced, err
		}
		priced.Add(days, pr.isBeyondQuotes(days), shifted(market, days, predictive, s.VolShift), shifted(market, days, atMedians, s.VolShift))
		swap := max(swapVolatility(p.draws, days)+jsonfloat.Value(s.VolShift), 0)
		priced.VarianceSwaps = append(priced.VarianceSwaps, report.VarianceSwap{Days: days, Volatility: swap})
	}
	return priced, nil
}

// shifted adds to each implied volatility. A price too small to imply one stays as it is.
func shifted(market option.Market, days float64, smile []option.Quote, shift float64) []option.Quote {
	smile = slices.Clone(smile)
	for i := range smile {
		q := &smile[i]
		if shift == 0 || math.IsNaN(q.Volatility) {
			continue
		}
		q.Volatility, q.Low, q.High = max(q.Volatility+shift, 0), max(q.Low+shift, 0), max(q.High+shift, 0)
		v := option.Vanilla{Market: market, Strike: q.Strike, Years: days / daysPerYear}
		q.Put = v.European(q.Volatility)
		v.Call = true
		q.Call = v.European(q.Volatility)
	}
	return smile
}
