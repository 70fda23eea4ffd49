// Package affine solves the equations behind the transforms of a square-root process.
package affine

import (
	"math"
	"math/cmplx"
)

// A Riccati is the equation D' = A D² + B D + C, with A > 0.
type Riccati struct {
	A    float64
	B, C complex128
}

// A Solution gives D at a time for any start ψ, and its integral up to then:
//
//	D = Value + Slope ψ/(1 − A Bend ψ),   ∫D = Integral − log(1 − A Bend ψ)/A.
type Solution struct{ Value, Integral, Slope, Bend complex128 }

// Solve solves the equation over a time. The form has no branch cut in its way
// (Albrecher et al. 2007), and keeps its digits as A goes to zero.
func (r Riccati) Solve(time float64) Solution {
	a, tau := complex(r.A, 0), complex(time, 0)
	gamma := cmplx.Sqrt(r.B*r.B - 4*a*r.C)
	// root is −(B + gamma)/2A, in the way that does not cancel.
	root := -(r.B + gamma) / (2 * a)
	if real(r.B*cmplx.Conj(gamma)) < 0 {
		root = 2 * r.C / (gamma - r.B)
	}
	decay, span := cmplx.Exp(-gamma*tau), tau
	if x := gamma * tau; cmplx.Abs(x) > 1e-3 {
		span = (1 - decay) / gamma
	} else {
		span *= 1 - x/2*(1-x/3*(1-x/4))
	}
	excess := a * root * span
	inverse := 1 / (1 + excess)
	return Solution{r.C * span * inverse, root*tau - Log1p(excess)/a, decay * inverse * inverse, span * inverse}
}

// Explodes reports whether D, from zero and with real B and C, has become infinite by a time.
func (r Riccati) Explodes(time float64) bool {
	b, c := real(r.B), real(r.C)
	switch square := b*b - 4*r.A*c; {
	case !(math.Abs(square) < math.MaxFloat64):
		return true
	case square < 0:
		return time*math.Sqrt(-square)/2 >= math.Atan2(math.Sqrt(-square), b)
	default:
		return b > 0 && c > 0 && b*math.Tanh(time*math.Sqrt(square)/2) >= math.Sqrt(square)
	}
}

// Log1p is log(1 + z), accurate for small z.
func Log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}
