package series

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// A timeline holds the rows of the series along which a lag steps back.
type timeline struct {
	window  window
	all     []observation // the returns of the whole file
	returns []observation // those of the window
	steps   []observation // the first price, if there are prices, and then all
	first   int           // the step of the window's first return
	// blocked is the last step before the window that a bad row follows, or -1.
	// No lag may reach it: the bad row could be the one that is meant.
	blocked int
	fault   error // that of the bad row
}

// newTimeline takes every row with a value, bad ones included, oldest first.
func newTimeline(rows, all, returns []observation, w window, kind Values) timeline {
	t := timeline{window: w, all: all, returns: returns, steps: all, blocked: -1}
	if kind == Prices {
		t.steps = slices.Concat(sound(rows)[:1], all)
	}
	t.first = slices.IndexFunc(t.steps, func(o observation) bool { return o.line == returns[0].line })
	step := -1
	for _, r := range rows {
		if r.line == returns[0].line {
			break
		}
		if r.isFaulty() {
			t.blocked, t.fault = step, r.fault
		} else if r.line == t.steps[step+1].line {
			step++
		}
	}
	return t
}

// place gives the row of a file that lies some lags before return i of the
// window. Before the main file starts, a joined file supplies its own dates.
func (t timeline) place(i, lags int, file *source) (place, error) {
	step := t.first + i - lags
	if t.fault != nil && step <= t.blocked {
		return place{}, fmt.Errorf("a lag reaches a bad row before the window, so start --from later or mend that row: %w", t.fault)
	}
	if step >= 0 {
		return placeOf(t.steps[step]), nil
	}
	if !file.isMain() {
		dates := file.calendar()
		earlier, _ := slices.BinarySearchFunc(dates, t.steps[0].date, time.Time.Compare)
		if earlier+step >= 0 {
			date := dates[earlier+step]
			return place{date: date}, file.badDateBeside(date)
		}
	}
	switch {
	case !file.dated():
		return place{}, errors.New("a lag of the first return lies before the first row: add dates and start --from a day later, or add a column that is already lagged")
	case lags >= len(t.steps):
		return place{}, fmt.Errorf("a lag of every return lies before the first row of %v: add earlier rows", file)
	}
	from := t.steps[lags].date
	return place{}, lateStart{from: from, error: fmt.Errorf(
		"a lag of the first return lies before the first row of %v: start --from a day later for each row that is lacking, with --from %s", file, from.Format(time.DateOnly))}
}

// A lateStart is the error for a value that lies before the first row of its file.
type lateStart struct {
	error
	from time.Time
}

// ReadableFrom is the earliest --from that could mend it. A run that is resumed looks for this method, as it has the days before.
func (e lateStart) ReadableFrom() time.Time { return e.from }
