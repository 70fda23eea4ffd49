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
func observe(t table, c columns, o Options, reading *Reading) ([]observation, error) {
	dates := make([]time.Time, len(t.rows))
	var err error
	if c.dated() {
		if dates, err = readDates(t, c.date, o.DateOrder, &reading.Format); err != nil {
			return nil, err
		}
	}
	mark := o.Decimal
	if mark == DetectDecimal {
		if mark, err = findDecimalMark(t, c.value, reading.Format); err != nil {
			return nil, err
		}
	}
	reading.Format.Decimal = mark
	var values []observation
	var unit string
	var unitAt observation
	for i, r := range t.rows {
		v := observation{line: r.line, text: r.cells[c.value], date: dates[i]}
		if isMissing(v.text) || t.crsp && isCRSPMissing(v.text) {
			reading.Missing++
			continue
		}
		n, ok := parseNumber(v.text, mark)
		if !ok {
			return nil, fmt.Errorf("line %d: %.40q in column %s is not a number with a decimal %s: correct it, write NA if it is missing, or check --column and --decimal",
				r.line, v.text, showColumn(reading.Column), mark)
		}
		if len(values) > 0 && (n.unit == "%") != reading.Percent {
			return nil, fmt.Errorf("line %d has %.40q and line %d has %.40q: put a %% sign on every value or on none",
				values[0].line, values[0].text, v.line, v.text)
		}
		if unit == "" {
			unit, unitAt = n.unit, v
		} else if n.unit != "" && n.unit != unit {
			return nil, fmt.Errorf("line %d has %.40q and line %d has %.40q: give every price in one currency", unitAt.line, unitAt.text, v.line, v.text)
		}
		v.value, reading.Percent = n.value, n.unit == "%"
		values = append(values, v)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("every value in column %s is missing: choose another with --column", showColumn(reading.Column))
	}
	if !c.dated() {
		return values, nil
	}
	values, err = dropDuplicates(values, reading)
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
			return nil, fmt.Errorf("%s has two values, %.40s on line %d and %.40s on line %d: keep one row for each date, of one security",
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
