package forecast

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/posterior"
)

func quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)))] }

// describeSorted merges ties, so that quantiles fall between the filter's nodes and not on them.
func describeSorted(sorted []float64) (posterior.Marginal, QuantileErrors) {
	distinct := make([]posterior.Weighted, 0, len(sorted))
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			distinct = append(distinct, posterior.Weighted{Value: x})
		}
		distinct[len(distinct)-1].Weight++
	}
	errs := QuantileErrors{quantileError(sorted, 0.025), quantileError(sorted, 0.5), quantileError(sorted, 0.975)}
	return posterior.Describe(distinct), errs
}

// quantileError is the standard error of a sample quantile: that of its rank,
// times the slope of the values over two such errors to either side.
func quantileError(sorted []float64, p float64) float64 {
	n := float64(len(sorted))
	rankError := math.Sqrt(n * p * (1 - p))
	low := sorted[int(max(n*p-2*rankError, 0))]
	high := sorted[int(min(n*p+2*rankError, n-1))]
	// Tied values stand at their middle rank, as they do in the quantile. The
	// neighbours of a tie that covers the whole stretch give it a slope.
	first := func(x float64) int { return sort.SearchFloat64s(sorted, x) }
	after := func(x float64) int { return sort.Search(len(sorted), func(i int) bool { return sorted[i] > x }) }
	if low == high {
		low, high = sorted[max(first(low)-1, 0)], sorted[min(after(high), len(sorted)-1)]
	}
	if low == high {
		return 0
	}
	ranks := float64(first(high)+after(high)-first(low)-after(low)) / 2
	return rankError * (high - low) / ranks
}

func riskOf(sorted []float64, level float64) Risk {
	p := 1 - level
	r := Risk{Level: level, ValueAtRisk: -math.Expm1(quantile(sorted, p))}
	r.Error = (1 - r.ValueAtRisk) * quantileError(sorted, p)
	tail := sorted[:int(p*float64(len(sorted)))]
	losses := make([]float64, len(tail))
	for i, y := range tail {
		losses[i] = -math.Expm1(y)
	}
	// The second term is for the chance in where the tail begins.
	mean, variance := stat.MeanVariance(losses, nil)
	r.Shortfall = mean
	r.ShortfallError = math.Sqrt((variance + level*(mean-r.ValueAtRisk)*(mean-r.ValueAtRisk)) / float64(len(tail)))
	return r
}
