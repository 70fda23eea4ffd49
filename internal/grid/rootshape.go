package grid

import "math"

// NormalPeak is the standard normal density at zero.
const NormalPeak = 1 / (math.Sqrt2 * math.SqrtPi)

// A rootShape places the nodes for a square-root variance, in units of their
// spacing far from zero. With z = (index − origin)/bend,
//
//	ψ = bend (w Φ(w) + φ(w)),   w = z − exp(−2 (z + collapse))/2.
//
// Far from zero that is even in √v, where a day's step has a constant
// deviation. Nearer, where a day can multiply the variance many times over, the
// nodes close up. At the very end ψ collapses, so that a few nodes reach the
// tiny variances that a tiny return favours. The map is analytic, which keeps
// the trapezoid rule's exponential convergence.
type rootShape struct {
	bend, collapse, origin float64
	// lastBelow[i] is the last index with ψ at most i/shapeSteps, or zero.
	// Beyond the table, ψ is index − origin.
	lastBelow []int32
}

const shapeSteps = 4

// newRootShape slides the nodes so that one has ψ = anchor.
func newRootShape(bend, collapse, anchor float64) *rootShape {
	s := &rootShape{bend: bend, collapse: collapse}
	lowest := -(collapse + 0.3) * bend
	low, high := lowest, anchor
	for range 24 {
		if root, _ := s.at((low + high) / 2); root < anchor {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	s.origin = math.Ceil(low-lowest) - low

	s.lastBelow = make([]int32, int(3*bend*shapeSteps))
	index := int32(0)
	next, _ := s.at(1)
	for i := range s.lastBelow {
		for next <= float64(i)/shapeSteps {
			index++
			next, _ = s.at(float64(index + 1))
		}
		s.lastBelow[i] = index
	}
	return s
}

// at returns ψ and its derivative in the index.
func (s *rootShape) at(index float64) (root, slope float64) {
	z := (index - s.origin) / s.bend
	if z > 18 {
		return index - s.origin, 1
	}
	fall := math.Exp(-2 * (z + s.collapse))
	w := z - fall/2
	cumulative := math.Erfc(-w/math.Sqrt2) / 2
	return s.bend * (w*cumulative + NormalPeak*math.Exp(-w*w/2)), cumulative * (1 + fall)
}

// below returns an index whose ψ is at most root, or zero.
func (s *rootShape) below(root float64) int {
	if i := int(root * shapeSteps); i < len(s.lastBelow) {
		return int(s.lastBelow[i])
	}
	return int(root + s.origin)
}

// above returns an index whose ψ is at least root.
func (s *rootShape) above(root float64) int { return s.below(root+1.0/shapeSteps) + 1 }
