package option

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

const (
	// fourierTolerance is the error aimed for, in units of the forward.
	fourierTolerance = 2e-14
	maxFourierNodes  = 1 << 20
)

var errNoInversion = errors.New("the price's law is too near to a single point, or too wide, to invert: " +
	"check the variance and the parameters' units, or use another maturity")

// A transform is E exp(z s), where s is the log of the price over its forward.
type transform func(z complex128) complex128

// invert prices along Re z = 1/2 (Lewis 2001), where every transform exists:
//
//	value = BlackScholes(k) + e^(k/2)/π ∫₀^∞ Re[e^(−iuk) (M_BS − M)(1/2 + iu)] / (u² + 1/4) du.
//
// Subtracting a lognormal M_BS removes the poles, so the trapezoid rule's only
// error is aliasing from strikes 2π/step away. The step is halved until that is gone.
func invert(moment transform, logStrikes []float64) ([]Value, error) {
	variance := max(-8*math.Log(real(moment(0.5))), 0)
	if !(variance > 1e-13 && variance < 400) {
		return nil, errNoInversion
	}
	farthest := 0.0
	for _, k := range logStrikes {
		farthest = max(farthest, math.Abs(k))
	}
	sums := make([]float64, len(logStrikes))
	nodes := 0
	// sweep adds the nodes first, first + gap, … for as long as they matter.
	sweep := func(first, gap float64) {
		// The integrand of a few large jumps dips and comes back, so one small node proves nothing.
		lastLarge := 0
		for n := 0; n < 8+lastLarge+lastLarge/4 && nodes < maxFourierNodes; n++ {
			nodes++
			u := first + float64(n)*gap
			m := moment(complex(0.5, u))
			lognormal := math.Exp(-variance * (u*u + 0.25) / 2)
			if cmplx.Abs(m)+lognormal > fourierTolerance*u/10 {
				lastLarge = n
			}
			f := (complex(lognormal, 0) - m) / complex(u*u+0.25, 0)
			for i, k := range logStrikes {
				sin, cos := math.Sincos(u * k)
				sums[i] += real(f)*cos + imag(f)*sin
			}
		}
	}
	// The lognormal matches at u = 0, so that node adds nothing.
	step := 2 * math.Pi / (2*farthest + 12*math.Sqrt(variance))
	sweep(step, step)
	values := make([]Value, len(logStrikes))
	for change := math.Inf(1); !(change < fourierTolerance); step /= 2 {
		before := slices.Clone(sums)
		sweep(step/2, step)
		if nodes >= maxFourierNodes {
			return nil, errNoInversion
		}
		change = 0
		for i, k := range logStrikes {
			scale := math.Exp(k/2) / math.Pi
			change = max(change, math.Abs(sums[i]/2-before[i])*step/math.Pi)
			values[i] = Value{
				Price: BlackScholes(k, math.Sqrt(variance)) + scale*sums[i]*step/2,
				Error: math.Pi * scale * fourierTolerance,
			}
			if values[i].Price < values[i].Error {
				values[i].Price = 0
			}
		}
		if math.IsNaN(change) {
			return nil, errNoInversion
		}
	}
	return values, nil
}
