package series

import (
	"math"
	"slices"
	"time"
)

// This file places years of two digits.

// withCenturies gives each such year the century that puts it nearest to the rows
// before, so that a series can run through any year. The latest lies between 1950 and 2049.
func withCenturies(stamps []stamp, order DateOrder) []stamp {
	// A longer step may be a mistyped year, which must not move the rows after it.
	const longestStep = 10
	if !slices.ContainsFunc(stamps, func(s stamp) bool { return s.shortYear }) {
		return stamps
	}
	stamps = slices.Clone(stamps)
	current, latest := 0, 0
	for i, s := range stamps {
		if !s.shortYear {
			continue
		}
		year := &stamps[i].fields[s.yearField(order)]
		if current == 0 {
			current = fullYear(*year)
		}
		*year += 100 * int(math.Round(float64(current-*year)/100))
		if max(*year-current, current-*year) <= longestStep {
			current, latest = *year, max(latest, *year)
		}
	}
	for i, s := range stamps {
		if s.shortYear {
			stamps[i].fields[s.yearField(order)] += fullYear(latest%100) - latest
			stamps[i].shortYear = false
		}
	}
	return stamps
}

// moveIntoThePast takes a century off dates that mostly lie over a year ahead,
// unless that would put many more of them on weekends.
func moveIntoThePast(dates []rowDate, now time.Time) {
	ahead, moreWeekends := 0, 0
	weekends := func(date time.Time) int {
		if date.Weekday() == time.Saturday || date.Weekday() == time.Sunday {
			return 1
		}
		return 0
	}
	for _, d := range dates {
		if d.date.After(now.AddDate(1, 0, 0)) {
			ahead++
		}
		moreWeekends += weekends(d.date.AddDate(-100, 0, 0)) - weekends(d.date)
	}
	if isRare(ahead, len(dates)) || !isRare(moreWeekends, len(dates)) {
		return
	}
	for i, d := range dates {
		if d.fault == nil {
			dates[i].date = d.date.AddDate(-100, 0, 0)
		}
	}
}
