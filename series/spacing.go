package series

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

const (
	tradingDays = 252
	daysInYear  = 365.25
	// enoughDates show a calendar through any run of holidays.
	enoughDates = 20
)

// PeriodsPerYear is the number of returns in a year that rising dates imply: 252 for
// five days a week, 365 for seven, 52 for weekly dates, and so on. Without dates it is 252.
func PeriodsPerYear(dates []time.Time) float64 {
	const fewestGaps, week = 3, 7
	gaps := gapsBetween(dates)
	if len(gaps) == 0 || len(gaps) < fewestGaps && slices.Min(gaps) <= longestClosure {
		return tradingDays
	}
	usual := usualGap(gaps)
	if usual < week-2 {
		days := daysPerWeek(dates)
		if days == 5 || days < 5 && len(dates) < enoughDates {
			return tradingDays
		}
		return math.Round(daysInYear * float64(days) / week)
	}
	rate := daysInYear / stat.Mean(slices.DeleteFunc(gaps, func(gap float64) bool { return gap > 1.75*usual }), nil)
	for _, named := range []float64{52, 26, 12, 4, 2, 1} {
		if math.Abs(rate/named-1) < 0.07 {
			return named
		}
	}
	if rate > 10 {
		return math.Round(rate)
	}
	return rate
}

func gapsBetween(dates []time.Time) (gaps []float64) {
	for i := 1; i < len(dates); i++ {
		gaps = append(gaps, daysBetween(dates[i-1], dates[i]))
	}
	return gaps
}

func usualGap(gaps []float64) float64 { return slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/2] }

// daysPerWeek counts the dates in the seven days from each one on. Holidays only lower that count, so it takes the upper quartile.
func daysPerWeek(dates []time.Time) int {
	counts := make([]int, len(dates))
	for i, date := range dates {
		for _, later := range dates[i:min(i+7, len(dates))] {
			if daysBetween(date, later) < 6.5 {
				counts[i]++
			}
		}
	}
	slices.Sort(counts)
	return counts[len(counts)*3/4]
}

// longestClosure is in days. Exchanges close for up to 11 at the lunar new year.
const longestClosure = 12

func isLongGap(gap, usual float64) bool { return gap > max(longestClosure, 3.5*usual) }

// EndsAfterLongGap reports whether the last of the dates is further from the one before than any holiday explains.
func EndsAfterLongGap(dates []time.Time) bool {
	gaps := gapsBetween(dates)
	return len(gaps) > 0 && isLongGap(gaps[len(gaps)-1], usualGap(gaps))
}

func datesOf(observations []observation) []time.Time {
	dates := make([]time.Time, len(observations))
	for i, o := range observations {
		dates[i] = o.date
	}
	return dates
}

// impliedPeriods is [PeriodsPerYear] for the returns of a window, or for all if those are too few to show it.
func impliedPeriods(window, all []observation) float64 {
	if len(window) < enoughDates {
		return PeriodsPerYear(datesOf(all))
	}
	return PeriodsPerYear(datesOf(window))
}

// inspectDates warns of dates that are not evenly spaced at periodsPerYear, as the
// models take them to be.
func inspectDates(returns []observation, periodsPerYear float64, reading *Reading) {
	const fewest = 10
	if len(returns) < fewest {
		return
	}
	dates := datesOf(returns)
	// 365/252 is 1.45.
	if rate := PeriodsPerYear(dates); len(dates) >= enoughDates && max(rate/periodsPerYear, periodsPerYear/rate) > 1.4 {
		reading.warn(fmt.Sprintf("the dates have %.3g returns in a year, but %g are taken as one: check --periods-per-year, or leave it out of a new run", rate, periodsPerYear))
	}
	var weekdays [7]int
	for _, date := range dates[1:] {
		weekdays[date.Weekday()]++
	}
	gaps := gapsBetween(dates)
	usual := usualGap(gaps)
	if usual == 1 && weekdays[time.Friday] == 0 && weekdays[time.Saturday] == 0 && weekdays[time.Sunday] > 1 {
		reading.warn("the weeks run from Sunday to Thursday: if the market's do not, a time zone has moved the dates by a day, so export them in local time")
	}
	long := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return !isLongGap(gap, usual) })
	if len(long) > 0 {
		i := slices.Index(gaps, slices.Max(long))
		reading.warn(fmt.Sprintf("the dates have %s, the longest of %.0f days, from %s (line %d): a return across one can pass for a jump, so fill it in, or avoid it with --from or --to",
			count(len(long), "long gap"), gaps[i], span(returns[i].date, returns[i+1].date), returns[i+1].line))
	}
}
