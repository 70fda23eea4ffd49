package grid

// thinning is the number of a lattice's spacings between the nodes above a knee.
// A kernel that falls halfway between two of those still has a share in single precision.
const thinning = 6

// A thinnedLattice is a square-root lattice that keeps only some of its nodes above an index, the knee.
// Variance jumps reach far beyond the bulk of the mass, but what they leave there is smooth.
type thinnedLattice struct {
	*rootLattice
	knee int
}

func (l thinnedLattice) Node(index int) (state, weight float64) {
	switch {
	case index < 0:
		state, weight = l.Node(-1 - index)
		return -state, weight
	case index < l.knee:
		return l.rootLattice.Node(index)
	}
	state, weight = l.rootLattice.Node(l.knee + thinning*(index-l.knee))
	if index == l.knee {
		return state, weight * (1 + thinning) / 2
	}
	return state, weight * thinning
}

func (l thinnedLattice) Span(low, high float64) (first, last int) {
	first, last = l.rootLattice.Span(low, high)
	return l.atOrBelow(first), l.atOrAbove(last)
}

// atOrBelow takes an index of the whole lattice to the nearest one that is kept, downwards.
func (l thinnedLattice) atOrBelow(index int) int {
	if index < 0 {
		return -1 - l.atOrAbove(-1-index)
	}
	return min(index, l.knee) + max(index-l.knee, 0)/thinning
}

func (l thinnedLattice) atOrAbove(index int) int {
	if index < 0 {
		return -1 - l.atOrBelow(-1-index)
	}
	return min(index, l.knee) + (max(index-l.knee, 0)+thinning-1)/thinning
}
