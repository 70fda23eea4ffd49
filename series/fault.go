package series

import (
	"fmt"
	"slices"
	"time"
)

// isRare reports that so few of the rows are bad that the rest can be trusted.
// Many bad rows mean that the layout or the dates are misunderstood.
func isRare(bad, rows int) bool { return 10*bad <= rows }

// extent gives the run of rows from the first in the window to the last. A row
// among them belongs there whatever its date, and so may a row beside them whose
// date cannot be read.
func (w window) extent(values []observation) (start, end int) {
	if !w.isSet() {
		return 0, len(values)
	}
	isInside := func(v observation) bool { return !v.date.IsZero() && w.holds(v.date) }
	start = slices.IndexFunc(values, isInside)
	if start < 0 {
		return 0, 0
	}
	end = len(values)
	for !isInside(values[end-1]) {
		end--
	}
	for start > 0 && values[start-1].date.IsZero() {
		start--
	}
	for end < len(values) && values[end].date.IsZero() {
		end++
	}
	return start, end
}

// firstFault gives the fault of the first bad row in the window, or of the first
// of all if none is sound.
func (w window) firstFault(values []observation) error {
	if !slices.ContainsFunc(values, func(v observation) bool { return !v.isFaulty() }) {
		return values[0].fault
	}
	start, end := w.extent(values)
	var first observation
	for _, v := range values[start:end] {
		if v.isFaulty() && (!first.isFaulty() || v.line < first.line) {
			first = v
		}
	}
	return first.fault
}

// evidence gives the values by which to judge what the column holds: those of
// the whole file, less bad rows and wild values outside the window.
func (w window) evidence(values []observation) []observation {
	values = sound(values)
	isWild := wildAmong(values)
	return slices.DeleteFunc(values, func(v observation) bool { return !w.holds(v.date) && isWild(v) })
}

// dropFaults refuses a bad row that the window needs, and drops the others. A
// window of prices also needs the last price before it.
func (w window) dropFaults(values []observation, reading *Reading) ([]observation, error) {
	if err := w.firstFault(values); err != nil {
		return nil, err
	}
	if start, end := w.extent(values); reading.Values == Prices && start < end {
		if err := w.withPriceBefore(values).firstFault(values); err != nil {
			return nil, fmt.Errorf("the first return of the window, on %s, needs the price before it, so start --from later or mend that row: %w",
				values[start].date.Format(time.DateOnly), err)
		}
	}
	kept := sound(values)
	reading.ignored = len(values) - len(kept)
	return kept, nil
}

// withPriceBefore widens the window to the last date before it.
func (w window) withPriceBefore(values []observation) window {
	if w.from == nil {
		return w
	}
	var latest time.Time
	for _, v := range values {
		if v.date.Before(w.from.start) && v.date.After(latest) {
			latest = v.date
		}
	}
	w.from = &period{start: latest}
	return w
}
