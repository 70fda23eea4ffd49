// Package spike deals with the one place where a square-root model's likelihood is infinite.
//
// The first variance is gamma. If its shape a is under 1/2, the first return's
// density goes as |d|^(2a−1), where d is the distance of mu from the value at
// which that return is its own mean. Up to a shape of 1 it has a cusp there.
package spike

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/model"
)

// locate returns the mu of the spike, and the gamma's shape, which is +Inf for dynamics without one.
func locate(dynamics model.Dynamics, first float64) (mu, shape float64) {
	d, ok := dynamics.(model.SquareRoot)
	// A stochastic intensity moves the return's mean, and so blurs the spike.
	if !ok || d.Xi > 0 && d.Omega > 0 {
		return 0, math.Inf(1)
	}
	start := d.Start()
	return first/d.Period + d.Omega*d.Compensator(), math.Pow(start.Mean()/start.StdDev(), 2)
}

// errorOfMu is about the standard error that the returns leave in mu.
func errorOfMu(returns []float64, period float64) float64 {
	return stat.StdDev(returns, nil) / math.Sqrt(float64(len(returns))) / period
}

// IsOn reports whether dynamics lie on the spike or cusp, as nearly as only a climb up it would bring them.
func IsOn(dynamics model.Dynamics, returns []float64) bool {
	mu, shape := locate(dynamics, returns[0])
	d, _ := dynamics.(model.SquareRoot)
	return shape < 1 && math.Abs(d.Mu-mu) < 1e-3*errorOfMu(returns, d.Period)
}
