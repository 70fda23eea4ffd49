package optimum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A climb is one pass of BFGS. It differs from gonum's in its line search, which needs no gradients
// and gives up early: here a gradient costs dozens of values, and those are a little rough.
//
// Gradients, steps and the curvature are in units of the scales.
type climb struct {
	f         Function
	tolerance float64
	scales    []float64
	// best is the highest point evaluated, which may be one of a gradient's.
	best Peak
}

// run reports whether it has converged. A line search that fails only ends the pass.
func (c *climb) run() (converged bool, err error) {
	// It has converged if so many steps together gain a quarter of the tolerance.
	const patience = 4
	// After a step that gains this many nats, the top is far and a rough gradient will do.
	const farGain = 1
	dim := len(c.scales)
	inverseCurvature := mat.NewSymDense(dim, nil)
	for i := range dim {
		inverseCurvature.SetSym(i, i, 1)
	}
	at, isFar := c.best, false
	var values []float64
	var step, lastGradient *mat.VecDense
	for range 40 + 10*dim {
		values = append(values, at.Value)
		if n := len(values); n > patience && at.Value-values[n-1-patience] < c.tolerance/4 {
			return true, nil
		}
		gradient, err := c.gradient(at, isFar)
		if err != nil || !isFar && mat.Norm(gradient, math.Inf(1)) < math.Sqrt(c.tolerance)/4 {
			return true, err
		}
		if step != nil {
			lastGradient.SubVec(lastGradient, gradient)
			learnCurvature(inverseCurvature, step, lastGradient)
		}
		step, lastGradient = mat.NewVecDense(dim, nil), gradient
		step.MulVec(inverseCurvature, gradient)
		next, length, err := c.searchLine(at, step, mat.Dot(step, gradient))
		if err != nil || length == 0 {
			return false, err
		}
		at, isFar = next, next.Value-at.Value > farGain
		step.ScaleVec(length, step)
	}
	return false, nil
}

// learnCurvature is the update of BFGS, for a step over which the gradient fell by so much. It passes over a step that shows no curvature.
func learnCurvature(inverse *mat.SymDense, step, fall *mat.VecDense) {
	curvature := mat.Dot(step, fall)
	if !(curvature > 1e-6*mat.Norm(step, 2)*mat.Norm(fall, 2)) {
		return
	}
	var foreseen mat.VecDense
	foreseen.MulVec(inverse, fall)
	inverse.SymRankOne(inverse, (curvature+mat.Dot(fall, &foreseen))/(curvature*curvature), step)
	inverse.RankTwo(inverse, -1/curvature, &foreseen, step)
}

func (c *climb) evaluate(points ...[]float64) ([]float64, error) {
	values, err := c.f(points)
	if err != nil {
		return nil, err
	}
	for i, value := range values {
		if value > c.best.Value {
			c.best = Peak{points[i], value}
		}
	}
	return values, nil
}

// gradient is zero along an axis on which a difference leaves the function's domain. A rough one takes
// only the differences upward, and reckons those downward from the curvature that the scales stand for.
func (c *climb) gradient(at Peak, isRough bool) (*mat.VecDense, error) {
	dim := len(c.scales)
	// A loose search may be on a rough function, which wider differences smooth out.
	difference := max(math.Sqrt(c.tolerance)/3, 0.05)
	points := make([][]float64, 2*dim)
	for i, point := range axisPoints(at.Point, floats.ScaleTo(make([]float64, dim), difference, c.scales)) {
		points[i%2*dim+i/2] = point // The upward ones come first.
	}
	if isRough {
		points = points[:dim]
	}
	values, err := c.evaluate(points...)
	if err != nil {
		return nil, err
	}
	gradient := mat.NewVecDense(dim, nil)
	for i, up := range values[:dim] {
		down := 2*at.Value - up - difference*difference
		if !isRough {
			down = values[dim+i]
		}
		if slope := (up - down) / (2 * difference); math.Abs(slope) < math.MaxFloat64 {
			gradient.SetVec(i, slope)
		}
	}
	return gradient, nil
}

// searchLine finds a higher point along a direction in which the function has a slope. It
// returns that with the multiple of the direction that leads there, which is zero if it finds none.
func (c *climb) searchLine(from Peak, direction *mat.VecDense, slope float64) (to Peak, length float64, err error) {
	// The first trial moves no coordinate by more than farthest. Each later one goes to the top of a parabola, within a factor of mostChange.
	const farthest, mostChange, mostTrials, mostFailures = 1.0, 5.0, 12, 4
	shift := floats.MulTo(make([]float64, len(c.scales)), direction.RawVector().Data, c.scales)
	trial := min(farthest/floats.Norm(shift, math.Inf(1)), 1)
	to = from
	for count := 0; count < mostTrials && (length > 0 || count < mostFailures); count++ {
		point := slices.Clone(from.Point)
		floats.AddScaled(point, trial, shift)
		values, err := c.evaluate(point)
		if err != nil {
			return to, 0, err
		}
		if values[0] > to.Value {
			to, length = Peak{point, values[0]}, trial
		} else if length > 0 {
			break
		}
		// At the top of a parabola, the gain is half of what the slope promises.
		shortfall := 1 - (values[0]-from.Value)/(trial*slope)
		change := min(max(0.5/max(shortfall, 0), 1/mostChange), mostChange)
		if isNearTop := change > 0.7 && change < 1.4; isNearTop {
			break
		}
		trial *= change
	}
	return to, length, nil
}
