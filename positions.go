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

// A Position is a holding of one option, or a hedge.
type Position struct {
	// Call is false for a put.
	Call bool
	// Underlying makes it a holding of the underlying, and Future one of a future on that. Neither has a strike.
	Underlying, Future bool
	// Strike is in the spot's unit.
	Strike float64
	// Quantity is negative for a short position.
	Quantity float64
	// Multiplier is the units of the underlying in one contract. Zero means 1.
	Multiplier float64
	// Expiry is the last day of an option or a future. If it is zero, that has Days calendar days left.
	Expiry time.Time
	Days   float64
	// Style, if empty, is that of the options, or else the usual one of a listed option's symbol, or else European.
	Style Style

	// read is the position as it was in its file, if it is from one.
	read book.Position
	file *book.File
}

func (p Position) inBook() book.Position {
	held := p.read
	held.Strike, held.Quantity, held.Multiplier, held.Expiry, held.Days, held.Style = p.Strike, p.Quantity, cmp.Or(p.Multiplier, 1), p.Expiry, p.Days, p.Style
	switch {
	case p.Future:
		held.Type = book.Future
	case p.Underlying:
		held.Type = book.Underlying
	case p.Call:
		held.Type = book.Call
	default:
		held.Type = book.Put
	}
	return held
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
	Greeks
	// Positions are those that have not expired, in their order.
	Positions []PositionValue
}

// A PositionValue is one position in one scenario.
type PositionValue struct {
	Value, Change float64
	Greeks
}

// Greeks has Delta and Gamma, the first and the second derivative of a value in the spot. Vega is
// its change for a point more of every implied volatility, and Theta for a calendar day that passes.
type Greeks = report.Greeks

// A Rung has a book's Change after a SpotMove and a VolShift, which are as in [Scenario].
type Rung = report.Rung

// ReadPositions reads a book from delimited text or an .xlsx workbook with the columns type, strike, expiry and quantity,
// or symbol and quantity. Of the options it follows Where, DateOrder, Decimal, Sheet and Encoding. See docs/scenarios.md.
func ReadPositions(r io.Reader, o series.Options) ([]Position, error) {
	file, err := book.Read(r, o)
	if err != nil {
		return nil, badInput(err)
	}
	var positions []Position
	for _, p := range file.Positions {
		positions = append(positions, Position{
			Call: p.Type == book.Call, Underlying: p.Type == book.Underlying, Future: p.Type == book.Future,
			Strike: p.Strike, Quantity: p.Quantity, Multiplier: p.Multiplier, Expiry: p.Expiry, Days: p.Days, Style: p.Style, read: p, file: &file,
		})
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

// A heldBook is a book on one date.
type heldBook struct {
	alive, expired []book.Position
	// date is zero if there is none.
	date        time.Time
	skippedRows int
}

// bookOn checks the positions against a spot and a date, which if zero is that of any quotes, and counts their days.
func (c *call) bookOn(o SmileOptions, date time.Time, spot float64) (held heldBook, err error) {
	if len(o.Positions) == 0 {
		return held, nil
	}
	var positions []book.Position
	for _, p := range o.Positions {
		positions = append(positions, p.inBook())
	}
	file, style := cmp.Or(o.Positions[0].file, &book.File{}), o.Style
	if s := o.surface; s != nil {
		date = cmp.Or(date, s.Date)
		if s.Underlying != "" && file.Underlying != "" && s.Underlying != file.Underlying {
			return held, badInput(fmt.Errorf("the book is on %.40q, but the quotes on %.40q: give the chain of the book's underlying", file.Underlying, s.Underlying))
		}
		if s.Style == American { // European may be only the default, and then a symbol says more.
			style = cmp.Or(style, American)
		}
	}
	held.date, held.skippedRows = date, file.Skipped
	if held.alive, held.expired, err = book.On(positions, date, style); err != nil {
		return held, badInput(fmt.Errorf("--positions: %w", err))
	}
	warnings, err := book.CheckSpot(held.alive, spot, o.hasNoSpot)
	if err != nil {
		return held, badInput(fmt.Errorf("--positions: %w", err))
	}
	if held.expired != nil {
		warnings = append(warnings, fmt.Sprintf("%v has expired, and is left out of the book (%d in all)", held.expired[0], len(held.expired)))
	}
	c.keep(warnings...)
	return held, nil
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
func (c *call) revalue(ctx context.Context, pricing scenario.Pricing, held heldBook, scenarios []scenario.Scenario) (*report.Book, error) {
	if held.alive == nil {
		return nil, nil
	}
	if pricing.TotalVolatility > 0 {
		c.keep("the book is valued with the total volatility held, so it misses the rise of volatility that a shock brings: leave out --total-vol")
	}
	valued, err := pricing.Revalue(ctx, held.alive, scenarios)
	if err != nil {
		return nil, badInput(err)
	}
	valued.Expired, valued.Skipped = len(held.expired), held.skippedRows
	if !held.date.IsZero() {
		valued.Date = held.date.Format(time.DateOnly)
	}
	return valued, nil
}

func revaluationsOf(b *report.Book) (all []Revaluation) {
	if b == nil {
		return nil
	}
	for _, s := range b.Scenarios {
		r := Revaluation{Scenario: s.Name, Spot: s.Spot, Value: s.Value, Change: s.Change, Low: float64(s.ChangeLow), High: float64(s.ChangeHigh), Greeks: s.Greeks}
		for _, w := range s.Positions {
			r.Positions = append(r.Positions, PositionValue{w.Value, w.Change, w.Greeks})
		}
		all = append(all, r)
	}
	return all
}
