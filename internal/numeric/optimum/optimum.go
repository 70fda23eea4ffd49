// Package optimum finds the maximum of a costly function, and its curvature
// there, by finite differences that it evaluates in batches.
package optimum

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Function gives a log density at each point: -Inf where it has none. An
// error ends the search.
type Function func(points [][]float64) ([]float64, error)

// A Peak is the best point found.
type Peak struct {
	Point []float64
	Value float64
}

// ErrNoStart says that the function has no value at the starting point.
var ErrNoStart = errors.New("the starting point has no density")

// Maximize climbs from start by BFGS, until a pass gains less than tolerance
// or the gradient promises no more.
func Maximize(f Function, start []float64, tolerance float64) (Peak, error) {
	const passes = 6
	values, err := f([][]float64{start})
	if err != nil {
		return Peak{}, err
	}
	best := Peak{slices.Clone(start), values[0]}
	if math.IsInf(best.Value, -1) {
		return best, ErrNoStart
	}
	for range passes {
		c := climb{f: f, tolerance: tolerance, best: best}
		if c.scales, err = Scales(f, best); err != nil {
			return best, err
		}
		converged, err := c.run()
		gain := c.best.Value - best.Value
		best = c.best
		// Far from its origin, a pass's scales say little about what a gradient promises.
		const farGain = 500
		if err != nil || converged && gain < farGain || gain < tolerance {
			return best, err
		}
	}
	return best, nil
}

// axisPoints returns x plus and minus each step along its own axis.
func axisPoints(x, steps []float64) [][]float64 {
	var points [][]float64
	for i, step := range steps {
		up, down := slices.Clone(x), slices.Clone(x)
		up[i] += step
		down[i] -= step
		points = append(points, up, down)
	}
	return points
}

// Scales estimates, for each axis, the distance over which the function falls
// by half a unit: a conditional standard deviation. None is above 1.
func Scales(f Function, at Peak) ([]float64, error) {
	steps := slices.Repeat([]float64{0.02}, len(at.Point))
	for attempt := 0; ; attempt++ {
		values, err := f(axisPoints(at.Point, steps))
		if err != nil {
			return nil, err
		}
		stepsFit := true
		for i, step := range steps {
			secondDifference := min(math.Abs(2*at.Value-values[2*i]-values[2*i+1]), 1e4)
			steps[i] = min(step/math.Sqrt(secondDifference), 1)
			stepsFit = stepsFit && secondDifference < 30
		}
		if stepsFit || attempt == 3 {
			return steps, nil
		}
	}
}

// Curvature returns minus the Hessian at a point, by central differences with
// the given steps. An entry is not finite if a step left the function's domain.
func Curvature(f Function, at Peak, steps []float64) (*mat.SymDense, error) {
	dim := len(steps)
	points := axisPoints(at.Point, steps)
	for i := range dim {
		for j := range i {
			up, down := slices.Clone(points[2*i]), slices.Clone(points[2*i+1])
			up[j] += steps[j]
			down[j] -= steps[j]
			points = append(points, up, down)
		}
	}
	values, err := f(points)
	if err != nil {
		return nil, err
	}
	secondDifference := func(pair int) float64 { return 2*at.Value - values[2*pair] - values[2*pair+1] }
	curvature := mat.NewSymDense(dim, nil)
	pair := dim
	for i := range dim {
		curvature.SetSym(i, i, secondDifference(i)/(steps[i]*steps[i]))
		for j := range i {
			curvature.SetSym(i, j, (secondDifference(pair)-secondDifference(i)-secondDifference(j))/(2*steps[i]*steps[j]))
			pair++
		}
	}
	return curvature, nil
}
