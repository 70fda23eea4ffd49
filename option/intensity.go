package option

import (
	"math"
	"math/cmplx"

	"github.com/jumpvol/jumpvol/internal/filtering/affine"
)

// A meshStep ends at a time before maturity. In its middle, √(v λ) is about
// perVariance v + perIntensity λ: the tangent plane, scaled to the right mean.
type meshStep struct{ end, perVariance, perIntensity float64 }

// mesh is finest near maturity, where the variance's coefficient moves fastest.
func (d squareRoot) mesh(years float64) []meshStep {
	steps := 2 * int(math.Ceil(min(4+2*math.Sqrt(years*(d.Kappa+d.Chi)), 32)))
	mesh := make([]meshStep, steps)
	start := 0.0
	for i := range mesh {
		share := float64(i+1) / float64(steps)
		end := years * share * share
		time := years - (start+end)/2
		variance, volatility := means(d.state.Level, d.Kappa, d.Theta+d.Omega*d.Nu/d.Kappa, d.Sigma, 2*d.Omega*d.Nu*d.Nu, time)
		intensity, root := means(d.state.Intensity, d.Chi, d.Omega, d.Xi, 0, time)
		mesh[i] = meshStep{end, volatility * root / variance / 2, volatility * root / max(intensity, 1e-300) / 2}
		start = end
	}
	return mesh
}

// means returns E x and E √x for a square-root process after a time. The second
// is that of the gamma with its mean and variance.
func means(start, reversion, level, sigma, jumpVariance, time float64) (mean, root float64) {
	gone := -math.Expm1(-reversion * time)
	mean = start + (level-start)*gone
	variance := gone / reversion * (sigma*sigma*(start*(1-gone)+level*gone/2) + jumpVariance*(1-gone/2))
	shape := mean * mean / variance
	if !(shape < 1e6) {
		return mean, math.Sqrt(mean)
	}
	above, _ := math.Lgamma(shape + 0.5)
	below, _ := math.Lgamma(shape)
	return mean, math.Sqrt(mean/shape) * math.Exp(above-below)
}

// A coefficient is a solution so far, with its integral.
type coefficient struct{ value, integral complex128 }

// solve moves on by an equation, and returns the mean value over the time.
func (c *coefficient) solve(r affine.Riccati, time float64) (mean complex128) {
	s := r.Solve(time)
	bend := complex(r.A, 0) * s.Bend * c.value
	integral := s.Integral - affine.Log1p(-bend)/complex(r.A, 0)
	*c = coefficient{s.Value + s.Slope*c.value/(1-bend), c.integral + integral}
	return integral / complex(time, 0)
}

// solveLinear is solve for x' = rate x + force.
func (c *coefficient) solveLinear(rate, force complex128, time float64) (mean complex128) {
	t := complex(time, 0)
	x := rate * t
	slope := rate*c.value + force
	// second is (e^x − 1 − x)/x².
	second := (1 + x/3*(1+x/4*(1+x/5*(1+x/6)))) / 2
	if cmplx.Abs(x) > 0.01 {
		second = (cmplx.Exp(x) - 1 - x) / (x * x)
	}
	mean = c.value + slope*t*second
	*c = coefficient{c.value + slope*t*(1+x*second), c.integral + mean*t}
	return mean
}

// logTransform is the coefficient's part of the transform's log.
func (c coefficient) logTransform(drift, state float64) complex128 {
	return complex(drift, 0)*c.integral + complex(state, 0)*c.value
}

// intensityPart solves for the intensity's coefficient E, exactly on each step
// with the jumps' term at its mean there, and extrapolates from steps of twice the length.
//
// The correlation with the return adds RhoLambda Xi z E √(v λ), which is not
// affine. With the root on its tangent plane (Grzelak and Oosterlee 2011), cross
// is the first-order change that this makes through both coefficients.
func (d squareRoot) intensityPart(z complex128, mesh []meshStep) (log, cross complex128) {
	// ends[i] holds the integrals of D and of the jumps' term, up to the start of step i.
	type integrals struct {
		time            float64
		variance, jumps complex128
	}
	ends := make([]integrals, 1, len(mesh)+1)
	advance := func(e *coefficient, from, to integrals) complex128 {
		time := to.time - from.time
		return e.solve(affine.Riccati{A: max(d.Xi*d.Xi/2, 1e-30), B: complex(-d.Chi, 0), C: (to.jumps - from.jumps) / complex(time, 0)}, time)
	}
	variance := varianceEquation(z, d.Kappa, d.Sigma, d.Rho)
	nu := complex(d.Nu, 0)
	var fine, coarse, varianceChange, intensityChange coefficient
	for i, step := range mesh {
		s, jumps := d.variancePart(z, step.end)
		ends = append(ends, integrals{step.end, s.Integral, jumps})
		meanE := advance(&fine, ends[i], ends[i+1])
		if i%2 == 1 {
			advance(&coarse, ends[i-1], ends[i+1])
		}
		if d.RhoLambda != 0 {
			time := step.end - ends[i].time
			force := complex(d.RhoLambda*d.Xi, 0) * z * meanE
			meanD := (s.Integral - ends[i].variance) / complex(time, 0)
			meanChange := varianceChange.solveLinear(complex(2*variance.A, 0)*meanD+variance.B, force*complex(step.perVariance, 0), time)
			pole := 1 - nu*(complex(d.RhoZ, 0)*z+meanD)
			intensityChange.solveLinear(complex(d.Xi*d.Xi, 0)*meanE-complex(d.Chi, 0),
				force*complex(step.perIntensity, 0)+meanChange*nu*normalMoment(z, d.Alpha, d.Delta)/(pole*pole), time)
		}
	}
	drift := d.Chi * d.Omega
	now := d.state.Intensity
	return (4*fine.logTransform(drift, now) - coarse.logTransform(drift, now)) / 3,
		varianceChange.logTransform(d.Kappa*d.Theta, d.state.Level) + intensityChange.logTransform(drift, now)
}
