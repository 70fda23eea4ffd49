package series

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// A window selects returns by their dates.
type window struct {
	from, to *period // nil for no limit
	flags    string  // as the user gave them, for messages
}

// A period is a year, a month or a day. It ends just before end.
type period struct {
	start, end time.Time
	text       string // as the user gave it
}

func parseWindow(from, to string) (window, error) {
	var w window
	var err error
	if from != "" {
		if w.from, err = parsePeriod("--from", from); err != nil {
			return window{}, err
		}
		w.flags = "--from " + from
	}
	if to != "" {
		if w.to, err = parsePeriod("--to", to); err != nil {
			return window{}, err
		}
		w.flags = strings.TrimSpace(w.flags + " --to " + to)
	}
	return w, nil
}

func parsePeriod(flag, text string) (*period, error) {
	for _, layout := range []string{time.DateOnly, "20060102", time.DateTime, time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			day := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
			return &period{day, day.AddDate(0, 0, 1), text}, nil
		}
	}
	if month, err := time.Parse("2006-01", text); err == nil {
		return &period{month, month.AddDate(0, 1, 0), text}, nil
	}
	if year, err := time.Parse("2006", text); err == nil {
		return &period{year, year.AddDate(1, 0, 0), text}, nil
	}
	return nil, fmt.Errorf("%s %q is not a date: give a year (1987), a month (1987-10) or a day (1987-10-19)", flag, text)
}

func (w window) isSet() bool { return w.from != nil || w.to != nil }

func (w window) holds(date time.Time) bool {
	return (w.from == nil || !date.Before(w.from.start)) && (w.to == nil || date.Before(w.to.end))
}

// cut returns the part of returns, never empty, that lies in the window.
func (w window) cut(returns []observation, reading *Reading) ([]observation, error) {
	if !w.isSet() {
		return returns, nil
	}
	byDate := func(a, b observation) int { return a.date.Compare(b.date) }
	first, last := slices.MinFunc(returns, byDate).date, slices.MaxFunc(returns, byDate).date
	w.warnIfFarOutside(first, last, len(returns), reading)
	returns = slices.DeleteFunc(returns, func(r observation) bool { return !w.holds(r.date) })
	if len(returns) > 0 {
		return returns, nil
	}
	cause := "holds no returns"
	if w.from != nil && w.to != nil && !w.from.start.Before(w.to.end) {
		cause = "ends before it starts"
	}
	return nil, fmt.Errorf("the window %s %s: the data cover %s, so choose --from and --to within that", w.flags, cause, span(first, last))
}

// warnIfFarOutside takes the dates of the first and the last of n returns. A year
// or a month that holds one of them is never far.
func (w window) warnIfFarOutside(first, last time.Time, n int, reading *Reading) {
	far := max(31, 2*daysBetween(first, last)/float64(max(1, n-1)))
	const cure = "check the date, and that the file is complete"
	if w.from != nil && !w.from.end.After(first) && daysBetween(w.from.start, first) > far {
		reading.warn(fmt.Sprintf("--from %s is long before the first return, of %s: %s", w.from.text, first.Format(time.DateOnly), cure))
	}
	if w.to != nil && w.to.start.After(last) && daysBetween(last, w.to.end) > far+1 {
		reading.warn(fmt.Sprintf("--to %s is long after the last return, of %s: %s", w.to.text, last.Format(time.DateOnly), cure))
	}
}

func daysBetween(from, to time.Time) float64 { return float64(to.Unix()-from.Unix()) / (24 * 60 * 60) }
