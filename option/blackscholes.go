package option

import "math"

// BlackScholes is the value at a log strike, given the standard deviation of the log price.
func BlackScholes(logStrike, deviation float64) float64 {
	if !(deviation > 0) {
		return 0
	}
	// A put at k is e^k times the call at −k.
	k := math.Abs(logStrike)
	call := normalTail(k/deviation-deviation/2) - math.Exp(k)*normalTail(k/deviation+deviation/2)
	if !(call > 0) {
		return 0
	}
	return call * math.Exp(min(logStrike, 0))
}

func normalTail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// leastPrice is the smallest value from which a volatility is implied.
const leastPrice = 1e-12

// Implied inverts [BlackScholes]. It gives NaN for a price below 1e-12 or
// below four times its error, and for one as near to its upper bound.
func Implied(logStrike float64, v Value) float64 {
	if margin := max(leastPrice, 4*v.Error); !(v.Price >= margin && v.Price <= math.Exp(min(logStrike, 0))-margin) {
		return math.NaN()
	}
	// Bisection cannot fail where the price is all but flat, as Newton's method does.
	low, high := leastPrice, 100.0
	for range 60 {
		if middle := math.Sqrt(low * high); BlackScholes(logStrike, middle) < v.Price {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Sqrt(low * high)
}
