// Package chebyshev fits the near-minimax polynomials of the vector kernels.
package chebyshev

import "math"

// Fit returns the coefficients, the constant first, of the polynomial that
// interpolates f at the Chebyshev points of (0, 1).
func Fit(degree int, f func(float64) float64) []float64 {
	points, differences := make([]float64, degree+1), make([]float64, degree+1)
	for i := range points {
		points[i] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/float64(degree+1))) / 2
		differences[i] = f(points[i])
	}
	// Newton's divided differences, then his form multiplied out (Björck and Pereyra 1970).
	for order := 1; order <= degree; order++ {
		for i := degree; i >= order; i-- {
			differences[i] = (differences[i] - differences[i-1]) / (points[i] - points[i-order])
		}
	}
	for order := degree - 1; order >= 0; order-- {
		for i := order; i < degree; i++ {
			differences[i] -= points[order] * differences[i+1]
		}
	}
	return differences
}

// Centred rewrites a polynomial in t as one in 2t − 1.
func Centred(coefficients []float64) []float64 {
	centred := make([]float64, len(coefficients))
	// Horner's rule on polynomials, with t = (s + 1)/2.
	for i := len(coefficients) - 1; i >= 0; i-- {
		for k := len(centred) - 1; k > 0; k-- {
			centred[k] = (centred[k] + centred[k-1]) / 2
		}
		centred[0] = centred[0]/2 + coefficients[i]
	}
	return centred
}
