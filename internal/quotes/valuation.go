package quotes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/internal/contract"
)

// A Valuation is what is known of a chain from outside its file.
type Valuation struct {
	// Date is zero if there is none. The file must then give its own, or days to expiry.
	Date time.Time
	// Spot is the one that the user gave, and Close the run's price on the date. Either may be zero.
	Spot, Close float64
	// Rate and Dividend, unless nil, replace what put-call parity implies.
	Rate, Dividend *float64
	// Days, unless zero, is the time to expiry of a file that gives none.
	Days float64
	// Style, unless empty, is that of a file that does not say.
	Style   contract.Style
	Threads int
}

func day(date time.Time) string { return date.Format(time.DateOnly) }

// onDate gives the quotes of the valuation date, each with its days to expiry.
func (c *Chain) onDate(v Valuation) ([]quote, error) {
	date := cmp.Or(v.Date, c.quotes[0].date)
	quotes := slices.DeleteFunc(slices.Clone(c.quotes), func(q quote) bool { return !q.date.IsZero() && !q.date.Equal(date) })
	switch first := c.quotes[0]; {
	case len(quotes) == 0:
		return nil, fmt.Errorf("the quotes are of another date, %s (line %d), than the valuation date, %s: use a run that ends on their date, or --dates with a learn run",
			day(first.date), first.line, day(date))
	case v.Date.IsZero() && len(quotes) < len(c.quotes):
		return nil, errors.New("the quotes are of several dates, and no dated run chooses among them: keep one with --where COLUMN=VALUE")
	}
	for i, q := range quotes {
		days, err := q.daysAfter(date, v.Days)
		if err != nil {
			return nil, err
		}
		quotes[i].days = days
	}
	return quotes, nil
}

// daysAfter gives the calendar days from a date to expiry.
func (t terms) daysAfter(date time.Time, otherwise float64) (float64, error) {
	const longest = 30 * daysPerYear
	days := t.days
	switch {
	case !t.expiry.IsZero() && !date.IsZero():
		days = contract.DaysTo(t.expiry, date)
		// Vendors differ by a day in how they count, and may count to a Saturday.
		if onPaper := t.expiry.Sub(date).Hours() / 24; t.hasDays && min(math.Abs(days-t.days), math.Abs(onPaper-t.days)) > 1.5 {
			return 0, fmt.Errorf("line %d has %g days to %s, but from the valuation date, %s, there are %g: use quotes of that date, or remove the column if it counts trading days",
				t.line, t.days, day(t.expiry), day(date), days)
		}
		if t.morning && days > 0 {
			days -= contract.Session
		}
	case t.hasDays:
	case !t.expiry.IsZero():
		return 0, errors.New("the expiries are dates, but there is no valuation date: use a run with dates, or add a column named date or days to the file")
	case otherwise > 0:
		days = otherwise
	default:
		return 0, fmt.Errorf("line %d has no expiry: add a column named expiry or days, or give one --days if all the options expire together", t.line)
	}
	if days > longest {
		return 0, fmt.Errorf("line %d: the option expires in %.0f days, which is over 30 years: correct it, or use a run that ends on the day of the quotes", t.line, days)
	}
	return days, nil
}

// withoutExpired counts those that it leaves out. In a file without a date, they may be all that shows it to be old.
func (s *Surface) withoutExpired(quotes []quote) ([]quote, error) {
	isExpired := func(q quote) bool { return q.days < 0 }
	i := slices.IndexFunc(quotes, isExpired)
	if i < 0 {
		return quotes, nil
	}
	first, alive := quotes[i], slices.DeleteFunc(slices.Clone(quotes), isExpired)
	s.Dropped.Expired = len(quotes) - len(alive)
	fact := fmt.Sprintf("line %d: the option expired on %s, before the valuation date, %s", first.line, day(first.expiry), day(s.Date))
	if first.expiry.IsZero() {
		fact = fmt.Sprintf("line %d: the option has expired, as it has %g days left", first.line, first.days)
	}
	if len(alive) == 0 {
		return nil, fmt.Errorf("%s, and no option is left: use a run that ends on the day of the quotes", fact)
	}
	if first.date.IsZero() {
		s.warn(fmt.Sprintf("in the quotes, %s. It is left out (%d in all): check that the others are of that date", fact, s.Dropped.Expired))
	}
	return alive, nil
}

// spot gives the underlying's price and says where it is from. It is zero if nothing tells it.
func (v Valuation) spot(quotes []quote) (spot float64, source string) {
	switch stated := slices.IndexFunc(quotes, func(q quote) bool { return q.spot > 0 }); {
	case v.Spot > 0:
		return v.Spot, "--spot"
	case stated >= 0:
		return quotes[stated].spot, "the file's spot"
	}
	return v.Close, "the run's price"
}
