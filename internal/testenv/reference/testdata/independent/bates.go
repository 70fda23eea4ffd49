package main

import (
	"math"
	"math/cmplx"
)

// exponents holds C and D of E[exp(Φ y + ψ V') | V] = exp(C + D V), each with
// its first two derivatives in ψ at ψ = 0: C, C', C", D, D', D".
type exponents [6]complex128

func (e exponents) plus(factor float64, slope exponents) exponents {
	for i := range e {
		e[i] += complex(factor, 0) * slope[i]
	}
	return e
}

// solve integrates their differential equations over a day by Runge-Kutta steps.
func solve(p parameters, phi complex128, steps int) exponents {
	get := func(name string) complex128 { return complex(p[name], 0) }
	compensated := func(mean, sd complex128) complex128 {
		return cmplx.Exp(mean*phi+sd*sd*phi*phi/2) - 1 - phi*(cmplx.Exp(mean+sd*sd/2)-1)
	}
	jump := (1-get("weight2"))*compensated(get("gamma"), get("delta")) + get("weight2")*compensated(get("gamma2"), get("delta2"))
	alpha, drift := get("alpha"), get("mu0")*phi+get("lambda0")*jump
	a := get("sigma") * get("sigma") / 2
	b := get("rho")*get("sigma")*phi - get("beta")
	c := phi*phi/2 + (get("mu1")-0.5)*phi + get("lambda1")*jump
	slope := func(e exponents) exponents {
		d, d1, d2 := e[3], e[4], e[5]
		return exponents{drift + alpha*d, alpha * d1, alpha * d2, a*d*d + b*d + c, (2*a*d + b) * d1, (2*a*d+b)*d2 + 2*a*d1*d1}
	}
	e, dt := exponents{4: 1}, period/float64(steps)
	for range steps {
		k1 := slope(e)
		k2 := slope(e.plus(dt/2, k1))
		k3 := slope(e.plus(dt/2, k2))
		k4 := slope(e.plus(dt, k3))
		e = e.plus(dt/6, k1).plus(dt/3, k2).plus(dt/3, k3).plus(dt/6, k4)
	}
	return e
}

// bates is the filter of Bates (2003): each day, the variance's law is the gamma
// with the right mean and variance. Transforms are inverted by the midpoint rule.
func bates(p parameters, returns []float64, fineness float64) (logLikelihood float64) {
	step, top := 5/fineness, 8000*fineness
	var table []exponents
	for frequency := step / 2; frequency < top; frequency += step {
		table = append(table, solve(p, complex(0, frequency), int(100*fineness)))
	}
	shape, scale := 2*p["alpha"]/(p["sigma"]*p["sigma"]), p["sigma"]*p["sigma"]/(2*p["beta"])
	for _, y := range returns {
		var density, first, second float64
		nu, kappa := complex(shape, 0), complex(scale, 0)
		for k, e := range table {
			frequency := (float64(k) + 0.5) * step
			rest := 1 - kappa*e[3]
			transform := cmplx.Exp(e[0] - nu*cmplx.Log(rest) - complex(0, frequency*y))
			// These are the derivatives in ψ of the transform's log.
			slope := e[1] + nu*kappa*e[4]/rest
			bend := e[2] + nu*kappa*e[5]/rest + nu*kappa*kappa*e[4]*e[4]/(rest*rest)
			density += real(transform)
			first += real(transform * slope)
			second += real(transform * (bend + slope*slope))
			if cmplx.Abs(transform) < 1e-16 {
				break
			}
		}
		mean := first / density
		variance := second/density - mean*mean
		shape, scale = mean*mean/variance, variance/mean
		logLikelihood += math.Log(density * step / math.Pi)
	}
	return logLikelihood
}
