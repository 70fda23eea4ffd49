package scoring

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Shortfall judges the expected shortfall at [ShortfallLevel].
type Shortfall struct {
	// Ratio is the sum of the cumulative violations over what a right forecast expects.
	// Above 1, the tail's losses were more or deeper than forecast.
	Ratio float64
	// PValue is two-sided.
	PValue float64
}

// shortfallOf makes the unconditional test of Du and Escanciano (2017). Expected shortfall
// is the mean of the values at risk beyond its level, and a day's cumulative violation
// is the share of those that the loss exceeded. Under a right forecast their sum is that
// of a binomial number of uniforms, from which the p-value is exact.
func shortfallOf(tails []float64) Shortfall {
	const whole = 1 - ShortfallLevel
	violations := 0.0
	for _, tail := range tails {
		violations += max(1-tail/whole, 0)
	}
	count := distuv.Binomial{N: float64(len(tails)), P: whole}
	atMost, atLeast := uniformSumTails(count, violations)
	return Shortfall{Ratio: violations / (count.Mean() / 2), PValue: min(2*atMost, 2*atLeast, 1)}
}

// uniformSumTails gives the chances that the sum of a random count of uniforms is at most
// and at least x. For k of them either chance obeys, between 0 and k,
//
//	P(k, x) = (x P(k−1, x) + (k − x) P(k−1, x−1)) / k,
//
// which only averages, and so keeps the digits that the alternating closed form loses.
func uniformSumTails(count distuv.Binomial, x float64) (atMost, atLeast float64) {
	switch {
	case math.IsNaN(x):
		return x, x
	case x == 0:
		return count.Prob(0), 1
	}
	// below[j] and above[j] are the two chances at x − j. The last place is below 0.
	last := int(x) + 1
	below, above := make([]float64, last+1), make([]float64, last+1)
	for j := range last {
		below[j] = 1
	}
	above[last] = 1
	atMost = count.Prob(0)
	// Larger counts are too unlikely to matter to either tail.
	most := min(count.N, 3*max(x, count.Mean())+50)
	for k := 1.0; k <= most; k++ {
		for j := range last {
			share := min((x-float64(j))/k, 1)
			below[j] = share*below[j] + (1-share)*below[j+1]
			above[j] = share*above[j] + (1-share)*above[j+1]
		}
		chance := count.Prob(k)
		atMost += chance * below[0]
		atLeast += chance * above[0]
	}
	return atMost, atLeast
}
