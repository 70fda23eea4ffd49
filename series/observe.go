package series

import (
	"fmt"
	"slices"
	"time"
)

// An observation is a number, and where it came from.
type observation struct {
	line  int
	text  string    // the cell as written
	date  time.Time // zero for an undated series
	value float64
}

func numbers(observations []observation) []float64 {
	x := make([]float64, len(observations))
	for i, o := range observations {
		x[i] = o.value
	}
	return x
}

// observe returns at least one value, oldest first and one for each date. It
// sets reading.Percent if they carry % signs.
func observe(t table, c columns, reading *Reading) ([]observation, error) {
	var values []observation
	for _, r := range t.rows {
		o := observation{line: r.line, text: r.cells[c.value]}
		var percent, ok bool
		if c.dated() {
			if o.date, ok = parseDate(r.cells[c.date]); !ok {
				return nil, notADate(r.cells[c.date], r.line)
			}
		}
		if isMissing(o.text) {
			reading.Missing++
			continue
		}
		if o.value, percent, ok = parseNumber(o.text); !ok {
			return nil, fmt.Errorf("line %d: %.40q in column %s is not a number: write numbers as 1234.5 and a missing value as NA, with commas between columns, or choose another column with --column",
				r.line, o.text, showColumn(reading.Column))
		}
		if len(values) > 0 && percent != reading.Percent {
			return nil, fmt.Errorf("line %d has %.40q and line %d has %.40q: put a %% sign on every value or on none",
				values[0].line, values[0].text, o.line, o.text)
		}
		reading.Percent = percent
		values = append(values, o)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("every value in column %s is missing: choose another with --column", showColumn(reading.Column))
	}
	if !c.dated() {
		return values, nil
	}
	values, err := dropDuplicates(values, reading)
	if err != nil {
		return nil, err
	}
	return values, putOldestFirst(values, reading)
}

func dropDuplicates(values []observation, reading *Reading) ([]observation, error) {
	kept := values[:0]
	place := make(map[time.Time]int, len(values))
	for _, o := range values {
		i, seen := place[o.date]
		switch {
		case !seen:
			place[o.date] = len(kept)
			kept = append(kept, o)
		case kept[i].value == o.value:
			reading.Duplicates++
		default:
			return nil, fmt.Errorf("%s has two values, %.40s on line %d and %.40s on line %d: keep one row for each date",
				o.date.Format(time.DateOnly), kept[i].text, kept[i].line, o.text, o.line)
		}
	}
	return kept, nil
}

// putOldestFirst does not sort: a date out of order is often a mistyped one,
// which sorting would turn into two false jumps.
func putOldestFirst(values []observation, reading *Reading) error {
	backwards := 0
	for i := 1; i < len(values); i++ {
		if values[i].date.Before(values[i-1].date) {
			backwards++
		}
	}
	reading.NewestFirst = 2*backwards > len(values)-1
	for i := 1; i < len(values); i++ {
		if a, b := values[i-1], values[i]; b.date.Before(a.date) != reading.NewestFirst {
			return fmt.Errorf("the dates are out of order, with %s on line %d and %s on line %d: correct the date, or sort the rows",
				a.date.Format(time.DateOnly), a.line, b.date.Format(time.DateOnly), b.line)
		}
	}
	if reading.NewestFirst {
		slices.Reverse(values)
	}
	return nil
}
