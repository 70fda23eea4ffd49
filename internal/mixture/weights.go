package mixture

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Normalize turns log weights, raised to a power, into weights that sum to one.
// It also returns their effective number, which is zero if all are zero.
func Normalize(logWeights []float64, power float64) (weights []float64, effective float64) {
	weights = make([]float64, len(logWeights))
	top := floats.Max(logWeights)
	if math.IsInf(top, -1) {
		return weights, 0
	}
	for i, w := range logWeights {
		if !math.IsInf(w, -1) {
			weights[i] = math.Exp(power * (w - top))
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights, 1 / floats.Dot(weights, weights)
}

// Flatten normalizes log weights at the highest power, up to one, that leaves
// the given effective number of them.
func Flatten(logWeights []float64, atLeast float64) (weights []float64, effective float64) {
	for power := 1.0; ; power *= 0.85 {
		if weights, effective = Normalize(logWeights, power); effective >= atLeast || power < 1e-6 {
			return weights, effective
		}
	}
}
