package series

import (
	"math"
	"slices"
)

// shape is what a column's numbers say about their own kind.
type shape struct {
	n, positive, negative int
	low, median, high     float64
	// size is the root mean square.
	size float64
	// typicalSize is the median of the absolute values.
	typicalSize float64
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
	s := shape{n: len(x), low: sorted[0], median: sorted[len(x)/2], high: sorted[len(x)-1], typicalSize: medianSize(x)}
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
		if v < 0 {
			s.negative++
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

// likeReturns reports values that scatter round zero.
func (s shape) likeReturns() bool {
	return !s.wanders() && 4*min(s.positive, s.negative) >= s.positive+s.negative && min(s.positive, s.negative) > 1
}

// measureLevels measures the positive values, if the others are only zeros and a
// few negative ones, as among prices with some bad rows.
func measureLevels(x []float64) (shape, bool) {
	const fewest = 10
	all := measure(x)
	if all.allPositive() {
		return all, true
	}
	if all.positive < fewest || !isRare(all.negative, all.positive+all.negative) {
		return shape{}, false
	}
	return measure(slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return v <= 0 })), true
}

func medianSize(x []float64) float64 {
	sizes := make([]float64, len(x))
	for i, v := range x {
		sizes[i] = math.Abs(v)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
