// Package book reads a book of European options, and checks it against a date and a spot.
package book

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jumpvol/jumpvol/option"
)

// A Position is a holding of one option. It has either an expiry or days.
type Position struct {
	Call                         bool
	Strike, Quantity, Multiplier float64
	Expiry                       time.Time
	Days                         float64
	// Line is zero if the position is not from a file.
	Line int
}

// Type is "call" or "put".
func (p Position) Type() string {
	if p.Call {
		return "call"
	}
	return "put"
}

func (p Position) String() string {
	if p.Line == 0 {
		return fmt.Sprintf("the %s at %g", p.Type(), p.Strike)
	}
	return fmt.Sprintf("the %s at %g on line %d", p.Type(), p.Strike, p.Line)
}

// On returns the positions with their days counted from a date, which is zero if there is none.
func On(positions []Position, date time.Time) ([]Position, error) {
	var dated []Position
	for _, p := range positions {
		if err := p.countDays(date); err != nil {
			return nil, fmt.Errorf("%v %w", p, err)
		}
		if size := p.Quantity * p.Multiplier; !(math.Abs(size) < 1e18 && p.Multiplier > 0) {
			return nil, fmt.Errorf("%v has a quantity of %g and a multiplier of %g: give finite numbers, and a positive multiplier", p, p.Quantity, p.Multiplier)
		}
		dated = append(dated, p)
	}
	return dated, nil
}

func (p *Position) countDays(date time.Time) error {
	switch {
	case p.Expiry.IsZero() && !(p.Days > 0):
		return fmt.Errorf("has %g days left, so it has expired: take it out of the book", p.Days)
	case p.Expiry.IsZero():
		return nil
	case p.Days != 0:
		return errors.New("has both an expiry and days: keep one")
	case date.IsZero():
		return errors.New("expires on a date, but there is no date to count from: give its expiry in days, or use a run with dates")
	}
	year, month, day := p.Expiry.Date()
	p.Days = time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Sub(date).Hours() / 24
	if p.Days <= 0 {
		return fmt.Errorf("expired on %s, and the book is valued at the close of %s: take it out of the book, or choose an earlier day with --dates",
			p.Expiry.Format(time.DateOnly), date.Format(time.DateOnly))
	}
	return nil
}

// CheckSpot refuses strikes that seem to be in another unit than the spot, and warns
// where that is in doubt. The positions are those that [On] gave.
func CheckSpot(positions []Position, spot float64, isDefault bool) (warnings []string, err error) {
	// A strike is near the spot, or in its unit, within these factors.
	const near, sameUnit = 2, 10
	someNear := false
	for _, p := range positions {
		if !(p.Strike > 0) {
			return nil, fmt.Errorf("%v needs a positive strike", p)
		}
		factor := max(p.Strike/spot, spot/p.Strike)
		switch {
		case isDefault && factor > near:
			return nil, fmt.Errorf("%v is far from the default spot of %g: give the price of the underlying with --spot", p, spot)
		case factor > sameUnit:
			return nil, fmt.Errorf("%v is far from the spot of %g: give the strikes and --spot in the same unit", p, spot)
		}
		if err := (option.Market{Spot: spot}).Check(p.Days, nil); err != nil {
			return nil, fmt.Errorf("%v: %w", p, err)
		}
		someNear = someNear || factor <= near
	}
	switch {
	case isDefault:
		warnings = append(warnings, fmt.Sprintf("the book is valued at the default spot of %g. Unless its strikes are in percent of the spot, give --spot", spot))
	case !someNear:
		warnings = append(warnings, fmt.Sprintf("no strike of the book is within a factor of %d of the spot of %g: check that both are in the same unit", near, spot))
	}
	return warnings, nil
}
