package scenario

import (
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/book"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
	"github.com/jumpvol/jumpvol/posterior"
)

var still = move{spotFactor: 1}

func (s Scenario) move() move { return move{s.spotFactor(), s.VolShift, s.DaysPass} }

// Revalue values a book in the scenarios of one date, of which the first is the unchanged one.
func (pr Pricing) Revalue(ctx context.Context, positions []book.Position, scenarios []Scenario) (*report.Book, error) {
	b := &report.Book{Date: scenarios[0].Date}
	today, err := pr.pricers(scenarios[0].Estimate, option.Change{})
	if err != nil {
		return nil, err
	}
	holdings, err := pr.tieToQuotes(ctx, today.draws, positions, b)
	if err != nil {
		return nil, fmt.Errorf("the book: %w", err)
	}
	var unchanged valuation
	for i, s := range scenarios {
		after, greeks, err := pr.withGreeks(ctx, holdings, s)
		if i == 0 {
			unchanged = after
		}
		paired := unchanged
		if err == nil && s.Before != nil && len(s.Before.draws) == len(s.Estimate.draws) {
			paired, err = pr.valuationOf(ctx, holdings, *s.Before)
		}
		if err != nil {
			return nil, fmt.Errorf("the book, in the scenario %q: %w", s.Name, err)
		}
		worths := make([]report.Worth, len(after))
		for k := range worths {
			worths[k] = worthOf(after[k], unchanged[k], paired[k])
			worths[k].Greeks = greeks[k]
		}
		total := len(positions)
		b.Scenarios = append(b.Scenarios, report.BookScenario{
			Name: s.Name, Label: s.Label, Spot: pr.Market.Spot * s.spotFactor(), Worth: worths[total], Positions: worths[:total],
		})
	}
	if pr.Ladder {
		b.Ladder, err = pr.ladder(ctx, today.draws, holdings, b.Scenarios[0].Value)
	}
	return b, err
}

// tieToQuotes makes each quoted position start from its quote, and describes the positions in the book.
func (pr Pricing) tieToQuotes(ctx context.Context, pricers []option.Pricer, positions []book.Position, b *report.Book) ([]holding, error) {
	holdings := make([]holding, len(positions))
	for k, p := range positions {
		holdings[k].Position = p
	}
	values, err := pr.values(ctx, pricers, holdings, []move{still})
	if err != nil {
		return nil, err
	}
	for k, own := range values[0] {
		h := &holdings[k]
		described := report.Position{
			Type: string(h.Type), Strike: h.Strike, Days: h.Days, Quantity: h.Quantity, Multiplier: h.Multiplier, Style: string(h.Style),
			ModelPrice: own.mean, Quote: jsonfloat.Missing(), Gap: jsonfloat.Missing(), Extrapolated: pr.isBeyondQuotes(h.DaysLeft()),
		}
		if !h.Expiry.IsZero() {
			described.Expiry = h.Expiry.Format(time.DateOnly)
		}
		if pr.surface != nil && h.Type.IsOption() {
			if quote, volatility, found := pr.surface.Find(h.Type == book.Call, h.Strike, h.DaysLeft()); found {
				h.tieTo(pr.vanillaOf(*h, still), own, quote, volatility, h.Style != pr.surface.Style)
				described.Quote, described.Gap = jsonfloat.Value(quote), jsonfloat.Value(quote-own.mean)
			}
		}
		b.Positions = append(b.Positions, described)
	}
	return holdings, nil
}

// tieTo takes the market's volatility at the strike, which may be NaN. A quote of the other style lends only that.
func (h *holding) tieTo(v option.Vanilla, own value, quote, volatility float64, isOtherStyle bool) {
	if !math.IsNaN(volatility) {
		h.spread = volatility - own.volatility
	}
	if atModel := []float64{option.BlackScholes(v.LogStrike(), own.volatility*math.Sqrt(v.Years))}; !isOtherStyle {
		h.rest = quote - h.valueOf(v, still, atModel, option.BlackScholes(0, own.volatility*math.Sqrt(v.Years))).mean
	}
}

// A valuation has each position's value in each draw, and then the whole book's.
type valuation [][]float64

func (h holding) units() float64 { return h.Quantity * h.Multiplier }

func totalled(holdings []holding, values []value) (v valuation) {
	total := make([]float64, len(values[0].draws))
	for k, h := range holdings {
		v = append(v, floats.ScaleTo(make([]float64, len(total)), h.units(), values[k].draws))
		floats.Add(total, v[k])
	}
	return append(v, total)
}

func (pr Pricing) valuationOf(ctx context.Context, holdings []holding, e Estimate) (valuation, error) {
	p, err := pr.pricers(e, option.Change{})
	if err != nil {
		return nil, err
	}
	values, err := pr.values(ctx, p.draws, holdings, []move{still})
	if err != nil {
		return nil, err
	}
	return totalled(holdings, values[0]), nil
}

// withGreeks values a book in a scenario, and by small further moves finds the Greeks of each position and then of all.
func (pr Pricing) withGreeks(ctx context.Context, holdings []holding, s Scenario) (valuation, []report.Greeks, error) {
	const spotStep, volStep, dayStep, point = 2e-4, 1e-4, 2e-3, 0.01
	p, err := pr.pricers(s.Estimate, s.Change)
	if err != nil {
		return nil, nil, err
	}
	here := s.move()
	up, down, dearer, cheaper, later := here, here, here, here, here
	up.spotFactor, down.spotFactor = here.spotFactor*(1+spotStep), here.spotFactor*(1-spotStep)
	dearer.volShift, cheaper.volShift = here.volShift+volStep, here.volShift-volStep
	later.days += dayStep
	values, err := pr.values(ctx, p.draws, holdings, []move{here, up, down, dearer, cheaper, later})
	if err != nil {
		return nil, nil, err
	}
	step := spotStep * pr.Market.Spot * here.spotFactor
	greeks := make([]report.Greeks, len(holdings)+1)
	for k, h := range holdings {
		gain := func(m int) float64 { return h.units() * (values[m][k].mean - values[0][k].mean) }
		g := report.Greeks{Delta: (gain(1) - gain(2)) / (2 * step)}
		if h.Type.IsOption() && h.DaysLeft()-here.days > leastDays {
			g.Gamma, g.Vega = (gain(1)+gain(2))/(step*step), point*(gain(3)-gain(4))/(2*volStep)
		}
		g.Theta = gain(5) / dayStep
		total := &greeks[len(holdings)]
		greeks[k], *total = g, report.Greeks{Delta: total.Delta + g.Delta, Gamma: total.Gamma + g.Gamma, Vega: total.Vega + g.Vega, Theta: total.Theta + g.Theta}
	}
	return totalled(holdings, values[0]), greeks, nil
}

// ladder has the book's change at each pair of a move of the spot and a shift of volatility.
func (pr Pricing) ladder(ctx context.Context, pricers []option.Pricer, holdings []holding, unchanged float64) (rungs []report.Rung, _ error) {
	var moves []move
	for _, spotMove := range report.LadderSpotMoves() {
		for _, volShift := range report.LadderVolShifts() {
			moves, rungs = append(moves, move{spotFactor: 1 + spotMove, volShift: volShift}), append(rungs, report.Rung{SpotMove: spotMove, VolShift: volShift})
		}
	}
	values, err := pr.values(ctx, pricers, holdings, moves)
	if err != nil {
		return nil, fmt.Errorf("the book's ladder: %w", err)
	}
	for m := range rungs {
		rungs[m].Change = stat.Mean(totalled(holdings, values[m])[len(holdings)], nil) - unchanged
	}
	return rungs, nil
}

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
