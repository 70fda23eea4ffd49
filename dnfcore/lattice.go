package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A lattice is an endless row of nodes for the state, of which the filter uses
// a moving window. Its nodes move continuously with the parameters.
type lattice interface {
	// node returns the state at an index and its trapezoid weight.
	node(index int) (state, weight float64)
	// span returns a range of indices that covers the states from low to high.
	span(low, high float64) (first, last int)
	// leastVariance is that of a kernel whose standard deviation is width nodes.
	leastVariance(width float64) vecmath.LeastVariance
	// graded returns a variant of the finest lattice.
	graded(g grade) lattice
	// limit bounds the absolute value of the states.
	limit() float64
	// reflects reports whether index −1−i is the mirror image of index i.
	reflects() bool
}

// finestSpacing keeps nodes distinct in floating point, relative to the state.
const finestSpacing = 1e-7

// newLattice chooses the spacing from the standard deviation of the next state
// given the return, on a day without jumps.
func newLattice(d model.Dynamics, r resolution) (lattice, error) {
	switch d := d.(type) {
	case model.SquareRoot:
		deviation := d.Sigma * math.Sqrt(d.Period*(1-d.Rho)*(1+d.Rho)) / 2
		// However large sigma is, the nodes must follow the return's density too.
		const returnScale = 0.04
		deviation = smoothMin(deviation, returnScale/math.Sqrt(d.Period))
		l := rootLattice{
			spacing: max(deviation/r.Density, finestSpacing*math.Sqrt(d.Start().Mean())),
			anchor:  math.Sqrt(d.Kappa * d.Theta * d.Period), bend: r.Bend,
		}
		return l.graded(grade{}), nil
	case model.LogVariance:
		// The return's density varies on a scale of its own in log variance,
		// which the nodes must follow however large sigma is.
		const returnScale = 0.5
		deviation := d.Sigma * math.Sqrt((1-d.Rho)*(1+d.Rho)) / max(1, math.Abs(d.Phi))
		return evenLattice{spacing: max(smoothMin(deviation, returnScale)/r.Density, finestSpacing)}, nil
	default:
		return nil, fmt.Errorf("the grid filter does not cover dynamics of type %T", d)
	}
}

func smoothMin(a, b float64) float64 { return 1 / math.Hypot(1/a, 1/b) }

// An evenLattice is evenly spaced in log variance.
type evenLattice struct{ spacing float64 }

// logVarianceLimit keeps variances far from overflow.
const logVarianceLimit = 200

func (l evenLattice) node(index int) (state, weight float64) {
	return float64(index) * l.spacing, l.spacing
}

func (l evenLattice) span(low, high float64) (first, last int) {
	perNode := 1 / l.spacing
	return int(math.Floor(clamp(low, logVarianceLimit) * perNode)), int(math.Ceil(clamp(high, logVarianceLimit) * perNode))
}

func (l evenLattice) leastVariance(width float64) vecmath.LeastVariance {
	return vecmath.LeastVariance{Constant: width * width * l.spacing * l.spacing}
}

func (l evenLattice) graded(g grade) lattice { return evenLattice{math.Ldexp(l.spacing, g.Level)} }

func (evenLattice) limit() float64 { return logVarianceLimit }

func (evenLattice) reflects() bool { return false }

// A rootLattice has √v = spacing ψ(index), with ψ given by a [rootShape].
type rootLattice struct {
	spacing, bend float64
	// anchor is the root of the variance that follows one of zero. Kernels
	// narrow to a point there, so it is made a node.
	anchor float64
	shape  *rootShape
}

// varianceLimit keeps indices far from overflow.
const varianceLimit = 1e12

func (l rootLattice) node(index int) (state, weight float64) {
	if index < 0 {
		state, weight = l.node(-1 - index)
		return -state, weight
	}
	root, slope := l.shape.at(float64(index))
	root *= l.spacing
	return root * root, 2 * root * slope * l.spacing
}

func (l rootLattice) span(low, high float64) (first, last int) {
	lowRoot := math.Sqrt(math.Abs(clamp(low, varianceLimit))) / l.spacing
	highRoot := math.Sqrt(math.Abs(clamp(high, varianceLimit))) / l.spacing
	switch {
	case low >= 0:
		return l.shape.below(lowRoot), l.shape.above(highRoot)
	case high >= 0:
		return -1 - l.shape.above(lowRoot), l.shape.above(highRoot)
	default:
		return -1 - l.shape.above(lowRoot), -1 - l.shape.below(highRoot)
	}
}

func (l rootLattice) leastVariance(width float64) vecmath.LeastVariance {
	first, _ := l.node(1)
	// Nodes are 2 √v spacing apart far from zero, and about 3.6 v/bend near it.
	far, near := 2*width*l.spacing, 3.6*width/l.shape.bend
	return vecmath.LeastVariance{Constant: first * first, Linear: far * far, Quadratic: near * near}
}

func (l rootLattice) graded(g grade) lattice {
	l.spacing = math.Ldexp(l.spacing, g.Level)
	bend, collapse := l.bend, 1.5
	if g.NearZero {
		bend, collapse = 2.3*l.bend, 5.5
	}
	l.shape = newRootShape(bend, collapse, l.anchor/l.spacing)
	return l
}

func (rootLattice) limit() float64 { return varianceLimit }

func (rootLattice) reflects() bool { return true }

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

// fold maps a range of indices to the range of the nodes that they stand for.
func fold(l lattice, first, last int) (int, int) {
	switch {
	case first >= 0 || !l.reflects():
		return first, last
	case last < 0:
		return -1 - last, -1 - first
	default:
		return 0, max(last, -1-first)
	}
}
