// Package online holds what every learner does alike.
package online

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/sampler"
)

// CheckNext says why a learner that has seen so many days cannot take in the
// next of the returns, or returns nil.
func CheckNext(returns []float64, days int) error {
	switch {
	case days >= len(returns):
		return sampler.ErrPastTheEnd
	case math.IsNaN(returns[days]) || math.IsInf(returns[days], 0):
		return evaluate.CheckReturns(returns[:days+1])
	}
	return nil
}
