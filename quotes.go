package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/option"
	"github.com/jumpvol/jumpvol/series"
)

// Quotes are an option chain, for [SmileOptions]. See docs/quotes.md.
type Quotes struct {
	// Source names the chain in titles and errors.
	Source string
	// Rate and Dividend, unless nil, replace what put-call parity implies. So do
	// those of the options' Market, unless they are zero.
	Rate, Dividend *float64

	chain *quotes.Chain
}

// ReadQuotes reads a file of option prices, or for the name "-" the reader stdin, which may
// otherwise be nil. Of the options it follows Where, DateOrder, Decimal, Sheet and Encoding.
func ReadQuotes(name string, stdin io.Reader, o series.Options) (*Quotes, error) {
	q, from := &Quotes{Source: "standard input"}, stdin
	if name != "-" || stdin == nil {
		file, err := os.Open(name)
		if err != nil {
			return nil, badInput(fmt.Errorf("--quotes: %w: give the path of a CSV or .xlsx file, or - for standard input", err))
		}
		defer file.Close() //nolint:errcheck // Nothing was written.
		q.Source, from = name, file
	}
	var err error
	if q.chain, err = quotes.Read(from, o); err != nil {
		return nil, q.inputError(err)
	}
	return q, nil
}

func (q *Quotes) inputError(err error) error {
	return badInput(fmt.Errorf("--quotes %s: %w", q.Source, err))
}

// withQuotes values the options' chain, if there is one, on the run's day. The spot and the
// maturities are then the chain's unless they were given. The run is nil for given parameters.
func (o SmileOptions) withQuotes(run *runstore.Run) (SmileOptions, error) {
	q := o.Quotes
	if q == nil {
		return o, nil
	}
	v, err := o.valuation(run)
	if err != nil {
		return o, badInput(err)
	}
	if o.surface, err = q.chain.Surface(v); err != nil {
		return o, q.inputError(err)
	}
	o.Market.Spot = o.surface.Spot
	if len(o.Days) == 0 {
		for _, e := range o.surface.Expiries {
			o.Days = append(o.Days, e.Days)
		}
	}
	return o, nil
}

func (o SmileOptions) valuation(run *runstore.Run) (quotes.Valuation, error) {
	v := quotes.Valuation{Spot: o.Market.Spot, Rate: o.Quotes.Rate, Dividend: o.Quotes.Dividend, Style: o.Style, Threads: o.Threads}
	if v.Rate == nil && o.Market.Rate != 0 {
		v.Rate = &o.Market.Rate
	}
	if v.Dividend == nil && o.Market.Dividend != 0 {
		v.Dividend = &o.Market.Dividend
	}
	if len(o.Days) == 1 {
		v.Days = o.Days[0]
	}
	// What was left out is for the chain to say, so any sound value stands in for it here.
	given := option.Market{Spot: cmp.Or(v.Spot, 1)}
	if v.Rate != nil {
		given.Rate = *v.Rate
	}
	if v.Dividend != nil {
		given.Dividend = *v.Dividend
	}
	if err := cmp.Or(o.Style.Check(), given.Check(cmp.Or(v.Days, 1), nil)); err != nil {
		return v, err
	}
	switch {
	case o.Quotes.chain == nil:
		return v, errors.New("the quotes are empty: get them from ReadQuotes")
	case len(o.Dates) > 1:
		return v, errors.New("--quotes are of one day: give --dates that day alone")
	case run == nil:
		return v, nil
	}
	days, err := run.DaysOf(o.Dates)
	if err != nil {
		return v, fmt.Errorf("--dates: %w", err)
	}
	v.Date = dateOf(run, days[0])
	v.Close = run.Data.LastPrice * math.Exp(-floats.Sum(run.Series.Returns[days[0]+1:]))
	return v, nil
}

// fromMarket sets the quotes beside the unchanged estimate. It gives the estimates from which
// scenarios then start: the fitted ones, if the model can be fitted.
func (c *call) fromMarket(ctx context.Context, pricing *scenario.Pricing, o SmileOptions, estimateAfter estimator) (estimator, error) {
	if o.surface == nil {
		return estimateAfter, nil
	}
	history, _, err := estimateAfter(nil)
	if err != nil {
		return nil, err
	}
	quoteFit, err := pricing.FitQuotes(ctx, o.surface, history)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), o.Quotes.inputError(err))
	}
	pricing.Quoted.Source = o.Quotes.Source
	if !o.surface.Date.IsZero() {
		pricing.Quoted.Date = o.surface.Date.Format(time.DateOnly)
	}
	c.keep(o.surface.Warnings...)
	c.keep(pricing.Quoted.Warnings()...)
	return func(shock *float64) (scenario.Estimate, *scenario.Estimate, error) {
		if shock == nil {
			return quoteFit.Start(), nil, nil
		}
		shocked, before, err := estimateAfter(shock)
		if err != nil {
			return shocked, nil, err
		}
		if before != nil {
			before = new(quoteFit.After(*before))
		}
		return quoteFit.After(shocked), before, nil
	}, nil
}
