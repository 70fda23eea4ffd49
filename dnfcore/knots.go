package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// knots are the returns at which a day's operator is tabulated. Knot k has
//
//	k step = x / (1 + x²)^(1/4),   x = (return − centre) / scale.
//
// They are closest at the centre, where the density of a low variance is narrow.
type knots struct {
	centre, scale, step float64
	// hasCusp says that the variance can reach zero. The return's density then has a
	// cusp at the centre, and no stencil may cross it.
	hasCusp bool
	// A day is interpolated if it lies between the knots first and end.
	first, end int
}

const (
	// knotScale is in mean absolute returns.
	knotScale = 0.7
	// mostKnots bounds the index of a knot.
	mostKnots = 96
	// stencilReach is the usual number of a stencil's knots below the interval that it serves.
	stencilReach = vecmath.StencilKnots/2 - 1
)

// lay covers all the returns but a few on either side, for which a knot would cost more than it saves.
func (k *knots) lay(returns []float64, step float64) {
	k.scale, k.step = 0, step
	for _, y := range returns {
		k.scale += math.Abs(y)
	}
	k.scale *= knotScale / float64(len(returns))
	var low, high float64
	var lowest, highest extremes
	for _, y := range returns {
		if y < low {
			low = -lowest.add(-y)
		}
		if y > high {
			high = highest.add(y)
		}
	}
	if k.scale > 0 && k.scale < math.MaxFloat64 {
		k.first = int(max(math.Round(k.position(low)), -mostKnots))
		k.end = int(min(math.Round(k.position(high)), mostKnots))
	} else {
		k.first, k.end = 0, 0
	}
}

// extremes are the largest values so far, in falling order.
type extremes [10]float64

// add takes in a value, and returns the least that is kept.
func (largest *extremes) add(x float64) float64 {
	for i := range largest {
		largest[i], x = max(largest[i], x), min(largest[i], x)
	}
	return largest[len(largest)-1]
}

// position is the index that a knot at the return would have.
func (k *knots) position(y float64) float64 {
	y -= k.centre
	return y / (k.step * math.Sqrt(k.scale*math.Sqrt(k.scale*k.scale+y*y)))
}

// at is the inverse of position.
func (k *knots) at(index int) float64 {
	u := float64(index) * k.step
	return k.centre + k.scale*u*math.Sqrt((u*u+math.Sqrt(u*u*u*u+4))/2)
}

// stencilStart is the first knot of the stencil for the interval above a knot.
func (k *knots) stencilStart(interval int) int {
	start := interval - stencilReach
	switch {
	case !k.hasCusp:
		return start
	case interval >= 0:
		return max(start, 0)
	default:
		return min(start, 1-vecmath.StencilKnots)
	}
}

// setWeights gives Lagrange's weights at t, for knots from 0 to 5.
func setWeights(w *vecmath.Weights, t float64) {
	a, b, c, d, e, f := t, t-1, t-2, t-3, t-4, t-5
	ab, cd, ef := a*b, c*d, e*f
	w[0] = twice(b * cd * ef * (-1.0 / 120))
	w[1] = twice(a * cd * ef * (1.0 / 24))
	w[2] = twice(ab * d * ef * (-1.0 / 12))
	w[3] = twice(ab * c * ef * (1.0 / 12))
	w[4] = twice(ab * cd * f * (-1.0 / 24))
	w[5] = twice(ab * cd * e * (1.0 / 120))
}

func twice(x float64) [2]float32 { return [2]float32{float32(x), float32(x)} }
