package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const tradingDays = 252

// inspectDates warns of dates that are not evenly spaced at periodsPerYear, as the
// models take them to be.
func inspectDates(returns []observation, periodsPerYear float64, reading *Reading) {
	const fewest = 10
	if len(returns) < fewest {
		return
	}
	gaps := make([]float64, len(returns)-1)
	var weekdays [7]int
	for i, r := range returns[1:] {
		gaps[i] = daysBetween(returns[i].date, r.date)
		weekdays[r.date.Weekday()]++
	}
	usual := slices.Sorted(slices.Values(gaps))[len(gaps)/2]
	// 365/252 is 1.45.
	if name, rate := frequency(usual, weekdays, len(gaps)); max(rate/periodsPerYear, periodsPerYear/rate) > 1.4 {
		reading.warn(fmt.Sprintf("the dates are %s, but %g returns are taken as a year: give --periods-per-year %.3g", name, periodsPerYear, rate))
	}
	if usual == 1 && weekdays[time.Friday] == 0 && weekdays[time.Saturday] == 0 && weekdays[time.Sunday] > 1 {
		reading.warn("the weeks run from Sunday to Thursday: if the market's do not, a time zone has moved the dates by a day, so export them in local time")
	}
	// Exchanges close for up to 11 days at the lunar new year.
	long := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return gap <= max(12, 3.5*usual) })
	if len(long) > 0 {
		i := slices.Index(gaps, slices.Max(long))
		reading.warn(fmt.Sprintf("the dates have %s, the longest of %.0f days, from %s (line %d): a return across one can pass for a jump, so fill it in, or avoid it with --from or --to",
			count(len(long), "long gap"), gaps[i], span(returns[i].date, returns[i+1].date), returns[i+1].line))
	}
}

// frequency names the spacing of n dates, and gives their number in a year.
func frequency(days float64, weekdays [7]int, n int) (string, float64) {
	switch {
	case days == 1 && 14*min(weekdays[time.Saturday], weekdays[time.Sunday], weekdays[time.Friday]) >= n:
		return "daily, with weekends", 365
	case days == 1:
		return "trading days", tradingDays
	case days == 7:
		return "weekly", 52
	case 28 <= days && days <= 32:
		return "monthly", 12
	case 88 <= days && days <= 94:
		return "quarterly", 4
	}
	rate := 365.25 / days
	if rate > 10 {
		rate = math.Round(rate)
	}
	return fmt.Sprintf("%.0f days apart", days), rate
}
