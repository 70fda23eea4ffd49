package scenario

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
)

// swapVolatility is the root of the pricers' mean [option.SwapVariance].
func swapVolatility(pricers []option.Pricer, days float64) jsonfloat.Value {
	sum := 0.0
	for _, p := range pricers {
		sum += option.SwapVariance(p, days/daysPerYear)
	}
	return jsonfloat.Value(math.Sqrt(sum / float64(len(pricers))))
}

// termDays are the chain's maturities, with the usual ones if those are few.
func (pr Pricing) termDays() (days []float64) {
	const enough = 4
	for _, f := range pr.Forwards {
		days = append(days, f.Days)
	}
	if len(days) < enough {
		for _, usual := range []float64{7, 30, 61, 91, 182, 365} {
			if !slices.ContainsFunc(days, func(own float64) bool { return math.Abs(own-usual) < 3 }) {
				days = append(days, usual)
			}
		}
	}
	slices.Sort(days)
	return days
}

// term is the term structure of an unchanged scenario: before any quotes, fitted to them, and their own.
func (pr Pricing) term(ctx context.Context, unchanged Estimate) (points []report.TermPoint, err error) {
	history := unchanged
	if pr.surface != nil {
		history = pr.history
	}
	for _, days := range pr.termDays() {
		p := report.TermPoint{Days: days, Extrapolated: pr.isBeyondQuotes(days), History: pr.levels(ctx, history, days)}
		if pr.Quoted != nil && pr.Quoted.Fitted {
			p.Fitted = new(pr.levels(ctx, unchanged, days))
		}
		if pr.surface != nil {
			if i := slices.IndexFunc(pr.surface.Expiries, func(e quotes.Expiry) bool { return e.Days == days }); i >= 0 {
				e := pr.surface.Expiries[i]
				p.Market = &report.Levels{AtTheMoney: jsonfloat.Value(e.VolatilityAt(e.Forward)), VarianceSwap: jsonfloat.Value(e.SwapVolatility())}
			}
		}
		points = append(points, p)
	}
	return points, ctx.Err()
}

// levels are missing where a maturity that nobody asked for cannot be priced.
func (pr Pricing) levels(ctx context.Context, e Estimate, days float64) report.Levels {
	levels := report.Levels{AtTheMoney: jsonfloat.Missing(), VarianceSwap: jsonfloat.Missing()}
	// A price at the money needs fewer paths than one in a wing.
	pr.pairs = pairsPerDraw / 8
	p, err := pr.pricers(e, option.Change{})
	if err != nil {
		return levels
	}
	if prices, err := pr.byStrike(ctx, p.draws, days, []float64{0}); err == nil {
		levels.AtTheMoney = jsonfloat.Value(option.Implied(0, option.Value{Price: stat.Mean(prices[0], nil)}) / math.Sqrt(days/daysPerYear))
		levels.VarianceSwap = swapVolatility(p.draws, days)
	}
	return levels
}
