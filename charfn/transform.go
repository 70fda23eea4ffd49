package charfn

import (
	"math"
	"math/cmplx"

	"github.com/jumpvol/jumpvol/internal/filtering/affine"
	"github.com/jumpvol/jumpvol/model"
)

// A gamma is the law that the filter holds for the variance.
type gamma struct{ shape, scale float64 }

func (g gamma) mean() float64 { return g.shape * g.scale }

// A transform is a day's joint moment generating function of the return and the
// next variance, equations A.7 to A.14, with the jumps reweighed. A jump of
// size J counts weight + sizeWeight J times, so a weight of zero leaves only the
// paths without a jump.
type transform struct {
	model.Bates
	weight, sizeWeight float64
}

// A term is the part of the transform at one Φ that does not depend on the day.
type term struct {
	affine.Solution
	constant complex128
}

func (t *transform) equation(phi complex128) (r affine.Riccati, jumps complex128) {
	for _, s := range t.Sizes {
		if variance := complex(s.Deviation*s.Deviation, 0); s.Weight > 0 && t.weight > 0 {
			mean := complex(s.Mean, 0)
			jumps += complex(s.Weight, 0) * cmplx.Exp(phi*(mean+variance*phi/2)) * (complex(t.weight, 0) + complex(t.sizeWeight, 0)*(mean+variance*phi))
		}
	}
	jumps -= 1 + complex(t.Compensator(), 0)*phi
	return affine.Riccati{
		A: t.Sigma * t.Sigma / 2, B: complex(t.Rho*t.Sigma, 0)*phi - complex(t.Beta, 0),
		C: phi*(phi/2+complex(t.Mu1-0.5, 0)) + complex(t.Lambda1, 0)*jumps,
	}, jumps
}

func (t *transform) at(phi complex128) term {
	r, jumps := t.equation(phi)
	s := r.Solve(t.Period)
	return term{s, (complex(t.Mu0, 0)*phi+complex(t.Lambda0, 0)*jumps)*complex(t.Period, 0) + complex(t.Alpha, 0)*s.Integral}
}

// moments holds a quantity and its products with the next variance, less today's mean, and with that squared.
type moments [3]complex128

// integrand is the transform under g times exp(−shift), with its derivatives in ψ (equation A.17).
func (t *transform) integrand(at *term, g gamma, shift complex128) moments {
	base := 1 - complex(g.scale, 0)*at.Value
	value := cmplx.Exp(at.constant - shift - complex(g.shape, 0)*affine.Log1p(-complex(g.scale, 0)*at.Value))
	size := real(base)*real(base) + imag(base)*imag(base)
	carried := at.Slope * cmplx.Conj(base) * complex(g.scale/size, 0)
	shape := complex(g.shape, 0)
	alpha := complex(t.Alpha, 0)
	bend := at.Bend * complex(t.Sigma*t.Sigma/2, 0)
	first := alpha*at.Bend + shape*carried - complex(g.mean(), 0)
	second := alpha*at.Bend*bend + shape*carried*(2*bend+carried)
	return moments{value, value * first, value * (second + first*first)}
}

// logAt is the log of the return's moment generating function at a real tilt, or +Inf.
func (t *transform) logAt(tilt float64, g gamma) float64 {
	if r, _ := t.equation(complex(tilt, 0)); r.Explodes(t.Period) {
		return math.Inf(1)
	}
	at := t.at(complex(tilt, 0))
	if value := real(at.constant) - g.shape*math.Log1p(-g.scale*real(at.Value)); !math.IsNaN(value) {
		return value
	}
	return math.Inf(1)
}
