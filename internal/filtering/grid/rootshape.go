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
	// anchorIndex is the node with ψ = anchor, or the first if all lie above it.
	anchorIndex int
	// lastBelow[i] is the last index with ψ at most i/shapeSteps, or zero.
	// Beyond the table, ψ is index − origin.
	lastBelow   []int32
	originSteps int
}

const shapeSteps = 4

// newRootShape slides the nodes so that one has ψ = anchor.
func newRootShape(bend, collapse, anchor float64) rootShape {
	s := rootShape{bend: bend, collapse: collapse}
	lowest := -(collapse + 0.3) * bend
	low, high := lowest, anchor
	for range 24 {
		if root, _ := s.at((low + high) / 2); root < anchor {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	s.anchorIndex = int(math.Ceil(low - lowest))
	s.origin = float64(s.anchorIndex) - low
	s.originSteps = int(math.Floor(s.origin * shapeSteps))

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

// bound returns an index whose ψ is at most steps/shapeSteps, or zero. With up
// set to 1 it returns one whose ψ is at least a step more than that.
func (s *rootShape) bound(steps, up int) int {
	steps += up
	index := int(s.lastBelow[min(steps, len(s.lastBelow)-1)])
	if far := (steps + s.originSteps) / shapeSteps; steps >= len(s.lastBelow) {
		index = far
	}
	return index + up
}
