package scenario

import (
	"context"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/quotes/riskneutral"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
)

// A QuoteFit is an estimate from the returns, and its fit to the quotes.
type QuoteFit struct {
	history Estimate
	// fit is nil for a model that Fourier inversion does not price.
	fit *riskneutral.Fit
}

// FitQuotes gives the pricing the market's forwards and its account of the quotes, and fits the estimate to them if it can.
func (pr *Pricing) FitQuotes(ctx context.Context, surface *quotes.Surface, history Estimate) (q QuoteFit, err error) {
	q.history, pr.Forwards, pr.surface, pr.history = history, nil, surface, history
	for _, e := range surface.Expiries {
		pr.Forwards = append(pr.Forwards, Forward{Days: e.Days, Price: e.Forward, Discount: e.Discount})
	}
	if history.median.dynamics != nil && riskneutral.Fits(history.median.dynamics) {
		if q.fit, err = riskneutral.To(ctx, surface, history.cases(), pr.Seed, pr.Threads); err != nil {
			return q, err
		}
	}
	market := &report.Market{
		Spot: surface.Spot, Style: string(surface.Style), IsGiven: len(history.draws) == 0, Read: surface.Read, InTheMoney: surface.InTheMoney, Dropped: surface.Dropped,
		Fitted: q.fit != nil, Figures: q.figures(), Remarks: append([]string{}, surface.Notes...),
	}
	for _, e := range surface.Expiries {
		points, err := pr.pointsOf(ctx, e, q)
		if err != nil {
			return q, err
		}
		market.AddExpiry(e, points)
	}
	pr.Quoted = market
	return q, nil
}

// Start is the estimate of the unchanged scenario.
func (q QuoteFit) Start() Estimate {
	if q.fit == nil {
		return q.history
	}
	return estimateOf(q.fit.Posterior)
}

// After is the estimate of a scenario in which the returns led to another posterior.
func (q QuoteFit) After(news Estimate) Estimate {
	if q.fit == nil {
		return news
	}
	after := estimateOf(q.fit.After(news.cases()))
	after.reading = news.reading
	return after
}

func (p point) asCase() riskneutral.Case {
	return riskneutral.Case{Dynamics: p.dynamics, State: p.state}
}

func (e Estimate) cases() riskneutral.Posterior {
	cases := riskneutral.Posterior{Centre: e.median.asCase()}
	for _, draw := range e.draws {
		cases.Draws = append(cases.Draws, draw.asCase())
	}
	return cases
}

func estimateOf(cases riskneutral.Posterior) Estimate {
	e := Given(cases.Centre.Dynamics, cases.Centre.State)
	for _, draw := range cases.Draws {
		e.draws = append(e.draws, point{dynamics: draw.Dynamics, state: draw.State})
	}
	return e
}

func (q QuoteFit) figures() []report.MarketFigure {
	figures := []report.MarketFigure{}
	if q.fit == nil {
		return figures
	}
	market := q.estimates(q.fit.Posterior)
	for i, history := range q.estimates(q.history.cases()) {
		f := q.fit.Figures(q.fit.Centre)[i]
		figures = append(figures, report.MarketFigure{Name: f.Name, Meaning: f.Meaning, IsShare: f.IsShare, History: history, Market: market[i]})
	}
	return figures
}

// estimates has each of the fit's figures under a posterior.
func (q QuoteFit) estimates(cases riskneutral.Posterior) (estimates []report.MarketEstimate) {
	for i, f := range q.fit.Figures(cases.Centre) {
		var values []float64
		for _, draw := range cases.Draws {
			values = append(values, q.fit.Figures(draw)[i].Value)
		}
		low, high := band(values)
		estimates = append(estimates, report.MarketEstimate{Value: f.Value, Low: low, High: high})
	}
	return estimates
}

// pointsOf sets the posterior's smile and the fitted one beside an expiry's quotes.
func (pr Pricing) pointsOf(ctx context.Context, e quotes.Expiry, q QuoteFit) ([]report.MarketPoint, error) {
	market := pr.MarketAt(e.Days)
	priced := e.Points
	// A simulation's time grows with the strikes.
	if q.fit == nil && pr.TotalVolatility == 0 && q.history.median.dynamics != nil {
		priced = e.Spread(report.ShownQuotes)
	}
	history, err := pr.pricers(q.history, option.Change{})
	if err != nil {
		return nil, err
	}
	fromHistory, err := market.Smile(ctx, history.draws, e.Days, strikesOf(priced), pr.Threads)
	if err != nil {
		return nil, err
	}
	var fitted []option.Quote
	if q.fit != nil {
		pricer, err := option.New(q.fit.Centre.Dynamics, q.fit.Centre.State, option.Simulation{})
		if err != nil {
			return nil, err
		}
		if fitted, err = market.Smile(ctx, []option.Pricer{pricer}, e.Days, strikesOf(e.Points), 1); err != nil {
			return nil, err
		}
	}
	var points []report.MarketPoint
	for _, p := range e.Points {
		points = append(points, report.NewMarketPoint(e.Days, p, quoteAt(fromHistory, p.Strike), quoteAt(fitted, p.Strike)))
	}
	return points, nil
}

func strikesOf(points []quotes.Point) (strikes []float64) {
	for _, p := range points {
		strikes = append(strikes, p.Strike)
	}
	return strikes
}

// quoteAt is NaN throughout for a strike that was not priced.
func quoteAt(smile []option.Quote, strike float64) option.Quote {
	if i := slices.IndexFunc(smile, func(q option.Quote) bool { return q.Strike == strike }); i >= 0 {
		return smile[i]
	}
	none := math.NaN()
	return option.Quote{Strike: strike, Put: none, Call: none, Volatility: none, Low: none, High: none}
}
