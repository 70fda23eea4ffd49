package sampler

import "math"

// An Audit says what a search that is independent of a sampler's proposal found
// beyond its reach. Chains that share a proposal agree even where it misses a
// mode or a ridge, so R-hat and the ESS cannot show that.
type Audit struct {
	// MissedShare estimates the share of the posterior that the draws cannot be
	// trusted to have reached. It is NaN if the search failed.
	MissedShare float64
	// Limit is the greatest share that the goal allows.
	Limit float64
}

// Passes reports whether the search was made and found little enough.
func (a Audit) Passes() bool { return a.MissedShare <= a.Limit }

// MissedShare is the limit of an [Audit]: 1% of the posterior, and more for a goal
// below the usual ESS, in step with the Monte Carlo error.
func (g Goal) MissedShare() float64 {
	usual := Goal{}.OrDefault().ESS
	return 0.01 * math.Sqrt(max(usual/g.OrDefault().ESS, 1))
}
