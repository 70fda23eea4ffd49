package option

import (
	"math"
	"math/cmplx"

	"github.com/jumpvol/jumpvol/internal/filtering/affine"
	"github.com/jumpvol/jumpvol/model"
)

// varianceEquation is that of the variance's coefficient in the log transform, without jumps.
func varianceEquation(z complex128, reversion, sigma, rho float64) affine.Riccati {
	return affine.Riccati{A: sigma * sigma / 2, B: complex(rho*sigma, 0)*z - complex(reversion, 0), C: z * (z - 1) / 2}
}

func normalMoment(z complex128, mean, deviation float64) complex128 {
	return cmplx.Exp(z * (complex(mean, 0) + z*complex(deviation*deviation/2, 0)))
}

type bates struct {
	model.Bates
	variance float64
}

func (b bates) Values(years float64, logStrikes []float64) ([]Value, error) {
	if err := checkContracts(years, logStrikes); err != nil {
		return nil, err
	}
	return invert(b.transform(years), logStrikes)
}

func (b bates) transform(years float64) transform {
	compensator := complex(b.Compensator(), 0)
	return func(z complex128) complex128 {
		jump := -1 - z*compensator
		for _, size := range b.Sizes {
			jump += complex(size.Weight, 0) * normalMoment(z, size.Mean, size.Deviation)
		}
		equation := varianceEquation(z, b.Beta, b.Sigma, b.Rho)
		equation.C += complex(b.Lambda1, 0) * jump
		s := equation.Solve(years)
		return cmplx.Exp(complex(b.Alpha, 0)*s.Integral + complex(b.variance, 0)*s.Value + complex(b.Lambda0*years, 0)*jump)
	}
}

// squareRoot is the continuous-time limit of its dynamics (Duffie, Pan and Singleton 2000).
type squareRoot struct {
	model.SquareRoot
	state model.State
}

// crossErrorShare is the share of rho_lambda's approximate effect that counts as its error.
const crossErrorShare = 0.1

func (d squareRoot) Values(years float64, logStrikes []float64) ([]Value, error) {
	if err := checkContracts(years, logStrikes); err != nil {
		return nil, err
	}
	values, err := invert(d.transform(years), logStrikes)
	if d.Xi*d.RhoLambda == 0 || err != nil {
		return values, err
	}
	d.RhoLambda = 0
	exact, err := invert(d.transform(years), logStrikes)
	for i := range exact {
		values[i].Error += crossErrorShare * math.Abs(values[i].Price-exact[i].Price)
	}
	return values, err
}

// variancePart returns the solution for the variance's coefficient D, and the
// integral over the time of what one jump a year adds to the log transform:
//
//	∫ exp(Alpha z + Delta² z²/2) / (c − Nu D) − 1 − z Compensator dt,   c = 1 − Nu RhoZ z.
//
// Dividing D's equation by c − Nu D gives that in closed form. Both c and
// c − Nu D have positive real parts, so the log meets no cut.
func (d squareRoot) variancePart(z complex128, time float64) (s affine.Solution, jumps complex128) {
	r := varianceEquation(z, d.Kappa, d.Sigma, d.Rho)
	s = r.Solve(time)
	a := complex(r.A, 0)
	nu := complex(d.Nu, 0)
	t := complex(time, 0)
	c := 1 - nu*complex(d.RhoZ, 0)*z
	reciprocal := t
	if d.Nu > 0 {
		reciprocal = ((a*c+r.B*nu)*t + nu*(a*s.Integral-affine.Log1p(-nu*s.Value/c))) / (a*c*c + r.B*nu*c + r.C*nu*nu)
	}
	return s, normalMoment(z, d.Alpha, d.Delta)*reciprocal - t*(1+z*complex(d.Compensator(), 0))
}

func (d squareRoot) transform(years float64) transform {
	var mesh []meshStep
	if d.Chi > 0 {
		mesh = d.mesh(years)
	}
	return func(z complex128) complex128 {
		s, jumps := d.variancePart(z, years)
		log := complex(d.Kappa*d.Theta, 0)*s.Integral + complex(d.state.Level, 0)*s.Value
		if mesh == nil {
			return cmplx.Exp(log + complex(d.Omega, 0)*jumps)
		}
		jumps, cross := d.intensityPart(z, mesh)
		// The exponential of the approximate term could outgrow the rest; its first terms cannot.
		return cmplx.Exp(log+jumps) * (1 + cross*(1+cross/2))
	}
}
