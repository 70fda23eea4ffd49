package forecast

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// ErrNoQuantile says that a predictive law is too wide or too odd for a quantile to be found.
var ErrNoQuantile = errors.New("the predictive law has no quantile that can be found")

// quantileOf solves cdf(y) = p for a law of about the given scale. It works on
// normal scores, in which the equation is nearly linear, by the Illinois method.
func quantileOf(p, scale float64, cdf func(y float64) (float64, error)) (float64, error) {
	const tolerance, mostSteps = 1e-6, 200
	type point struct{ y, miss float64 }
	wanted := distuv.UnitNormal.Quantile(p)
	var last, other point
	bracketed := false
	y := wanted * scale
	stride := scale / 2
	for step := range mostSteps {
		probability, err := cdf(y)
		if err != nil {
			return 0, err
		}
		next := point{y, Score(probability) - wanted}
		if step > 0 && next.miss*last.miss < 0 {
			other, bracketed = last, true
		} else {
			other.miss /= 2
		}
		last = next
		if math.Abs(last.miss) < tolerance || bracketed && math.Abs(last.y-other.y) < tolerance*scale {
			return y, nil
		}
		if bracketed {
			y -= last.miss * (last.y - other.y) / (last.miss - other.miss)
		} else {
			y -= math.Copysign(stride, last.miss)
			stride *= 2
		}
	}
	return 0, fmt.Errorf("%w at %.3g: choose another level, or check the data and their units", ErrNoQuantile, p)
}

// polishQuantile goes from the guide's quantile to the law's by the secant method, on normal
// scores. The first step takes the guide's slope. It reports whether a few steps were enough.
func polishQuantile(p, y float64, law, guide dayLaw) (quantile float64, isFound bool) {
	const mostSteps, nudge = 5, 1e-3
	// The secant's error goes as the product of the last two misses.
	const tolerance = 2e-6
	wanted := distuv.UnitNormal.Quantile(p)
	missOf := func(l dayLaw, y float64) float64 { return Score(l.cdf(y)) - wanted }
	slope := (missOf(guide, y*(1+nudge)) - missOf(guide, y)) / (y * nudge)
	miss := missOf(law, y)
	for range mostSteps {
		if !(slope > 0) {
			break
		}
		step := -miss / slope
		y += step
		next := missOf(law, y)
		if math.Abs(next) < tolerance {
			return y, true
		}
		slope = (next - miss) / step
		if slope > 0 && math.Abs(next*miss) < tolerance {
			return y - next/slope, true
		}
		miss = next
	}
	return 0, false
}
