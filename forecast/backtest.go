package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Backtest counts the periods in which the loss exceeded the value at risk.
type Backtest struct {
	Level             float64
	Days, Exceedances int
	// Tests are those of coverage (Kupiec 1995), of independence (Christoffersen 1998) and of both. Their p-values are
	// exact, however few the exceedances. That of independence takes their number as given.
	Tests []Test
}

// BacktestOf needs transforms that were each made before their day, as a
// learner's are. One below 1 − level is an exceedance. The tests are NaN with no
// transforms, with a NaN among them, or at a level that is not between 0 and 1.
func BacktestOf(transforms []float64, level float64) Backtest {
	b := Backtest{Level: level, Days: len(transforms)}
	var seen moves
	previous := 0
	for t, u := range transforms {
		kind := 0
		if u < 1-level {
			kind = 1
		}
		b.Exceedances += kind
		if t > 0 {
			seen[previous][kind]++
		}
		previous = kind
	}
	none := math.NaN()
	b.Tests = []Test{{"coverage (Kupiec)", none, none}, {"independence (Christoffersen)", none, none}, {"both", none, none}}
	if b.Days > 0 && !slices.ContainsFunc(transforms, math.IsNaN) && level > 0 && level < 1 {
		b.test(seen)
	}
	return b
}

// test adds up the chances, under a right value at risk, of every outcome whose statistic is at least as large as the one seen.
func (b Backtest) test(seen moves) {
	// Statistics this close are tied, and counts less likely than negligible are taken whole or not at all.
	const rounding, negligible = 1e-9, 1e-12
	coverage, independence := b.coverageRatio(b.Exceedances), seen.independenceRatio()
	var ofCoverage, ofBoth float64
	count := distuv.Binomial{N: float64(b.Days), P: 1 - b.Level}
	for hits := range b.Days + 1 {
		chance, ratio := count.Prob(float64(hits)), b.coverageRatio(hits)
		if ratio >= coverage-rounding {
			ofCoverage += chance
		}
		if lacking := coverage + independence - ratio - rounding; lacking <= 0 {
			ofBoth += chance
		} else if chance > negligible {
			ofBoth += chance * chanceOfRatio(b.Days, hits, lacking)
		}
	}
	b.Tests[0].Statistic, b.Tests[0].PValue = coverage, min(ofCoverage, 1)
	b.Tests[1].Statistic, b.Tests[1].PValue = independence, chanceOfRatio(b.Days, b.Exceedances, independence-rounding)
	b.Tests[2].Statistic, b.Tests[2].PValue = coverage+independence, min(ofBoth, 1)
}

// coverageRatio is twice the log of the likelihood ratio against the promised rate.
func (b Backtest) coverageRatio(exceedances int) float64 {
	hits, misses := float64(exceedances), float64(b.Days-exceedances)
	return 2 * (bestFit(misses, hits) - misses*math.Log(b.Level) - hits*math.Log(1-b.Level))
}

// moves[i][j] counts days of kind j after one of kind i, where 1 is an exceedance.
type moves [2][2]float64

// independenceRatio is twice the log of the likelihood ratio of a Markov chain against independent days.
func (m moves) independenceRatio() float64 {
	return 2 * (bestFit(m[0][0], m[0][1]) + bestFit(m[1][0], m[1][1]) - bestFit(m[0][0]+m[1][0], m[0][1]+m[1][1]))
}

// chanceOfRatio is the share of the orders of so many hits among the days whose independenceRatio is at least the given one.
// That ratio depends only on the number of streaks of hits, and on whether the first and the last day are hits.
func chanceOfRatio(days, hits int, least float64) (chance float64) {
	if least <= 0 {
		return 1
	}
	misses, logOrders := days-hits, logChoose(days, hits)
	// Fewer streaks than this need so many hits in a row that their orders are under 1e-15 of all.
	pairs := float64(hits) * float64(hits) / float64(days)
	fewest := max(hits-int(pairs+8*math.Sqrt(pairs)+20), 1)
	for streaks := fewest; streaks <= hits; streaks++ {
		for _, ends := range [...]struct{ first, last int }{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
			gaps := streaks + 1 - ends.first - ends.last
			if gaps < 1 || gaps > misses {
				continue
			}
			m := moves{{float64(misses - gaps), float64(streaks - ends.first)}, {float64(streaks - ends.last), float64(hits - streaks)}}
			if m.independenceRatio() >= least {
				chance += math.Exp(logChoose(hits-1, streaks-1) + logChoose(misses-1, gaps-1) - logOrders)
			}
		}
	}
	return min(chance, 1)
}

func logChoose(n, k int) float64 {
	whole, _ := math.Lgamma(float64(n + 1))
	part, _ := math.Lgamma(float64(k + 1))
	rest, _ := math.Lgamma(float64(n - k + 1))
	return whole - part - rest
}

// bestFit is the greatest log-likelihood of two counts of a coin's sides.
func bestFit(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a*math.Log(a/(a+b)) + b*math.Log(b/(a+b))
}
