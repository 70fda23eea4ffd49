package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// A Summary describes the draws of one parameter. A figure that the draws do
// not determine is NaN, so test for convergence with RHat <= limit, which NaN
// fails, and not with its opposite.
type Summary struct {
	Name string
	// Mean and SD are those of all chains together; SD divides by n-1.
	Mean, SD float64
	// Q05, Median and Q95 interpolate linearly between order statistics.
	Q05, Median, Q95 float64
	// ESSBulk is the effective sample size of the rank-normalised draws, and
	// ESSTail the lesser of those of the 5% and 95% quantiles.
	ESSBulk, ESSTail float64
	// RHat is the greater of the rank-normalised split R-hats of the draws and
	// of their distances from the median. It is +Inf for chains that differ
	// but never move.
	RHat float64
	// MCSEMean, MCSEMedian and MCSESD are Monte Carlo standard errors.
	MCSEMean, MCSEMedian, MCSESD float64
	// MCSEQ05 and MCSEQ95 are those of the tail quantiles.
	MCSEQ05, MCSEQ95 float64
}

// Summarize describes one parameter from its draws, indexed by chain, then by
// draw.
//
// The diagnostics (ESS, R-hat and MCSE) are NaN for constant draws, for chains
// too short to give them, and for chains of unequal length. With no draws, or
// with a NaN among them, every figure is NaN.
func Summarize(name string, chains [][]float64) Summary {
	nan := math.NaN()
	s := Summary{name, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan}
	pooled := slices.Concat(chains...)
	if len(pooled) == 0 || slices.ContainsFunc(pooled, math.IsNaN) {
		return s
	}
	sorted := slices.Clone(pooled)
	slices.Sort(sorted)
	s.Mean = mean(pooled)
	s.SD = math.Sqrt(variance(pooled))
	s.Q05 = quantile(sorted, 0.05)
	s.Median = quantile(sorted, 0.5)
	s.Q95 = quantile(sorted, 0.95)
	if slices.ContainsFunc(chains, func(c []float64) bool { return len(c) != len(chains[0]) }) {
		return s
	}

	halves := split(chains)
	scores := halves.normalScores()
	folded := halves.apply(func(x float64) float64 { return math.Abs(x - s.Median) })
	s.ESSBulk = scores.ess()
	s.RHat = max(scores.rHat(), folded.normalScores().rHat())
	if degenerate(sorted) {
		return s
	}
	lowESS, highESS := halves.below(s.Q05).ess(), halves.below(s.Q95).ess()
	s.ESSTail = min(lowESS, highESS)
	s.MCSEQ05 = quantileError(sorted, 0.05, lowESS)
	s.MCSEQ95 = quantileError(sorted, 0.95, highESS)
	s.MCSEMean = s.SD / math.Sqrt(halves.ess())
	s.MCSEMedian = quantileError(sorted, 0.5, halves.below(s.Median).ess())
	s.MCSESD = sdError(pooled, halves, s.Mean)
	return s
}

// quantileError is half the width of a one-sigma interval for a quantile. The
// probability below the sample's is about Beta(ess level + 1, ess (1 − level) + 1),
// and the order statistics carry that interval to the parameter's scale (Vehtari
// et al., section 4.4).
func quantileError(sorted []float64, level, ess float64) float64 {
	if math.IsNaN(ess) {
		return ess
	}
	const oneSigmaTail = 0.1586553
	below := ess*level + 1
	above := ess*(1-level) + 1
	n := float64(len(sorted))
	low := max(math.Floor(n*mathext.InvRegIncBeta(below, above, oneSigmaTail)), 1)
	high := min(math.Ceil(n*mathext.InvRegIncBeta(below, above, 1-oneSigmaTail)), n)
	return (sorted[int(high)-1] - sorted[int(low)-1]) / 2
}

// sdError treats the variance as the mean of the squared deviations, and takes
// the error of that mean through the square root by the delta method.
func sdError(pooled []float64, halves segments, centre float64) float64 {
	square := func(x float64) float64 { return (x - centre) * (x - centre) }
	var second, fourth float64
	for _, x := range pooled {
		s := square(x)
		second += s
		fourth += s * s
	}
	second /= float64(len(pooled))
	fourth /= float64(len(pooled))
	return math.Sqrt((fourth - second*second) / halves.apply(square).ess() / (4 * second))
}

// mean corrects its first estimate by the mean residual, which makes it exact
// for a constant.
func mean(x []float64) float64 {
	var sum, residual float64
	for _, v := range x {
		sum += v
	}
	m := sum / float64(len(x))
	if math.IsInf(m, 0) {
		return m
	}
	for _, v := range x {
		residual += v - m
	}
	return m + residual/float64(len(x))
}

// variance divides by n-1, so it is NaN for one value.
func variance(x []float64) float64 {
	m := mean(x)
	var sum float64
	for _, v := range x {
		sum += (v - m) * (v - m)
	}
	return sum / float64(len(x)-1)
}

// quantile is type 7 of Hyndman and Fan (1996). Draws are compared with the
// result, so its last bit matters: ties are returned untouched, and the
// conversions keep the compiler from fusing a multiplication with an addition.
func quantile(sorted []float64, p float64) float64 {
	position := 1 + float64(p*float64(len(sorted)-1))
	whole, h := math.Modf(position)
	low := sorted[int(whole)-1]
	if h == 0 || sorted[int(whole)] == low {
		return low
	}
	return float64((1-h)*low) + float64(h*sorted[int(whole)])
}

// degenerate reports whether x is not finite or is constant. The tolerance is
// absolute, as it is in R.
func degenerate(x []float64) bool {
	const epsilon = 0x1p-52
	spread := slices.Max(x) - slices.Min(x)
	return !(spread >= epsilon) || math.IsInf(spread, 0)
}
