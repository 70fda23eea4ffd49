package report

import (
	"slices"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// A Period names the time between a series' returns.
type Period string

const (
	day     Period = "day"
	week    Period = "week"
	month   Period = "month"
	quarter Period = "quarter"
	year    Period = "year"
	// unnamed is any other spacing.
	unnamed Period = "period"
)

// PeriodOf goes by the usual gap between the dates, even where periodsPerYear
// contradicts it, for that gap is what one step of a forecast covers. Without
// enough dates it goes by periodsPerYear.
func PeriodOf(s series.Series, periodsPerYear float64) Period {
	const fewestDates = 4 // Of fewer gaps, the middle one may be a weekend.
	days := 365.25 / periodsPerYear
	if len(s.Dates) >= fewestDates {
		gaps := make([]float64, len(s.Dates)-1)
		for i := range gaps {
			gaps[i] = s.Dates[i+1].Sub(s.Dates[i]).Hours() / 24
		}
		slices.Sort(gaps)
		days = gaps[(len(gaps)-1)/2]
	}
	switch {
	case 0.99 <= days && days <= 1.6:
		return day
	case 6.5 <= days && days <= 7.5:
		return week
	case 28 <= days && days <= 32:
		return month
	case 88 <= days && days <= 94:
		return quarter
	case 360 <= days && days <= 370:
		return year
	}
	return unnamed
}

func periodOfRun(run *runstore.Run) Period { return PeriodOf(run.Series, run.PeriodsPerYear) }

// Plural is the name of several periods.
func (p Period) Plural() string { return string(p) + "s" }

// isUsualHorizon reports whether a table shows that many periods.
func (p Period) isUsualHorizon(n int) bool {
	switch p {
	case day:
		return n <= 5 || n == 10 || n == 21 || n%63 == 0
	case week:
		return n <= 4 || n == 8 || n%13 == 0
	case month:
		return n <= 3 || n == 6 || n%12 == 0
	case quarter:
		return n <= 4 || n%4 == 0
	default:
		return n <= 5 || n == 10 || n%50 == 0
	}
}
