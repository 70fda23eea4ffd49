package posterior

import (
	"math"
	"slices"
	"sort"
)

// A Valley is a value of one parameter that has few draws near it, and many on
// either side. It divides a posterior into two regimes.
type Valley struct {
	// Parameter indexes [Draws.Names].
	Parameter int
	At        float64
	// Depth is the share by which the density there falls short of that at the lower of the two peaks.
	Depth float64
}

const (
	// leastRegime is the least share of the draws on either side of a valley.
	leastRegime = 0.05
	leastDepth  = 0.3
	// leastScore is how many Monte Carlo errors both peaks must stand above a
	// valley. It is high because the valley is the best of many places.
	leastScore = 3.5
)

// Valley returns the deepest valley in any parameter's marginal density, and
// reports false if there is none that Monte Carlo error cannot explain. A skewed
// or flat density has none. Peaks depend on the scale, so give the draws on one
// that has no bounds, such as the log of a positive parameter.
func (d Draws) Valley() (deepest Valley, found bool) {
	for i := range d.Names {
		if v, ok := valleyOf(d.Column(i)); ok && v.Depth > deepest.Depth {
			v.Parameter = i
			deepest = v
			found = true
		}
	}
	return deepest, found
}

// A window is a bar of a histogram.
type window struct{ low, high, count float64 }

func (w window) indicator(x float64) float64 {
	if w.low <= x && x < w.high {
		return 1
	}
	return 0
}

func valleyOf(chains [][]float64) (Valley, bool) {
	sorted := slices.Sorted(slices.Values(slices.Concat(chains...)))
	if len(sorted) == 0 {
		return Valley{}, false
	}
	windows := slidingWindows(sorted)
	first := quantile(sorted, leastRegime)
	last := quantile(sorted, 1-leastRegime)
	highest := func(windows []window) window {
		return slices.MaxFunc(windows, func(a, b window) int { return int(a.count - b.count) })
	}
	var best Valley
	var floor, left, right window
	bestScore := 0.0
	for i, w := range windows {
		centre := (w.low + w.high) / 2
		if !(first < centre && centre < last) {
			continue
		}
		before, after := highest(windows[:i+1]), highest(windows[i:])
		peak := min(before.count, after.count)
		// This is the score that independent draws would have.
		score := (peak - w.count) / math.Sqrt(peak+w.count)
		if depth := 1 - w.count/peak; depth >= leastDepth && score > bestScore {
			best = Valley{At: centre, Depth: depth}
			bestScore = score
			floor = w
			left = before
			right = after
		}
	}
	return best, bestScore >= leastScore && standsAbove(chains, left, floor) && standsAbove(chains, right, floor)
}

// slidingWindows counts the draws in overlapping windows over all but the far
// tails. For a normal density they are half a standard deviation wide.
func slidingWindows(sorted []float64) []window {
	const tail, widths, steps = 0.02, 8, 64
	low, high := quantile(sorted, tail), quantile(sorted, 1-tail)
	half := (high - low) / widths / 2
	windows := make([]window, steps+1)
	for i := range windows {
		centre := low + (high-low)*float64(i)/steps
		count := sort.SearchFloat64s(sorted, centre+half) - sort.SearchFloat64s(sorted, centre-half)
		windows[i] = window{centre - half, centre + half, float64(count)}
	}
	return windows
}

// standsAbove tests that the peak holds more of the posterior than the floor. It allows
// for autocorrelation, since a chain that sticks makes a peak of its own.
func standsAbove(chains [][]float64, peak, floor window) bool {
	differences := make([][]float64, len(chains))
	for c, chain := range chains {
		for _, x := range chain {
			differences[c] = append(differences[c], peak.indicator(x)-floor.indicator(x))
		}
	}
	s := Summarize("", differences)
	return s.Mean >= leastScore*s.MCSEMean
}
