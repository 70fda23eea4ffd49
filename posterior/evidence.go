package posterior

import (
	"math"
	"slices"
)

// Evidence is an estimate of a model's marginal likelihood.
type Evidence struct {
	// Log is the natural logarithm of the estimate, and Error the Monte Carlo
	// standard error of that logarithm.
	Log, Error float64
}

// ImportanceEvidence estimates the evidence from the log weights
// log(likelihood × prior / proposal) of independent draws from a proposal:
//
//	Log = log mean(w),   Error = sd(w) / (√n mean(w)).
//
// A log weight of -Inf is a weight of zero, and counts towards n. Error is NaN
// for a single weight and when all weights are zero. Both figures are NaN when
// there are no weights, or one is NaN or +Inf.
//
// Error never exceeds 1, the value it takes when one weight outweighs all the
// others. Anywhere near that, it understates the true error.
func ImportanceEvidence(logWeights []float64) Evidence {
	if len(logWeights) == 0 {
		return Evidence{math.NaN(), math.NaN()}
	}
	largest := slices.Max(logWeights)
	if math.IsInf(largest, -1) {
		return Evidence{largest, math.NaN()}
	}
	weights := make([]float64, len(logWeights))
	for i, w := range logWeights {
		weights[i] = math.Exp(w - largest)
	}
	m := mean(weights)
	return Evidence{
		Log:   largest + math.Log(m),
		Error: math.Sqrt(variance(weights)/float64(len(weights))) / m,
	}
}
