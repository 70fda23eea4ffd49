package scoring

import (
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
)

// A Record has the tests of a value at risk and an expected shortfall. Every verdict on those rests on one.
type Record struct {
	// Coverage has the tests at each of [Levels].
	Coverage  []forecast.Backtest
	Shortfall Shortfall
	Basel     Basel
}

// RecordOf takes each period's [Day.Tail]. The Basel Committee's rules hold only if the periods are single days.
func RecordOf(tails []float64, areDays bool) Record {
	r := Record{Shortfall: shortfallOf(tails), Basel: baselOf(tails, areDays)}
	for _, level := range Levels() {
		r.Coverage = append(r.Coverage, forecast.BacktestOf(tails, level))
	}
	return r
}

// RejectBelow is the p-value under which a test fails a record. It is small because a record has ten tests.
const RejectBelow = 0.01

// Rejects is also true of a test that could not be made.
func Rejects(p float64) bool { return !(p >= RejectBelow) }

// Passes reports whether no test rejects, and no rule of the Basel Committee is broken.
func (r Record) Passes() bool {
	for _, b := range r.Coverage {
		if slices.ContainsFunc(b.Tests, func(test forecast.Test) bool { return Rejects(test.PValue) }) {
			return false
		}
	}
	return !Rejects(r.Shortfall.PValue) && r.Basel.Zone != Red && r.Basel.Desk != Failed
}

// The Basel Committee's rules count the exceedances of the last BaselDays. The desk test allows so many at 99% and at 97.5%.
const (
	BaselDays        = 250
	MostAtBaselLevel = 12
	MostAtLowerLevel = 30
)

// A Zone is one of the traffic light's. The empty one is for days that it is not defined on.
type Zone string

// The zones.
const (
	Green  Zone = "green"
	Yellow Zone = "yellow"
	Red    Zone = "red"
)

// A DeskResult is that of the desk test. The empty one is for days that it is not defined on.
type DeskResult string

// The results.
const (
	Passed DeskResult = "passed"
	Failed DeskResult = "failed"
)

// Basel has the traffic light (Basel Committee 1996) and the test of a trading desk (Basel Committee 2019, MAR32.19).
type Basel struct {
	// Exceedances are those at 99%, and LowerExceedances at 97.5%.
	Days, Exceedances, LowerExceedances int
	Zone                                Zone
	Desk                                DeskResult
}

// baselOf looks at the last [BaselDays] days. With fewer, only a desk that has already failed has a result.
func baselOf(tails []float64, areDays bool) Basel {
	const leastYellow, leastRed = 5, 10
	b := Basel{Days: min(len(tails), BaselDays)}
	for _, tail := range tails[len(tails)-b.Days:] {
		if tail < 1-BaselLevel {
			b.Exceedances++
		}
		if tail < 1-ShortfallLevel {
			b.LowerExceedances++
		}
	}
	if areDays && b.Days == BaselDays {
		b.Zone, b.Desk = Green, Passed
		if b.Exceedances >= leastYellow {
			b.Zone = Yellow
		}
		if b.Exceedances >= leastRed {
			b.Zone = Red
		}
	}
	if areDays && (b.Exceedances > MostAtBaselLevel || b.LowerExceedances > MostAtLowerLevel) {
		b.Desk = Failed
	}
	return b
}
