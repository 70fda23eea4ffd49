// Package grid lays the nodes on which the grid filter holds its states, for
// the processor and the graphics card alike.
package grid

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A Lattice is an endless row of nodes for the state, of which the filter uses
// a moving window. Its nodes move continuously with the parameters.
type Lattice interface {
	// Node returns the state at an index and its trapezoid weight.
	Node(index int) (state, weight float64)
	// Span returns a range of indices that covers the states from low to high.
	Span(low, high float64) (first, last int)
	// LeastVariance is that of a kernel whose standard deviation is width nodes.
	LeastVariance(width float64) vecmath.LeastVariance
	// Graded returns a variant of the finest lattice.
	Graded(g Grade) Lattice
	// Limit bounds the absolute value of the states.
	Limit() float64
	// Reflects reports whether index −1−i is the mirror image of index i.
	Reflects() bool
}

// A Grade picks one of a parameter set's lattices.
type Grade struct {
	// Level is the number of times that the spacing is doubled.
	Level int
	// NearZero asks for many more small nodes.
	NearZero bool
	// Knee, unless it is zero, is the index above which a square-root lattice has fewer nodes.
	Knee int
}

const (
	// nodeSpacing is in standard deviations of a day's step, at accuracy 1.
	nodeSpacing = 1.3
	// bendNodes is the number of nodes over which a square-root lattice closes up near zero.
	bendNodes = 7

	// FineWidth is the least standard deviation of a kernel, in nodes. It only
	// keeps a stray kernel from falling between them.
	FineWidth = 0.33
	// CoarseWidth replaces it on a coarser lattice, where every kernel is too
	// narrow and must be widened enough to keep its mean.
	CoarseWidth = 0.7
)

// finestSpacing keeps nodes distinct in floating point, relative to the state.
const finestSpacing = 1e-7

// NewLattice chooses the spacing from the standard deviation of the next state
// given the day's observations. However large that is, the nodes follow the observations' density too.
func NewLattice(dynamics model.Dynamics, accuracy float64) (Lattice, error) {
	density := math.Sqrt(accuracy) / nodeSpacing
	core, days := model.Split(dynamics)
	if general, ok := core.(model.General); ok {
		return newGeneralLattice(general, days, density)
	}
	d, ok := core.(model.Discrete)
	if !ok {
		return nil, fmt.Errorf("%w: the grid filter needs dynamics in discrete time, with the methods of model.General", model.ErrWrongFilter)
	}
	scale := d.Scale()
	spacing := smoothMin(scale.Step, scale.Observed) / density
	if d.Domain() == model.Real {
		return evenLattice{spacing: max(spacing, finestSpacing), limit: logVarianceLimit}, nil
	}
	l := rootLattice{
		spacing: max(spacing, finestSpacing*math.Sqrt(d.Start().Mean())),
		anchor:  math.Sqrt(scale.Floor), bend: bendNodes * math.Sqrt(accuracy),
	}
	return l.Graded(Grade{}), nil
}

// SpacingAt is the distance between a lattice's nodes near a state.
func SpacingAt(l Lattice, state float64) float64 {
	if elastic, ok := l.(elasticLattice); ok {
		return elastic.spacingAt(state)
	}
	return math.Sqrt(l.LeastVariance(1).At(state))
}

func smoothMin(a, b float64) float64 { return 1 / math.Hypot(1/a, 1/b) }

// An evenLattice is evenly spaced in the level.
type evenLattice struct{ spacing, limit float64 }

// logVarianceLimit keeps variances far from overflow.
const logVarianceLimit = 200

func (l evenLattice) Node(index int) (state, weight float64) {
	return float64(index) * l.spacing, l.spacing
}

func (l evenLattice) Span(low, high float64) (first, last int) {
	perNode := 1 / l.spacing
	return int(math.Floor(clamp(low, l.limit) * perNode)), int(math.Ceil(clamp(high, l.limit) * perNode))
}

func (l evenLattice) LeastVariance(width float64) vecmath.LeastVariance {
	return vecmath.LeastVariance{Constant: width * width * l.spacing * l.spacing}
}

func (l evenLattice) Graded(g Grade) Lattice {
	return evenLattice{math.Ldexp(l.spacing, g.Level), l.limit}
}

func (l evenLattice) Limit() float64 { return l.limit }

func (evenLattice) Reflects() bool { return false }

// A rootLattice has √v = spacing ψ(index), with ψ given by a [rootShape].
type rootLattice struct {
	spacing, bend float64
	// anchor is the root of the variance that follows one of zero. Kernels
	// narrow to a point there, and the starting law has its atom there, so it is made a node.
	anchor       float64
	shape        rootShape
	stepsPerRoot float64
}

// varianceLimit keeps indices far from overflow.
const varianceLimit = 1e12

func (l *rootLattice) Node(index int) (state, weight float64) {
	if index < 0 {
		state, weight = l.Node(-1 - index)
		return -state, weight
	}
	root, slope := l.shape.at(float64(index))
	root *= l.spacing
	return root * root, 2 * root * slope * l.spacing
}

// Span has no branch on the signs, which a processor could not foresee.
func (l *rootLattice) Span(low, high float64) (first, last int) {
	lowSign, highSign := int(math.Float64bits(low)>>63), int(math.Float64bits(high)>>63)
	// The exclusive or with −1 takes an index i to its mirror image, −1−i.
	return l.shape.bound(l.steps(low), lowSign) ^ -lowSign, l.shape.bound(l.steps(high), 1-highSign) ^ -highSign
}

// steps is the root of a state's size, in whole steps of the shape's table.
func (l *rootLattice) steps(state float64) int {
	if size := math.Abs(state); size < varianceLimit {
		return int(math.Sqrt(size) * l.stepsPerRoot)
	}
	return int(math.Sqrt(varianceLimit) * l.stepsPerRoot)
}

func (l *rootLattice) LeastVariance(width float64) vecmath.LeastVariance {
	first, _ := l.Node(1)
	// Nodes are 2 √v spacing apart far from zero, and about 3.6 v/bend near it.
	far, near := 2*width*l.spacing, 3.6*width/l.shape.bend
	return vecmath.LeastVariance{Constant: first * first, Linear: far * far, Quadratic: near * near}
}

func (l *rootLattice) Graded(g Grade) Lattice {
	spacing := math.Ldexp(l.spacing, g.Level)
	bend, collapse := l.bend, 1.5
	if g.NearZero {
		bend, collapse = 2.3*l.bend, 5.5
	}
	graded := &rootLattice{
		spacing: spacing, bend: l.bend, anchor: l.anchor,
		shape: newRootShape(bend, collapse, l.anchor/spacing), stepsPerRoot: shapeSteps / spacing,
	}
	if g.Knee > 0 {
		return thinnedLattice{graded, g.Knee}
	}
	return graded
}

func (*rootLattice) Limit() float64 { return varianceLimit }

func (*rootLattice) Reflects() bool { return true }

// clamp limits x to ±limit. It takes NaN to a limit too.
func clamp(x, limit float64) float64 {
	switch {
	case x > -limit && x < limit:
		return x
	case x < 0:
		return -limit
	default:
		return limit
	}
}

// Fold maps a range of indices to the range of the nodes that they stand for.
func Fold(l Lattice, first, last int) (int, int) {
	switch {
	case first >= 0 || !l.Reflects():
		return first, last
	case last < 0:
		return -1 - last, -1 - first
	default:
		return 0, max(last, -1-first)
	}
}
