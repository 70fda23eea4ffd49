package jumpvol

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/internal/book"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// A Position is a holding of one European option.
type Position struct {
	// Call is false for a put.
	Call bool
	// Strike is in the spot's unit.
	Strike float64
	// Quantity is negative for a short position.
	Quantity float64
	// Multiplier is the units of the underlying in one option. Zero means 1.
	Multiplier float64
	// Expiry is the option's last day. If it is zero, the option has Days calendar days left.
	Expiry time.Time
	Days   float64

	line int
}

// A Revaluation is the book in one scenario.
type Revaluation struct {
	Scenario string
	// Spot is the price of the underlying after the scenario's shock and move.
	Spot float64
	// Value is the posterior mean, and Change is that less the unchanged scenario's.
	Value, Change float64
	// Low and High bound the middle 95% of the draws' own changes. They are NaN for given parameters.
	Low, High float64
}

// ReadPositions reads a book from delimited text or an .xlsx workbook with the columns type, strike,
// expiry and quantity. Of the options it follows Where, DateOrder, Decimal, Sheet and Encoding. See docs/scenarios.md.
func ReadPositions(r io.Reader, o series.Options) ([]Position, error) {
	read, err := book.Read(r, o)
	if err != nil {
		return nil, badInput(err)
	}
	var positions []Position
	for _, p := range read {
		if !(p.Multiplier > 0) {
			return nil, badInput(fmt.Errorf("%v has a multiplier of %g: give a positive one", p, p.Multiplier))
		}
		positions = append(positions, Position{Call: p.Call, Strike: p.Strike, Quantity: p.Quantity, Multiplier: p.Multiplier, Expiry: p.Expiry, Days: p.Days, line: p.Line})
	}
	return positions, nil
}

// dateOf is zero in a run without dates.
func dateOf(run *runstore.Run, day int) time.Time {
	if run.Series.Dates == nil {
		return time.Time{}
	}
	return run.Series.Dates[day]
}

// bookOn checks the positions against a date and a spot, and counts their days.
func (c *call) bookOn(o SmileOptions, date time.Time, spot float64) ([]book.Position, error) {
	if len(o.Positions) == 0 {
		return nil, nil
	}
	var positions []book.Position
	for _, p := range o.Positions {
		positions = append(positions, book.Position{
			Call: p.Call, Strike: p.Strike, Quantity: p.Quantity, Multiplier: cmp.Or(p.Multiplier, 1), Expiry: p.Expiry, Days: p.Days, Line: p.line,
		})
	}
	positions, err := book.On(positions, date)
	if err != nil {
		return nil, badInput(fmt.Errorf("--positions: %w", err))
	}
	warnings, err := book.CheckSpot(positions, spot, o.hasNoSpot)
	if err != nil {
		return nil, badInput(fmt.Errorf("--positions: %w", err))
	}
	c.keep(warnings...)
	return positions, nil
}

// checkBook refuses a book before a report starts, which would otherwise go on without its smiles.
func (c *call) checkBook(run *runstore.Run, o SmileOptions) error {
	days, err := run.DaysOf(o.Dates)
	if err == nil {
		_, err = c.apart().bookOn(o, dateOf(run, slices.Max(days)), o.Market.Spot)
	}
	return badInput(err)
}

// revalue values a book in the scenarios of one date. It gives nil for no positions.
func (c *call) revalue(ctx context.Context, pricing scenario.Pricing, positions []book.Position, scenarios []scenario.Scenario) (*report.Book, error) {
	if len(positions) == 0 {
		return nil, nil
	}
	if pricing.TotalVolatility > 0 {
		c.keep("the book is valued with the total volatility held, so it misses the rise of volatility that a shock brings: use --day-vol")
	}
	valued, err := pricing.Revalue(ctx, positions, scenarios)
	return valued, badInput(err)
}

func revaluationsOf(b *report.Book) (all []Revaluation) {
	if b == nil {
		return nil
	}
	for _, s := range b.Scenarios {
		all = append(all, Revaluation{
			Scenario: s.Name, Spot: s.Spot, Value: s.Value, Change: s.Change, Low: float64(s.ChangeLow), High: float64(s.ChangeHigh),
		})
	}
	return all
}
