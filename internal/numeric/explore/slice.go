package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
)

const (
	// difference is the step of the finite differences, in standard deviations.
	difference = 0.5
	// A Newton step is at most this many standard deviations long.
	trustRadius = 6
	// One step may make a direction this much wider or narrower.
	mostWidening, mostNarrowing = 1.5, 10
)

// A slice is a normal approximation to the density with one coordinate held.
type slice struct {
	optimum.Peak
	// axes are its principal directions, each one standard deviation long and zero in the held coordinate.
	axes [][]float64
}

// sliceOf conditions a normal approximation on one coordinate. It also returns
// how the slice's centre moves with that coordinate.
func sliceOf(peak optimum.Peak, covariance *mat.SymDense, held int) (s slice, tangent []float64) {
	dim := len(peak.Point)
	tangent = mat.Col(nil, held, covariance)
	floats.Scale(1/covariance.At(held, held), tangent)
	// What is left of the covariance's root, once its part along the tangent is taken out, spans the slice.
	var conditional mat.SymDense
	conditional.SymRankOne(covariance, -covariance.At(held, held), mat.NewVecDense(dim, tangent))
	s.Peak = peak
	for k := range dim {
		variance := conditional.At(k, k)
		if k == held || !(variance > 0) {
			continue
		}
		axis := mat.Col(nil, k, &conditional)
		floats.Scale(1/math.Sqrt(variance), axis)
		axis[held] = 0
		conditional.SymRankOne(&conditional, -1, mat.NewVecDense(dim, axis))
		s.axes = append(s.axes, axis)
	}
	return s, tangent
}

// tolerance is the gain, in nats, below which a Newton step shows that the top has been found.
// It grows with the dimension, as does the depth at which the slice's mass lies.
func (s slice) tolerance() float64 { return max(1.5, float64(len(s.axes)-1)/4) }

// at is the point so many standard deviations from the centre along each axis.
func (s slice) at(steps []float64) []float64 {
	point := slices.Clone(s.Point)
	for i, axis := range s.axes {
		floats.AddScaled(point, steps[i], axis)
	}
	return point
}

// shifted is the point one finite difference along each of some axes.
func (s slice) shifted(sign float64, axes ...int) []float64 {
	point := slices.Clone(s.Point)
	for _, i := range axes {
		floats.AddScaled(point, sign*difference, s.axes[i])
	}
	return point
}

// derivatives gives the gradient and minus the Hessian along the axes. A
// difference that leaves the density's support leaves that axis as it is.
//
// The cross terms cost most. Where a ridge turns, the curvature along some axis changes
// too, so they are measured only for such axes. If thorough, they are all measured
// unless every axis fits and the top is near.
func (s slice) derivatives(f optimum.Function, thorough bool) (gradient []float64, curvature *mat.SymDense, err error) {
	dim := len(s.axes)
	var points [][]float64
	for i := range dim {
		points = append(points, s.shifted(1, i), s.shifted(-1, i))
	}
	values, err := f(points)
	if err != nil {
		return nil, nil, err
	}
	gradient = make([]float64, dim)
	curvature = mat.NewSymDense(dim, nil)
	ups := make([]float64, dim)
	changed := make([]bool, dim)
	for i := range dim {
		up := values[2*i]
		down := values[2*i+1]
		second := 1.0 // Minus the second derivative, which is 1 if the axis fits.
		if isFinite(up - down) {
			gradient[i] = (up - down) / (2 * difference)
			second = (2*s.Value - up - down) / (difference * difference)
		}
		ups[i] = up
		curvature.SetSym(i, i, second)
		changed[i] = second <= 0.5 || second >= 2
	}
	isFarFromTop := floats.Dot(gradient, gradient)/2 >= s.tolerance()
	if thorough && (isFarFromTop || slices.Contains(changed, true)) {
		changed = slices.Repeat([]bool{true}, dim)
	}
	return gradient, curvature, s.setCrossTerms(f, curvature, ups, changed)
}

// setCrossTerms fills the curvature's rows for the chosen axes, given the values one difference up each axis.
func (s slice) setCrossTerms(f optimum.Function, curvature *mat.SymDense, ups []float64, chosen []bool) error {
	var pairs [][2]int
	var points [][]float64
	for i := range ups {
		for j := range i {
			if chosen[i] || chosen[j] {
				pairs = append(pairs, [2]int{i, j})
				points = append(points, s.shifted(1, i, j))
			}
		}
	}
	if points == nil {
		return nil
	}
	corners, err := f(points)
	if err != nil {
		return err
	}
	for k, pair := range pairs {
		i, j := pair[0], pair[1]
		if cross := ups[i] + ups[j] - corners[k] - s.Value; isFinite(cross) {
			curvature.SetSym(i, j, cross/(difference*difference))
		}
	}
	return nil
}

// improve takes one step of Newton's method, and renews the axes. No axis grows wider than the prior.
// It also returns the gain that the step promised.
func (s slice) improve(space Space, thorough bool) (next slice, promised float64, err error) {
	if len(s.axes) == 0 {
		return s, 0, nil
	}
	gradient, curvature, err := s.derivatives(space.LogDensity, thorough)
	if err != nil {
		return s, 0, err
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(curvature, true) {
		return s, 0, errNoCurvature
	}
	next = slice{Peak: s.Peak}
	newton := make([]float64, len(s.axes))
	for k, value := range eigen.Values(nil) {
		direction := mat.Col(nil, k, eigen.RawQ())
		axis := s.at(direction)
		floats.Sub(axis, s.Point)
		inPriorWidths := floats.Norm(floats.DivTo(make([]float64, len(axis)), axis, space.Widths), 2)
		factor := min(1/math.Sqrt(math.Abs(value)), mostWidening, 1/inPriorWidths)
		factor = max(factor, 1.0/mostNarrowing)
		floats.Scale(factor, axis)
		next.axes = append(next.axes, axis)
		newton[k] = factor * floats.Dot(direction, gradient)
	}
	promised = floats.Dot(newton, newton) / 2
	floats.Scale(min(trustRadius/floats.Norm(newton, 2), 1), newton)
	whole := next.at(newton)
	floats.Scale(0.4, newton)
	next, err = next.movedToBest(space.LogDensity, whole, next.at(newton))
	return next, promised, err
}

// movedToBest centres the slice on the highest of the points, unless its own centre is higher.
func (s slice) movedToBest(f optimum.Function, points ...[]float64) (slice, error) {
	values, err := f(points)
	for i, value := range values {
		if value > s.Value {
			s.Peak = optimum.Peak{Point: points[i], Value: value}
		}
	}
	return s, err
}

// covariance is that of the slice when its centre also moves along a direction, by one standard deviation.
func (s slice) covariance(along []float64) *mat.SymDense {
	dim := len(along)
	covariance := mat.NewSymDense(dim, nil)
	for _, axis := range append(slices.Clip(s.axes), along) {
		covariance.SymRankOne(covariance, 1, mat.NewVecDense(dim, axis))
	}
	return covariance
}
