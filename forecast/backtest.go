package forecast

import (
	"math"
	"slices"
)

// A Backtest counts the days on which the loss exceeded the one-day value at risk.
type Backtest struct {
	Level             float64
	Days, Exceedances int
	// Tests are those of Kupiec (1995) and Christoffersen (1998).
	Tests []Test
}

// BacktestOf needs transforms that were each made before their day, as a
// learner's are. One below 1 − level is an exceedance. The tests are NaN with no
// transforms, with a NaN among them, or at a level that is not between 0 and 1.
func BacktestOf(transforms []float64, level float64) Backtest {
	b := Backtest{Level: level, Days: len(transforms)}
	// moves[i][j] counts days of kind j after one of kind i, where 1 is an exceedance.
	var moves [2][2]float64
	previous := 0
	for t, u := range transforms {
		kind := 0
		if u < 1-level {
			kind = 1
		}
		b.Exceedances += kind
		if t > 0 {
			moves[previous][kind]++
		}
		previous = kind
	}
	hits, misses := float64(b.Exceedances), float64(b.Days-b.Exceedances)
	coverage := 2 * (bestFit(misses, hits) - misses*math.Log(level) - hits*math.Log(1-level))
	independence := 2 * (bestFit(moves[0][0], moves[0][1]) + bestFit(moves[1][0], moves[1][1]) -
		bestFit(moves[0][0]+moves[1][0], moves[0][1]+moves[1][1]))
	if b.Days == 0 || slices.ContainsFunc(transforms, math.IsNaN) || !(level > 0 && level < 1) {
		coverage, independence = math.NaN(), math.NaN()
	}
	b.Tests = []Test{
		chiSquared("coverage (Kupiec)", coverage, 1),
		chiSquared("independence (Christoffersen)", independence, 1),
		chiSquared("both", coverage+independence, 2),
	}
	return b
}

// bestFit is the greatest log-likelihood of two counts of a coin's sides.
func bestFit(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a*math.Log(a/(a+b)) + b*math.Log(b/(a+b))
}
