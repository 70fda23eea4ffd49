package option

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/posterior"
)

// daysPerYear converts calendar days to years: ACT/365.
const daysPerYear = 365

// A Market is the underlying's price, with continuously compounded annual rates.
type Market struct{ Spot, Rate, Dividend float64 }

// A Quote is a put and a call at one strike.
type Quote struct {
	Strike, Put, Call float64
	// Error estimates the numerical error of either price.
	Error float64
	// Volatility is implied by the prices. Low and High bound the middle 95% of
	// the pricers' own. Each is NaN where [Implied] gives none.
	Volatility, Low, High float64
}

// Check says what is wrong with a maturity or strikes in this market, or returns nil.
func (m Market) Check(days float64, strikes []float64) error {
	switch {
	case !(m.Spot > 0 && m.Spot < math.MaxFloat32):
		return fmt.Errorf("the spot is %g: give a positive price", m.Spot)
	case !(math.Abs(m.Rate) < 1 && math.Abs(m.Dividend) < 1):
		return fmt.Errorf("the rate is %g and the dividend %g: give them as decimals a year, such as 0.03 for 3%%", m.Rate, m.Dividend)
	case !(days >= 0.01 && days <= 30*366):
		return fmt.Errorf("a maturity is %g days: choose between 0.01 days and 30 years", days)
	}
	for _, strike := range strikes {
		if !(strike >= m.Spot/1e4 && strike <= m.Spot*1e4) {
			return fmt.Errorf("a strike is %g and the spot %g: give both as positive prices in the same unit", strike, m.Spot)
		}
	}
	return nil
}

// Smile averages prices over equally likely pricers, at a maturity in calendar
// days. With a posterior's draws that is the posterior predictive smile. It uses
// up to the given threads; zero means every core.
func (m Market) Smile(ctx context.Context, pricers []Pricer, days float64, strikes []float64, threads int) ([]Quote, error) {
	if len(pricers) == 0 {
		return nil, errors.New("there are no pricers: give at least one")
	}
	if err := m.Check(days, strikes); err != nil {
		return nil, err
	}
	years := days / daysPerYear
	forward := m.Spot * math.Exp((m.Rate-m.Dividend)*years)
	logStrikes := make([]float64, len(strikes))
	for i, strike := range strikes {
		logStrikes[i] = math.Log(strike / forward)
	}
	values, errs := make([][]Value, len(pricers)), make([]error, len(pricers))
	err := parallel.For(ctx, threads, len(pricers), func(p int) { values[p], errs[p] = pricers[p].Values(years, logStrikes) })
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, fmt.Errorf("at %g days: %w", days, err)
	}
	quotes := make([]Quote, len(strikes))
	discount := math.Exp(-m.Rate * years)
	for i, k := range logStrikes {
		var mean Value
		prices := make([]float64, len(pricers))
		for p := range pricers {
			prices[p] = values[p][i].Price
			mean.Price += prices[p] / float64(len(pricers))
			mean.Error += values[p][i].Error / float64(len(pricers))
		}
		volatility := func(v Value) float64 { return Implied(k, v) / math.Sqrt(years) }
		band := posterior.Describe(posterior.Weigh(prices, nil))
		quotes[i] = Quote{
			Strike: strikes[i], Error: discount * forward * mean.Error,
			Put:        Vanilla{Market: m, Strike: strikes[i], Years: years}.PriceOf(mean.Price),
			Call:       Vanilla{Market: m, Call: true, Strike: strikes[i], Years: years}.PriceOf(mean.Price),
			Volatility: volatility(mean), Low: volatility(Value{Price: band.Q025}), High: volatility(Value{Price: band.Q975}),
		}
	}
	return quotes, nil
}
