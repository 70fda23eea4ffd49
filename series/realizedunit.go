package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A wrongUnit is another way to state a realized variance.
type wrongUnit struct {
	name, cure string
	divisor    float64
	power      float64 // 2 for a volatility
}

func (u wrongUnit) variance(value float64) float64 { return math.Pow(value/u.divisor, u.power) }

func wrongUnits(periods float64) []wrongUnit {
	return []wrongUnit{
		{"a variance in percent squared", "divide it by 10000", 1e4, 1},
		{"an annualised variance", fmt.Sprintf("divide it by %g", periods), periods, 1},
		{"an annualised variance in percent squared", fmt.Sprintf("divide it by 10000 and by %g", periods), 1e4 * periods, 1},
		{"a volatility", "square it", 1, 2},
		{"a volatility in percent", "divide it by 100 and square it", 100, 2},
		{"an annualised volatility", fmt.Sprintf("square it and divide by %g", periods), math.Sqrt(periods), 2},
		{"an annualised volatility in percent", fmt.Sprintf("divide it by 100, square it and divide by %g", periods), 100 * math.Sqrt(periods), 2},
	}
}

// checkUnit compares the size of the realized variances with that of the squared
// returns. The nearest wrong unit, a volatility of 5% a day, is 20 times too large.
// A sound measure can be several times too small, as it leaves out the night.
func (m realizedMeasure) checkUnit(window []realizedDay, t timeline, reading *Reading) error {
	const fewestInWindow = 60
	days := window
	if len(days) < fewestInWindow {
		days = m.soundDays(t.all)
	}
	// A price that stood still says nothing about the size of a move.
	days = slices.DeleteFunc(slices.Clone(days), func(d realizedDay) bool { return d.logReturn == 0 })
	if len(days) == 0 {
		return nil
	}
	realized, squared, isPlausible := compareSizes(days)
	if isPlausible {
		m.warnOfWildDays(window, realized, reading)
		return nil
	}
	sizes := fmt.Sprintf("is typically %.2g, which is %.3g times the typical squared return", realized, realized/squared)
	if m.isRange {
		reading.warn(fmt.Sprintf("the variance in %s %s: check that they are of the same security and period as the returns", m.what, sizes))
		return nil
	}
	example := slices.MinFunc(days, func(a, b realizedDay) int {
		return cmp.Compare(math.Abs(a.cell.value-realized), math.Abs(b.cell.value-realized))
	}).cell
	cure := "check the column and the unit of the returns, and give the decimal variance of one period"
	if realized > squared {
		cure = nameUnit(days, cmp.Or(m.field.source.options.PeriodsPerYear, tradingDays))
	}
	return fmt.Errorf("%s is %.40s, and the column %s: %s", m.field.describe(example), example.text, sizes, cure)
}

// compareSizes gives the typical realized variance and squared return, of days on which neither is zero.
func compareSizes(days []realizedDay) (realized, squared float64, isPlausible bool) {
	var volatilities, moves []float64
	for _, d := range days {
		volatilities = append(volatilities, math.Sqrt(d.cell.value))
		moves = append(moves, math.Abs(d.logReturn))
	}
	realized = math.Pow(cappedMean(volatilities), 2)
	// For a normal return, the variance is π/2 times the square of the mean size.
	squared = math.Pi / 2 * math.Pow(cappedMean(moves), 2)
	lowest, highest := squared/50, 10*squared
	if len(days) < 15 {
		// So few returns may all be small by chance, or all be jumps.
		lowest, highest = squared/1000, 30*max(squared, 1e-4)
	}
	return realized, squared, lowest <= realized && realized <= highest
}

// soundDays keeps the returns that have a positive realized variance.
func (m realizedMeasure) soundDays(returns []observation) (days []realizedDay) {
	for _, r := range returns {
		if cell, err := m.at(placeOf(r)); err == nil && cell.value > 0 {
			days = append(days, realizedDay{cell, r.value})
		}
	}
	return days
}

// cappedMean is the mean after the largest tenth are lowered to the next in size.
func cappedMean(x []float64) (mean float64) {
	ceiling := slices.Sorted(slices.Values(x))[len(x)-1-len(x)/10]
	for _, v := range x {
		mean += min(v, ceiling) / float64(len(x))
	}
	return mean
}

// warnOfWildDays looks for a few days in another unit, which the typical size ignores.
func (m realizedMeasure) warnOfWildDays(days []realizedDay, typical float64, reading *Reading) {
	var wild []observation
	for _, d := range days {
		if d.cell.value > 500*max(typical, d.logReturn*d.logReturn) {
			wild = append(wild, d.cell)
		}
	}
	if len(wild) > 0 {
		reading.warn(fmt.Sprintf("the realized variance in %s is over 500 times both its typical size and the squared return on %s (%s): look for a typing error or another unit",
			m.what, count(len(wild), "day"), listLines(wild)))
	}
}

// nameUnit says in which unit the values best explain the returns, and the cure.
// Size alone cannot tell: a volatility of 1% a day is 1 in percent and in percent
// squared. The second best is named too if its size fits.
func nameUnit(days []realizedDay, periods float64) string {
	units := wrongUnits(periods)
	slices.SortStableFunc(units, func(a, b wrongUnit) int {
		misfitA, _ := a.misfit(days)
		misfitB, _ := b.misfit(days)
		return cmp.Compare(misfitA, misfitB)
	})
	text := fmt.Sprintf("it must be the decimal variance of one period, but looks like %s, so %s", units[0].name, units[0].cure)
	if _, logScale := units[1].misfit(days); math.Abs(logScale) < math.Log(4) {
		text += fmt.Sprintf(" (if it is %s, %s)", units[1].name, units[1].cure)
	}
	return text
}

// misfit is minus the log-likelihood of Laplace returns whose variance is a fitted
// multiple of the converted values, plus a penalty on the log of that multiple.
func (u wrongUnit) misfit(days []realizedDay) (misfit, logScale float64) {
	const scaleSD, mostDays = 0.5, 200.0
	n := float64(len(days))
	var meanSize, meanLogVolatility float64
	for _, d := range days {
		volatility := math.Sqrt(u.variance(d.cell.value))
		meanSize += math.Abs(d.logReturn) / volatility / n
		meanLogVolatility += math.Log(volatility) / n
	}
	logScale = math.Log(math.Pi / 2 * meanSize * meanSize)
	// Without a limit on the days, a long series would let the shape outvote any size.
	return min(n, mostDays)*(math.Log(meanSize)+meanLogVolatility) + logScale*logScale/(2*scaleSD*scaleSD), logScale
}
