package modeltest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// uniform tests transforms by their distribution and the first two moments of their
// normal scores, and that those are not correlated with the scores of earlier transforms.
func uniform(fault string, transforms, earlier []float64) error {
	const mostErrors, mostKolmogorov = 5, 2.7
	root := math.Sqrt(float64(len(transforms)))
	own := scores(transforms)
	distance := 0.0
	for i, u := range slices.Sorted(slices.Values(transforms)) {
		distance = max(distance, math.Abs(u-(float64(i)+0.5)/float64(len(transforms))))
	}
	mean, deviation := stat.MeanStdDev(own, nil)
	switch {
	case !(math.Abs(mean)*root < mostErrors):
		return fmt.Errorf("%s: it is %+.2g standard deviations off on average", fault, mean)
	case !(math.Abs(deviation-1)*root*math.Sqrt2 < mostErrors):
		return fmt.Errorf("%s: it spreads %.3g times as widely", fault, deviation)
	case !(distance*root < mostKolmogorov):
		return fmt.Errorf("%s: their distribution functions differ by %.2g", fault, distance)
	case earlier == nil:
		return nil
	}
	ofReturn := scores(earlier)
	sizes := floats.MulTo(make([]float64, len(ofReturn)), ofReturn, ofReturn)
	for _, other := range [][]float64{ofReturn, sizes} {
		if correlation := stat.Correlation(own, other, nil); !(math.Abs(correlation)*root < mostErrors) {
			return fmt.Errorf("%s: what is left over has a correlation of %+.2g with the return or its size", fault, correlation)
		}
	}
	return nil
}

func scores(transforms []float64) []float64 {
	scores := make([]float64, len(transforms))
	for i, u := range transforms {
		scores[i] = u
		if !math.IsNaN(u) {
			scores[i] = distuv.UnitNormal.Quantile(min(max(u, 1e-12), 1-1e-12))
		}
	}
	return scores
}
