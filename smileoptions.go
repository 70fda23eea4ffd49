package jumpvol

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/option"
)

// A Style says when an option may be exercised.
type Style = contract.Style

// The styles.
const (
	European = contract.European
	American = contract.American
)

// SmileOptions tune [Run.Smile] and [GivenSmile]. See docs/options.md.
type SmileOptions struct {
	Options
	// Market has a spot of 100 by default.
	Market option.Market
	// Days are calendar days to maturity. None means 14.
	Days []float64
	// Strikes are in the spot's unit. None means round ones from 80% to 110% of it.
	Strikes []float64
	// TotalVolatility, unless zero, is the annual one that logsvj holds (--total-vol).
	TotalVolatility float64
	// DayVolatility names the default, in which logsvj holds no total (--day-vol). It does not go with TotalVolatility.
	DayVolatility bool
	// Change is a what-if. Each scenario is priced without it and with it.
	Change option.Change
	// SpotMove, VolShift and DaysPass are as in [Scenario], and act together with Change.
	SpotMove, VolShift, DaysPass float64
	// Scenarios are priced on each date, after those that the other options make. See [ReadScenarios].
	Scenarios []Scenario
	// Positions are revalued in each scenario of the latest date. See [ReadPositions].
	Positions []Position
	// Ladder asks for the book's change over a grid of moves of the spot and shifts of volatility.
	Ladder bool
	// Style, unless empty, is that of the quotes and positions that do not say theirs.
	Style Style

	// Dates are days of a learn run, each a scenario, such as "1987-10-19". None means the last.
	Dates []string
	// Shocks are log returns. Each is a scenario in which it comes next, and is learnt from.
	Shocks []float64
	// Draws counts the posterior draws to average over. Zero means 200.
	Draws int

	// Quotes, unless nil, are shown beside the model, which is fitted to them if it can be. Scenarios then
	// start from that fit. The spot, the rates and the maturities are the quotes' unless they are given.
	Quotes *Quotes
	// surface is the quotes on the day that is priced.
	surface *quotes.Surface
	// hasNoSpot says that the spot is the default one.
	hasNoSpot bool
}

// complete fills in the market's defaults, and checks the options.
func (o SmileOptions) complete() (SmileOptions, error) {
	if o.Market.Spot == 0 {
		o.Market.Spot, o.hasNoSpot = limits.Spot, true
	}
	if len(o.Days) == 0 {
		o.Days = []float64{limits.SmileDays}
	}
	return o, badInput(o.check())
}

func (o SmileOptions) check() error {
	const maxPrices = 100_000
	for _, days := range o.Days {
		if err := o.Market.Check(days, o.Strikes); err != nil {
			return err
		}
	}
	for _, shock := range o.Shocks {
		if err := (Scenario{Shock: &shock}).checkValues(); err != nil {
			return err
		}
	}
	if err := cmp.Or(o.Style.Check(), o.whatIf(nil).checkValues(), checkScenarios(o.whatIfs())); err != nil {
		return err
	}
	switch total := o.TotalVolatility; {
	case !(total >= 0 && total < 5):
		return errVolatilityRange
	case (o.Ladder || o.DaysPass != 0) && len(o.Positions) == 0:
		return errors.New("--ladder and --days-pass change only a book: give one with --positions")
	case total > 0 && o.DayVolatility:
		return errors.New("--total-vol holds the volatility, and --day-vol takes the day's own: keep one")
	case len(o.Days)*len(o.Strikes) > maxPrices || o.Draws < 0 || o.Draws > limits.MaxAveragedDraws:
		return fmt.Errorf("there can be at most %d prices in a scenario, and --draws must lie between 1 and %d", maxPrices, limits.MaxAveragedDraws)
	}
	return nil
}
