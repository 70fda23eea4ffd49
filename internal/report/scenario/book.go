package scenario

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/book"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/posterior"
)

// Revalue values a book in the scenarios of one date, of which the first is the unchanged one. No time passes in a scenario.
func (pr Pricing) Revalue(ctx context.Context, positions []book.Position, scenarios []Scenario) (*report.Book, error) {
	b := &report.Book{Date: scenarios[0].Date}
	for _, p := range positions {
		held := report.Position{Type: p.Type(), Strike: p.Strike, Days: p.Days, Quantity: p.Quantity, Multiplier: p.Multiplier}
		if !p.Expiry.IsZero() {
			held.Expiry = p.Expiry.Format(time.DateOnly)
		}
		b.Positions = append(b.Positions, held)
	}
	var unchanged valuation
	for i, s := range scenarios {
		after, err := pr.value(ctx, positions, s)
		if i == 0 {
			unchanged = after
		}
		paired := unchanged
		if err == nil && s.Before != nil && len(s.Before.draws) == len(s.Estimate.draws) {
			paired, err = pr.value(ctx, positions, Scenario{Estimate: *s.Before})
		}
		if err != nil {
			return nil, fmt.Errorf("the book, in the scenario %q: %w", s.Name, err)
		}
		total := len(positions)
		valued := report.BookScenario{
			Name: s.Name, Label: s.Label, Spot: pr.Market.Spot * s.spotFactor(), Worth: worthOf(after[total], unchanged[total], paired[total]),
		}
		for k := range positions {
			valued.Positions = append(valued.Positions, worthOf(after[k], unchanged[k], paired[k]))
		}
		b.Scenarios = append(b.Scenarios, valued)
	}
	return b, nil
}

// A valuation has each position's value in each draw, and then the whole book's.
type valuation [][]float64

// worthOf takes the band of the change draw by draw, against the paired values. After a shock those
// are the same draws before it, whose mean differs from the unchanged one by what the shock has
// taught of the parameters. That is part of the change, and so is added to every draw's.
func worthOf(after, unchanged, paired []float64) report.Worth {
	w := report.Worth{Value: stat.Mean(after, nil)}
	w.Change = w.Value - stat.Mean(unchanged, nil)
	learnt := stat.Mean(paired, nil) - stat.Mean(unchanged, nil)
	changes := make([]float64, len(after))
	for i := range after {
		changes[i] = after[i] - paired[i%len(paired)] + learnt // The counts differ only if draws were left out.
	}
	w.ValueLow, w.ValueHigh = band(after)
	w.ChangeLow, w.ChangeHigh = band(changes)
	return w
}

func band(draws []float64) (low, high jsonfloat.Value) {
	if len(draws) < 2 {
		return jsonfloat.Missing(), jsonfloat.Missing()
	}
	m := posterior.Describe(posterior.Weigh(draws, nil))
	return jsonfloat.Value(m.Q025), jsonfloat.Value(m.Q975)
}

func (pr Pricing) value(ctx context.Context, positions []book.Position, s Scenario) (valuation, error) {
	p, err := pr.pricers(s.Estimate, s.Change)
	if err != nil {
		return nil, err
	}
	v := make(valuation, len(positions)+1)
	for k := range v {
		v[k] = make([]float64, len(p.draws))
	}
	for _, group := range byMaturity(positions) {
		days := positions[group[0]].Days
		market, years := pr.MarketAt(days), days/daysPerYear
		forward := market.Spot * s.spotFactor() * math.Exp((market.Rate-market.Dividend)*years)
		discount := math.Exp(-market.Rate * years)
		var logStrikes []float64
		for _, k := range group {
			logStrikes = append(logStrikes, math.Log(positions[k].Strike/forward))
		}
		errs := make([]error, len(p.draws))
		err := parallel.For(ctx, pr.Threads, len(p.draws), func(draw int) {
			values, err := p.draws[draw].Values(years, logStrikes)
			if err != nil {
				errs[draw] = err
				return
			}
			for i, k := range group {
				price := discount * (forward*values[i].Price + intrinsic(positions[k], forward))
				v[k][draw] = positions[k].Quantity * positions[k].Multiplier * price
			}
		})
		if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
			return nil, fmt.Errorf("at %g days: %w", days, err)
		}
	}
	total := v[len(positions)]
	for k, position := range positions {
		if !jsonfloat.Value(floats.Sum(v[k])).Exists() {
			return nil, fmt.Errorf("%v has no finite price: check its strike and expiry", position)
		}
		floats.Add(total, v[k])
	}
	return v, nil
}

func intrinsic(p book.Position, forward float64) float64 {
	if p.Call {
		return max(forward-p.Strike, 0)
	}
	return max(p.Strike-forward, 0)
}

// byMaturity groups the positions' indices, since one transform prices all strikes of a maturity.
func byMaturity(positions []book.Position) (groups [][]int) {
	for k, p := range positions {
		g := slices.IndexFunc(groups, func(group []int) bool { return positions[group[0]].Days == p.Days })
		if g < 0 {
			g = len(groups)
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], k)
	}
	return groups
}
