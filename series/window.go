package series

import (
	"errors"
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
type period struct{ start, end time.Time }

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
			return &period{day, day.AddDate(0, 0, 1)}, nil
		}
	}
	if month, err := time.Parse("2006-01", text); err == nil {
		return &period{month, month.AddDate(0, 1, 0)}, nil
	}
	if year, err := time.Parse("2006", text); err == nil {
		return &period{year, year.AddDate(1, 0, 0)}, nil
	}
	return nil, fmt.Errorf("%s %q is not a date: give a year (1987), a month (1987-10) or a day (1987-10-19)", flag, text)
}

// cut returns the part of returns, never empty, that lies in the window.
func (w window) cut(returns []observation, dated bool) ([]observation, error) {
	if w.from == nil && w.to == nil {
		return returns, nil
	}
	if !dated {
		return nil, errors.New("the series has no dates: leave out --from and --to, or add a column of dates")
	}
	firstFrom := func(date time.Time) int {
		i, _ := slices.BinarySearchFunc(returns, date, func(r observation, t time.Time) int { return r.date.Compare(t) })
		return i
	}
	start, end := 0, len(returns)
	if w.from != nil {
		start = firstFrom(w.from.start)
	}
	if w.to != nil {
		end = firstFrom(w.to.end)
	}
	if start < end {
		return returns[start:end], nil
	}
	cause := "holds no returns"
	if w.from != nil && w.to != nil && !w.from.start.Before(w.to.end) {
		cause = "ends before it starts"
	}
	return nil, fmt.Errorf("the window %s %s: the data cover %s, so choose --from and --to within that",
		w.flags, cause, span(returns[0].date, returns[len(returns)-1].date))
}
