package testenv

import "math"

// Near reports whether got is within a tolerance of want. It is false if any of
// the three is NaN or infinite: a tolerance is often a standard error, and one
// that could not be computed must not excuse a difference.
func Near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance && !math.IsInf(tolerance, 0)
}
