// Package scoring judges one-day forecasts by the returns that came: their log
// scores against one another, their value at risk and their expected shortfall.
package scoring

import (
	"math"

	"github.com/jumpvol/jumpvol/forecast"
)

// The confidence levels that the Basel Committee judges the two measures at.
const (
	ShortfallLevel = 0.975
	BaselLevel     = 0.99
)

// Levels are those of the risks of every forecast that is scored.
func Levels() []float64 { return []float64{0.95, ShortfallLevel, BaselLevel} }

// RiskAt gives a day's risk at a level. Its figures are NaN if the day has none.
func RiskAt(day forecast.OneDay, level float64) forecast.Risk {
	for _, risk := range day.Risks {
		if risk.Level == level {
			return risk
		}
	}
	return forecast.Risk{Level: level, ValueAtRisk: math.NaN(), Shortfall: math.NaN()}
}

// IsBroken reports whether a forecast lacks a figure that is scored. The other functions must be given none that does.
func IsBroken(day forecast.OneDay) bool {
	sum := day.LogDensity + day.Transform
	for _, level := range Levels() {
		risk := RiskAt(day, level)
		sum += risk.ValueAtRisk + risk.Shortfall
	}
	return math.IsNaN(sum) || math.IsInf(sum, 0)
}

// loss is the share of a long position's value that a log return takes.
func loss(y float64) float64 { return -math.Expm1(y) }

// Exceeds reports whether a log return lost more than the day's value at risk.
func Exceeds(y float64, day forecast.OneDay, level float64) bool {
	return loss(y) > RiskAt(day, level).ValueAtRisk
}

// Coverage counts and tests the days on which the loss exceeded the value at risk.
func Coverage(returns []float64, days []forecast.OneDay, level float64) forecast.Backtest {
	// The tests ask only which side of the quantile a day fell on. The value at risk
	// decides that here, so that the count is the one that a reader of the chart makes.
	sides := make([]float64, len(days))
	for t, day := range days {
		if !Exceeds(returns[t], day, level) {
			sides[t] = 1
		}
	}
	return forecast.BacktestOf(sides, level)
}

// BaselDays is the number of days that the traffic light is defined on.
const BaselDays = 250

// A Light is the traffic light of the Basel Committee (1996), for the 99% value at risk on the last days.
type Light struct {
	Days, Exceedances int
	// Zone is "green", "yellow" or "red". It is empty with fewer than [BaselDays] days.
	Zone string
}

// LightOf looks at the last [BaselDays] days, or at all if there are fewer.
func LightOf(returns []float64, days []forecast.OneDay) Light {
	const leastYellow, leastRed = 5, 10
	first := max(len(days)-BaselDays, 0)
	light := Light{Days: len(days) - first, Exceedances: Coverage(returns[first:], days[first:], BaselLevel).Exceedances}
	switch {
	case light.Days < BaselDays:
	case light.Exceedances >= leastRed:
		light.Zone = "red"
	case light.Exceedances >= leastYellow:
		light.Zone = "yellow"
	default:
		light.Zone = "green"
	}
	return light
}
