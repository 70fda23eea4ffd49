// Package scoring judges forecasts by the returns that came: their log
// scores against one another, their value at risk and their expected shortfall.
package scoring

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
)

// The confidence levels that the Basel Committee judges the two measures at.
const (
	ShortfallLevel = 0.975
	BaselLevel     = 0.99
)

// Levels are those of the risks of every forecast that is scored.
func Levels() []float64 { return []float64{0.95, ShortfallLevel, BaselLevel} }

// Due is how many exceedances a right value at risk has in so many periods.
func Due(level float64, periods int) float64 { return (1 - level) * float64(periods) }

// LeastPast is the fewest returns that must come before a scored day.
const LeastPast = 20

// UsualPast counts the returns of a series that come before its scored days, unless the user chooses
// those: two years to learn from, or half of a shorter series. It may be all of them.
func UsualPast(returns int) int { return min(max(min(500, returns/2), LeastPast), returns) }

// A Day is the forecast of one period for one side, beside what came.
type Day struct {
	// LogDensity is that of the log return, and Loss the share of the position's value that it took.
	LogDensity, Loss float64
	// Tail is the probability that the reported law gave to a greater loss.
	Tail float64
	// Risks are at [Levels].
	Risks []forecast.Risk
}

// DayOf sets a law beside the log return that came, whose log density is given.
func DayOf(law forecast.Law, a forecast.Adjustment, side forecast.Side, y, logDensity float64) Day {
	return Day{LogDensity: logDensity, Loss: side.Loss(y), Tail: side.Tail(a.Transform(law.CDF(y))), Risks: law.Risks(Levels(), side, a)}
}

// RiskAt gives the risk at one of [Levels].
func (d Day) RiskAt(level float64) forecast.Risk { return d.Risks[slices.Index(Levels(), level)] }

// Exceeds reports whether the loss was greater than the value at risk.
func (d Day) Exceeds(level float64) bool { return d.Tail < 1-level }

// IsBroken reports whether a forecast lacks a figure that is scored. Nothing else here may be given one that does.
func (d Day) IsBroken() bool {
	sum := d.LogDensity + d.Tail
	for _, risk := range d.Risks {
		sum += risk.ValueAtRisk + risk.Shortfall
	}
	return len(d.Risks) != len(Levels()) || math.IsNaN(sum) || math.IsInf(sum, 0)
}

// Tails has each day's.
func Tails(days []Day) []float64 {
	tails := make([]float64, len(days))
	for t, day := range days {
		tails[t] = day.Tail
	}
	return tails
}

// Losses judges a value at risk by how far it was from each day's loss.
type Losses struct {
	// Quantile is the mean quantile loss, which is least for the true value at risk. It charges level times what
	// the loss lay above that, or 1 − level times what it lay below. OfModel is that of the model's own value at risk.
	Quantile, OfModel float64
	// ModelExceedances counts the days that exceeded the model's own value at risk.
	ModelExceedances int
}

// LossesAt judges one of [Levels].
func LossesAt(days []Day, level float64) (l Losses) {
	charge := func(excess float64) float64 { return max(level*excess, (level-1)*excess) / float64(len(days)) }
	for _, day := range days {
		risk := day.RiskAt(level)
		l.Quantile += charge(day.Loss - risk.ValueAtRisk)
		l.OfModel += charge(day.Loss - risk.ModelValueAtRisk)
		if day.Loss > risk.ModelValueAtRisk {
			l.ModelExceedances++
		}
	}
	return l
}

// MeanShortfalls gives the mean loss on the days that exceeded the value at risk at
// [ShortfallLevel], and the mean expected shortfall of those days. Both are NaN if there are none.
func MeanShortfalls(days []Day) (loss, shortfall float64) {
	count := 0.0
	for _, day := range days {
		if day.Exceeds(ShortfallLevel) {
			count++
			loss += day.Loss
			shortfall += day.RiskAt(ShortfallLevel).Shortfall
		}
	}
	return loss / count, shortfall / count
}
