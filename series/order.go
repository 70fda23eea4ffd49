package series

import (
	"fmt"
	"slices"
	"time"
)

// A sequenceError says that two rows do not follow one another in time, as happens
// when a file holds several securities.
type sequenceError string

func (e sequenceError) Error() string { return string(e) }

// putInOrder leaves the sound values oldest first, and one for each date.
func putInOrder(values []observation, reading *Reading) []observation {
	values = dropDuplicates(values, reading)
	putOldestFirst(values, reading)
	return values
}

// dropDuplicates finds fault with a date that comes again with another value.
func dropDuplicates(values []observation, reading *Reading) []observation {
	kept := values[:0]
	place := make(map[time.Time]int, len(values))
	for _, o := range values {
		i, seen := place[o.date]
		switch {
		case o.isFaulty():
		case !seen:
			place[o.date] = len(kept)
		case kept[i].value == o.value:
			reading.Duplicates++
			continue
		default:
			o.fault = sequenceError(fmt.Sprintf("%s has two values in column %s, %.40s on line %d and %.40s on line %d",
				o.date.Format(time.DateOnly), showColumn(reading.Column), kept[i].text, kept[i].line, o.text, o.line))
		}
		kept = append(kept, o)
	}
	return kept
}

// putOldestFirst does not sort: a date out of order is often a mistyped one,
// which sorting would turn into two false jumps. Either of two rows out of order
// may be the wrong one, so it finds fault with both.
func putOldestFirst(values []observation, reading *Reading) {
	var rows []*observation
	for i := range values {
		if !values[i].isFaulty() {
			rows = append(rows, &values[i])
		}
	}
	backwards := 0
	for i := 1; i < len(rows); i++ {
		if rows[i].date.Before(rows[i-1].date) {
			backwards++
		}
	}
	reading.NewestFirst = 2*backwards > max(0, len(rows)-1)
	for i := 1; i < len(rows); i++ {
		if a, b := rows[i-1], rows[i]; b.date.Before(a.date) != reading.NewestFirst {
			b.fault = sequenceError(fmt.Sprintf("the dates are out of order, with %s on line %d and %s on line %d",
				a.date.Format(time.DateOnly), a.line, b.date.Format(time.DateOnly), b.line))
			if !a.isFaulty() {
				a.fault = b.fault
			}
		}
	}
	if reading.NewestFirst {
		slices.Reverse(values)
	}
}
