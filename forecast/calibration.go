package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Test is a statistic, and the probability of a larger one under a right model.
type Test struct {
	Name              string
	Statistic, PValue float64
}

const lags = 20

// Score is the normal quantile of a transform. It is cut off where a transform
// cannot be told from 0 or 1.
func Score(transform float64) float64 {
	return distuv.UnitNormal.Quantile(min(max(transform, 1e-300), 1-1e-16))
}

// Scores applies [Score] to each transform.
func Scores(transforms []float64) []float64 {
	scores := make([]float64, len(transforms))
	for t, u := range transforms {
		scores[t] = Score(u)
	}
	return scores
}

// Calibration tests that the transforms are uniform and independent, as a right
// model's are. The p-values take the parameters as known, so they are too kind
// to parameters that were fitted to the same data.
func Calibration(transforms []float64) []Test {
	n := float64(len(transforms))
	scores := Scores(transforms)
	distance := 0.0
	for i, u := range slices.Sorted(slices.Values(transforms)) {
		distance = max(distance, u-float64(i)/n, float64(i+1)/n-u)
	}
	variance := stat.Moment(2, scores, nil)
	skew := stat.Moment(3, scores, nil) / math.Pow(variance, 1.5)
	excess := stat.Moment(4, scores, nil)/(variance*variance) - 3
	squares := floats.MulTo(make([]float64, len(scores)), scores, scores)
	return []Test{
		{"uniform (Kolmogorov-Smirnov)", distance, kolmogorov(distance * (math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n)))},
		chiSquared("normal scores (Jarque-Bera)", n*(skew*skew/6+excess*excess/24), 2),
		ljungBox("independent scores (Ljung-Box)", scores),
		ljungBox("independent squares (Ljung-Box)", squares),
	}
}

func chiSquared(name string, statistic float64, freedom int) Test {
	if math.IsNaN(statistic) || freedom < 1 {
		return Test{name, math.NaN(), math.NaN()}
	}
	return Test{name, statistic, distuv.ChiSquared{K: float64(freedom)}.Survival(max(statistic, 0))}
}

// kolmogorov is the upper tail of Kolmogorov's distribution.
func kolmogorov(x float64) (p float64) {
	if x < 0.2 {
		return 1
	}
	for k := 1.0; k <= 40; k++ {
		p -= 2 * math.Cos(math.Pi*k) * math.Exp(-2*k*k*x*x)
	}
	return min(max(p, 0), 1)
}

// Autocorrelations returns those at lags 1 to 20, or as far as the values reach.
func Autocorrelations(values []float64) (correlations []float64) {
	centred := slices.Clone(values)
	floats.AddConst(-stat.Mean(values, nil), centred)
	for lag := 1; lag <= min(lags, len(values)/2); lag++ {
		correlations = append(correlations, floats.Dot(centred[lag:], centred[:len(values)-lag])/floats.Dot(centred, centred))
	}
	return correlations
}

func ljungBox(name string, values []float64) Test {
	n := float64(len(values))
	statistic := 0.0
	correlations := Autocorrelations(values)
	for i, r := range correlations {
		statistic += n * (n + 2) * r * r / (n - float64(i+1))
	}
	return chiSquared(name, statistic, len(correlations))
}
