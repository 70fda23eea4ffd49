package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// dateColumn finds the dates by their heading, or else by their look. It gives
// noColumn only for a table of plain numbers: dates in an unknown spelling may
// run newest first, so they cannot be ignored.
func dateColumn(t table) (int, error) {
	named := noColumn
	for i := range t.width() {
		if roleOf(t.name(i)) != dateRole {
			continue
		}
		if cell, _ := t.firstFilled(i); isDate(cell) {
			return i, nil
		}
		if named == noColumn || t.hasNumericDates(i) && !t.hasNumericDates(named) {
			named = i
		}
	}
	for i := range t.width() {
		// Past the first column, one cell of eight digits is as likely to be a volume.
		if cell, _ := t.firstFilled(i); isDate(cell) && (i == 0 || !isInteger(cell) || t.isMostlyDates(i)) {
			return i, nil
		}
	}
	if t.width() == 1 {
		return noColumn, nil
	}
	if named != noColumn {
		if t.hasNumericDates(named) {
			return named, nil
		}
		// "Data" is a date in some languages, and in English it is the values.
		if cell, line := t.firstFilled(named); !isCounter(t.column(named)) && (!strings.EqualFold(t.name(named), "data") || !isNumber(cell)) {
			return 0, notADate(cell, line)
		}
	}
	// Unix times are too large to be prices, so they need no heading.
	if cell, _ := t.firstFilled(0); len(cell) >= 10 && allDigits(strings.TrimPrefix(cell, "-")) && t.hasNumericDates(0) && t.role(0) == unknownRole {
		return 0, nil
	}
	if t.role(0) == unknownRole && t.hasWeekdaySerials(0) {
		return 0, nil
	}
	if t.header == nil {
		first := t.rows[0]
		return 0, fmt.Errorf("%v has several fields, but neither a date nor column names: add a header, write dates as 1987-10-19, or give --decimal comma if the line is one number",
			first)
	}
	for i := range t.width() {
		if cell, line := t.firstFilled(i); isFigure(cell) && !isNumber(cell) && !isClock(cell) {
			return 0, notADate(cell, line)
		}
	}
	return noColumn, nil
}

// isMostlyDates reports a column with no known name and dates all the way down.
func (t table) isMostlyDates(column int) bool {
	const fewest = 3
	cells := t.column(column)[:min(len(t.rows), topRows)]
	return t.role(column) == unknownRole && len(cells) >= fewest && isRare(len(cells)-countCells(cells, isDate), len(cells))
}

// hasWeekdaySerials reports a spreadsheet's serials that run through the weeks and
// skip every weekend, as row numbers and prices do not.
func (t table) hasWeekdaySerials(column int) bool {
	const fewest, longestGap = 20, 12
	var before time.Time
	for i, cell := range t.column(column)[:min(len(t.rows), topRows)] {
		date, ok := serialDate(cell, t.from1904)
		if !ok || len(trimZeroFraction(cell)) != 5 || !isInteger(cell) || date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			return false
		}
		if gap := math.Abs(daysBetween(before, date)); i > 0 && (gap == 0 || gap > longestGap) {
			return false
		}
		before = date
	}
	return len(t.rows) >= fewest
}

// checkOneCalendar refuses a series that has dates of its own, as in Date,A,Date,B,
// unless they are those of the first.
func (t table) checkOneCalendar(date, value int) error {
	for i := value - 1; i > date+1 && date != noColumn; i-- {
		// pandas renames a second "Date" to "Date.1".
		name, _, _ := strings.Cut(t.name(i), ".")
		if first, _ := t.firstFilled(i); !isDate(first) || roleOf(name) != dateRole && (name != "" || isNumber(first)) {
			continue
		}
		if k := slices.IndexFunc(t.rows, func(r row) bool { return r.cells[i] != r.cells[date] && !isMissing(r.cells[value]) }); k >= 0 {
			return fmt.Errorf("line %d: columns %d and %d hold different dates: save each series and its dates in a file of their own", t.rows[k].line, date+1, i+1)
		}
		break
	}
	return nil
}
