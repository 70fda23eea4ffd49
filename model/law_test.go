package model_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// overJump is the mean of f over the state's jump, by quadrature.
func overJump(law model.Law, f func(jump float64) float64) float64 {
	if law.Jumps == 0 {
		return f(0)
	}
	size := distuv.Gamma{Alpha: float64(law.Jumps), Beta: 1 / law.JumpScale}
	return quad.Fixed(func(jump float64) float64 { return size.Prob(jump) * f(jump) }, 0, 50*law.JumpScale, 400, nil, 0)
}

func TestLawMatchesQuadratureOverTheJump(t *testing.T) {
	const tolerance = 1e-5
	for _, rhoZ := range []float64{-1.5, 0.8} {
		d := model.SquareRoot{Mu: 0.05, Kappa: 4, Theta: 0.04, Sigma: 0.4, Rho: -0.6, Omega: 8, Alpha: -0.01, Delta: 0.02, Nu: 0.02, RhoZ: rhoZ, Period: 1.0 / 252}
		for jumps := range 3 {
			law := d.Law(model.State{Level: 0.05, Intensity: d.Omega}, jumps)
			given := func(jump float64) distuv.Normal {
				return distuv.Normal{Mu: law.ReturnMean + law.JumpLoading*jump, Sigma: math.Sqrt(law.ReturnVariance)}
			}
			for _, y := range []float64{-0.05, -0.01, 0, 0.03} {
				density := overJump(law, func(jump float64) float64 { return given(jump).Prob(y) })
				below := overJump(law, func(jump float64) float64 { return given(jump).CDF(y) })
				meanJump := overJump(law, func(jump float64) float64 { return jump * given(jump).Prob(y) }) / density
				for _, c := range []struct {
					what      string
					got, want float64
				}{{"density", law.Density(y), density}, {"CDF", law.CDF(y), below}, {"mean jump", law.MeanStateJump(y), meanJump}} {
					if !testenv.Near(c.got, c.want, tolerance*c.want) {
						t.Errorf("%s at %g with %d jumps and rho_z = %g: got %g, want %g", c.what, y, jumps, rhoZ, c.got, c.want)
					}
				}
			}
		}
	}
}

func TestCompensatorIsTheMeanSimpleReturnOfAJump(t *testing.T) {
	d := model.SquareRoot{Alpha: -0.03, Delta: 0.05, Nu: 0.02, RhoZ: -2}
	normal := distuv.Normal{Mu: d.Alpha, Sigma: d.Delta}
	want := overJump(model.Law{Jumps: 1, JumpScale: d.Nu}, func(jump float64) float64 {
		return quad.Fixed(func(z float64) float64 { return normal.Prob(z) * math.Expm1(z+d.RhoZ*jump) }, -0.6, 0.6, 100, nil, 0)
	})
	if got := d.Compensator(); !testenv.Near(got, want, 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
}
