// Package resample turns log weights into weights, and weights into choices.
package resample

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Systematic fills chosen with indices in proportion to the weights, in order,
// from one uniform number (Carpenter, Clifford and Fearnhead 1999).
func Systematic(chosen []int, weights []float64, uniform float64) []int {
	step := floats.Sum(weights) / float64(len(chosen))
	last := len(weights) - 1
	for last > 0 && !(weights[last] > 0) {
		last--
	}
	j := 0
	reached := weights[0]
	for i := range chosen {
		for reached <= (float64(i)+uniform)*step && j < last {
			j++
			reached += weights[j]
		}
		chosen[i] = j
	}
	return chosen
}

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

// Temper normalizes log weights at the highest power, up to one, that leaves
// the given effective number of them.
func Temper(logWeights []float64, atLeast float64) (weights []float64, effective float64) {
	for power := 1.0; ; power *= 0.85 {
		weights, effective = Normalize(logWeights, power)
		if effective >= atLeast || power < 1e-6 {
			return weights, effective
		}
	}
}
