package riskneutral

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

type squareRoot struct {
	model.SquareRoot
	state model.State
}

func (d *squareRoot) coordinates() []coordinate {
	jumps := d.Omega > 0
	mostRho := mostCorrelation * math.Sqrt(1-d.RhoLambda*d.RhoLambda)
	return []coordinate{
		{"v0", &d.state.Level, diffusionScale, true},
		{"kappa", &d.Kappa, diffusionScale, true},
		{"theta", &d.Theta, diffusionScale, true},
		{"sigma", &d.Sigma, diffusionScale, true},
		{"rho", &d.Rho, correlationScale(mostRho, correlationUnit), true},
		{"omega", &d.Omega, jumpScale, jumps},
		{"alpha", &d.Alpha, jumpMeanScale, jumps},
		{"delta", &d.Delta, jumpScale, jumps && d.Delta > 0},
		{"nu", &d.Nu, jumpScale, jumps && d.Nu > 0},
		{"lambda0", &d.state.Intensity, jumpScale, d.HasStochasticIntensity()},
	}
}

func (d *squareRoot) setJumps(rate, mean, deviation float64) {
	d.Omega, d.Alpha, d.Delta = rate, mean, deviation
	d.state.Intensity = rate
}

func (d *squareRoot) moments() moments {
	mean := d.Alpha + d.RhoZ*d.Nu
	return moments{
		longRunVariance: d.Theta + d.Omega*d.Nu/d.Kappa,
		jumpsPerYear:    d.asCase().State.Intensity,
		jumpMean:        mean,
		jumpSquare:      mean*mean + d.Delta*d.Delta + d.RhoZ*d.RhoZ*d.Nu*d.Nu,
	}
}

func (d *squareRoot) asCase() Case {
	c := Case{d.SquareRoot, d.state}
	if !d.HasStochasticIntensity() {
		c.State.Intensity = d.Omega
	}
	return c
}
