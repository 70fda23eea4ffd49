package series

import (
	"math"
	"slices"
)

// shape is what a column's numbers say about their own kind.
type shape struct {
	n, positive       int
	low, median, high float64
	// size is the root mean square.
	size float64
	// roughness is the sum of squared steps over the sum of squared deviations
	// from the mean: about 2 for independent values such as returns, and about
	// 6/n for a random walk such as a price. It is NaN for a constant.
	roughness float64
	// relativeStep is the root mean square of the steps in the logarithm. It has
	// a meaning only when all values are positive.
	relativeStep float64
}

func measure(x []float64) shape {
	sorted := slices.Sorted(slices.Values(x))
	s := shape{n: len(x), low: sorted[0], median: sorted[len(x)/2], high: sorted[len(x)-1]}
	n := float64(len(x))
	var mean, squares, deviations, steps, logSteps float64
	for _, v := range x {
		mean += v / n
	}
	for i, v := range x {
		squares += v * v
		deviations += (v - mean) * (v - mean)
		if v > 0 {
			s.positive++
		}
		if i > 0 {
			step, logStep := v-x[i-1], math.Log(v/x[i-1])
			steps += step * step
			logSteps += logStep * logStep
		}
	}
	s.size, s.relativeStep = math.Sqrt(squares/n), math.Sqrt(logSteps/(n-1))
	s.roughness = math.NaN()
	if s.low < s.high {
		s.roughness = steps / deviations
	}
	return s
}

func (s shape) allPositive() bool { return s.positive == s.n }

// wanders reports that each value stays near the last, as returns do not.
func (s shape) wanders() bool { return s.n >= 20 && s.roughness < 0.5 }

// scatters reports that each value forgets the last, as prices do not. A short
// random walk can do so by chance, hence the larger n.
func (s shape) scatters() bool { return s.n >= 50 && s.roughness > 1 }

// likePrices judges a column of positive numbers. Small ones could be a run of
// gains, and those around 1 gross returns, so these have to wander.
func (s shape) likePrices() bool {
	if s.scatters() || !(s.relativeStep < 0.5) {
		return false
	}
	return s.wanders() || s.low > 1.25
}
