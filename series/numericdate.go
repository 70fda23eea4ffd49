package series

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file reads what is a date only under the heading of one.

// A dateReader reads one spelling of dates.
type dateReader func(cell string) (time.Time, bool)

// numericDates tells from the top of a column how its numbers stand for dates: as a spreadsheet's serials,
// as 198710 or 19871019160000, or as Unix time. One cell cannot tell, since Unix times near 1970 are short.
func (t table) numericDates(column int) dateReader {
	var sizes, steps []float64
	previous := math.NaN()
	for _, r := range t.rows[:min(len(t.rows), topRows)] {
		if x, err := strconv.ParseFloat(r.cells[column], 64); err == nil {
			sizes = append(sizes, x)
			if step := math.Abs(x - previous); step > 0 {
				steps = append(steps, step)
			}
			previous = x
		}
	}
	if len(sizes) == 0 {
		return func(string) (time.Time, bool) { return time.Time{}, false }
	}
	size, step := medianSize(sizes), 0.0
	if steps != nil {
		step = medianSize(steps)
	}
	first, _ := t.firstFilled(column)
	_, isTimestamp := compactTimestamp(first)
	const hour = 60 * 60
	switch {
	case isTimestamp:
		return compactTimestamp
	case size >= 1e8 || step >= hour && !slices.ContainsFunc(sizes, func(x float64) bool { return math.Mod(x, 60) != 0 }):
		return unixDates(size, step)
	case size >= 1e5:
		return compactMonth
	}
	return func(cell string) (time.Time, bool) {
		date, ok := serialDate(cell, t.from1904)
		whole, _, _ := strings.Cut(cell, ".")
		return date, ok && len(whole) == 5
	}
}

func (t table) hasNumericDates(column int) bool {
	cell, _ := t.firstFilled(column)
	_, ok := t.numericDates(column)(cell)
	return ok
}

func readNumericDates(t table, column int) []rowDate {
	dates, read := make([]rowDate, len(t.rows)), t.numericDates(column)
	for i, r := range t.rows {
		if date, ok := read(r.cells[column]); ok {
			dates[i].date = date
		} else {
			dates[i].fault = notADate(r.cells[column], r.line)
		}
	}
	return dates
}

func compactMonth(cell string) (time.Time, bool) {
	date, err := time.Parse("200601", trimZeroFraction(cell))
	return date, err == nil && 1800 <= date.Year() && date.Year() < 2100
}

func compactTimestamp(cell string) (time.Time, bool) {
	date, err := time.Parse("20060102150405", trimZeroFraction(cell))
	return date.Truncate(24 * time.Hour), err == nil && 1800 <= date.Year() && date.Year() < 2100
}

// unixDates takes the largest unit, from seconds down to nanoseconds, in which times of a usual
// size lie between 1811 and 2128, and a usual step is at most about a year.
func unixDates(size, step float64) dateReader {
	const mostSeconds, longestStep = 5e9, 400 * 24 * 60 * 60
	perSecond := int64(1)
	for perSecond < 1e9 && (size/float64(perSecond) >= mostSeconds || step/float64(perSecond) > longestStep) {
		perSecond *= 1000
	}
	return func(cell string) (time.Time, bool) {
		whole, _, _ := strings.Cut(cell, ".")
		ticks, err := strconv.ParseInt(whole, 10, 64)
		date := time.Unix(ticks/perSecond, ticks%perSecond*(1e9/perSecond)).UTC().Truncate(24 * time.Hour)
		return date, err == nil && math.Abs(float64(ticks/perSecond)) < mostSeconds
	}
}
