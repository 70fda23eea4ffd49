package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// knots are the returns at which a day's operator is tabulated. Knot k has
//
//	k step = x / (1 + x²)^(1/4),   x = return / scale.
//
// They are closest around zero, where the density of a low variance is narrow.
type knots struct {
	scale, step float64
	// A day is interpolated if it lies between the knots first and end.
	first, end int
}

const (
	// knotScale is in mean absolute returns.
	knotScale = 0.55
	knotStep  = 0.15
	// mostKnots bounds the index of a knot.
	mostKnots = 96
	// stencilReach is the number of a stencil's knots below the interval that it serves.
	stencilReach = vecmath.StencilKnots/2 - 1
)

// layKnots covers all the returns but a few on either side, for which a knot would cost more than it saves.
func layKnots(returns []float64, step float64) knots {
	const leftOut = 5
	k := knots{step: step}
	for _, y := range returns {
		k.scale += knotScale * math.Abs(y)
	}
	k.scale /= float64(len(returns))
	var counts [2 * mostKnots]int
	for _, y := range returns {
		if position := k.position(y); math.Abs(position) < mostKnots {
			counts[int(position+mostKnots)]++
		}
	}
	first, end := 0, len(counts)
	for below := counts[first]; below <= leftOut && first < end-1; below += counts[first] {
		first++
	}
	for above := counts[end-1]; above <= leftOut && first < end-1; above += counts[end-1] {
		end--
	}
	k.first, k.end = first-mostKnots, end-mostKnots
	return k
}

// position is the index that a knot at the return would have.
func (k knots) position(y float64) float64 {
	return y / (k.step * math.Sqrt(k.scale*math.Sqrt(k.scale*k.scale+y*y)))
}

// at is the inverse of position.
func (k knots) at(index int) float64 {
	u := float64(index) * k.step
	return k.scale * u * math.Sqrt((u*u+math.Sqrt(u*u*u*u+4))/2)
}

// setWeights gives Lagrange's weights at t, for knots from −2 to 3.
func setWeights(w *vecmath.Weights, t float64) {
	a, b, c, d, e, f := t+2, t+1, t, t-1, t-2, t-3
	ab, cd, ef := a*b, c*d, e*f
	for k, weight := range [vecmath.StencilKnots]float64{
		b * cd * ef * (-1.0 / 120), a * cd * ef * (1.0 / 24), ab * d * ef * (-1.0 / 12),
		ab * c * ef * (1.0 / 12), ab * cd * f * (-1.0 / 24), ab * cd * e * (1.0 / 120),
	} {
		w[k] = [2]float32{float32(weight), float32(weight)}
	}
}

// fifthDifference holds the weights of that difference over a stencil's knots.
var fifthDifference = [vecmath.StencilKnots]float64{-1, 5, -10, 10, -5, 1}
