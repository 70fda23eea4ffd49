// Package book reads a book of options and hedges, and checks it against a date and a spot.
package book

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/option"
)

// A Type is what a position holds.
type Type string

// The types.
const (
	Put        Type = "put"
	Call       Type = "call"
	Underlying Type = "underlying"
	Future     Type = "future"
)

// IsOption is true of a put and a call.
func (t Type) IsOption() bool { return t == Put || t == Call }

// A Position is a holding of one contract. An option has either an expiry or days, and a future may.
type Position struct {
	Type                         Type
	Strike, Quantity, Multiplier float64
	Expiry                       time.Time
	Days                         float64
	// Style is empty if the book does not say. Listed is then the usual one of its symbol, if it has one.
	Style, Listed contract.Style
	// Morning says that it ends at the open of its last day.
	Morning bool
	// Line is zero if the position is not from a file.
	Line int
}

// DaysLeft is Days, less the last day's session if the position ends before that.
func (p Position) DaysLeft() float64 {
	if p.Morning {
		return p.Days - contract.Session
	}
	return p.Days
}

func (p Position) String() string {
	text := "the " + string(p.Type)
	if p.Type.IsOption() {
		text += fmt.Sprintf(" at %g", p.Strike)
	}
	if p.Line > 0 {
		text += fmt.Sprint(" on line ", p.Line)
	}
	return text
}

// On returns the positions that are alive at the close of a date, with their days counted and their style settled, and
// then those that have expired. The date is zero if there is none. The style, unless empty, is for options that have none.
func On(positions []Position, date time.Time, style contract.Style) (alive, expired []Position, _ error) {
	for _, p := range positions {
		hasExpiry := p.Type.IsOption() || p.Type == Future && (p.Days != 0 || !p.Expiry.IsZero())
		if err := cmp.Or(p.Style.Check(), p.countDays(date)); err != nil {
			return nil, nil, fmt.Errorf("%v: %w", p, err)
		}
		if size := p.Quantity * p.Multiplier; !(math.Abs(size) < 1e18 && p.Multiplier > 0) {
			return nil, nil, fmt.Errorf("%v has a quantity of %g and a multiplier of %g: give finite numbers, and a positive multiplier", p, p.Quantity, p.Multiplier)
		}
		if p.Type.IsOption() {
			p.Style = cmp.Or(p.Style, style, p.Listed, contract.European)
		}
		if hasExpiry && p.DaysLeft() <= 0 {
			expired = append(expired, p)
		} else {
			alive = append(alive, p)
		}
	}
	if alive == nil && expired[0].Expiry.IsZero() {
		return nil, nil, fmt.Errorf("no position is left, as %v has %g days to go: give each its expiry", expired[0], expired[0].Days)
	}
	if alive == nil {
		return nil, nil, fmt.Errorf("no position is left, as %v expired on %s, and the book is valued at the close of %s: choose an earlier day with --dates, or a later book",
			expired[0], expired[0].Expiry.Format(time.DateOnly), date.Format(time.DateOnly))
	}
	return alive, expired, nil
}

func (p *Position) countDays(date time.Time) error {
	switch {
	case p.Type == Underlying:
		p.Expiry, p.Days, p.Morning = time.Time{}, 0, false
	case p.Expiry.IsZero():
	case p.Days != 0:
		return errors.New("it has both an expiry and days: keep one")
	case date.IsZero():
		return errors.New("it expires on a date, but there is no date to count from: give its expiry in days, or use a run or --quotes with a date")
	default:
		p.Days = contract.DaysTo(p.Expiry, date)
	}
	return nil
}

// CheckSpot refuses strikes that seem to be in another unit than the spot, and warns
// where that is in doubt. The positions are those that [On] gave.
func CheckSpot(positions []Position, spot float64, isDefault bool) (warnings []string, err error) {
	// A strike is near the spot, or in its unit, within these factors.
	const near, sameUnit = 2, 10
	someNear, someOption := false, false
	for _, p := range positions {
		if p.Type.IsOption() || p.Days != 0 {
			if err := (option.Market{Spot: spot}).Check(p.DaysLeft(), nil); err != nil {
				return nil, fmt.Errorf("%v: %w", p, err)
			}
		}
		factor := max(p.Strike/spot, spot/p.Strike)
		switch {
		case !p.Type.IsOption():
			continue
		case !(p.Strike > 0):
			return nil, fmt.Errorf("%v needs a positive strike", p)
		case isDefault && factor > near:
			return nil, fmt.Errorf("%v is far from the default spot of %g: give the price of the underlying with --spot", p, spot)
		case factor > sameUnit:
			return nil, fmt.Errorf("%v is far from the spot of %g: give the strikes and --spot in the same unit", p, spot)
		}
		someNear, someOption = someNear || factor <= near, true
	}
	switch {
	case isDefault:
		warnings = append(warnings, fmt.Sprintf("the book is valued at the default spot of %g. Unless its strikes are in percent of the spot, give --spot", spot))
	case someOption && !someNear:
		warnings = append(warnings, fmt.Sprintf("no strike of the book is within a factor of %d of the spot of %g: check that both are in the same unit", near, spot))
	}
	return warnings, nil
}
