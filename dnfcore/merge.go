package dnfcore

import (
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// mergeKernels joins those components of a weighed unit block whose kernels are nearly
// the same, such as two and three jumps, so that fewer have to be shared among the nodes.
// No mass is lost, and normal kernels keep their joint mean and variance.
func (e *engine) mergeKernels(floor float64) {
	if e.counts > 1 && e.tails[1] != nil {
		e.mergeRareJumps()
		return
	}
	o := &e.operator
	o.merged = resize(o.merged, e.counts)
	var total vecmath.Vec
	for _, outflows := range e.outflows[:e.counts] {
		for l, mass := range &outflows[0].Mass {
			total[l] += mass
		}
	}
	kept := 0
	for n := range e.counts {
		own := &o.merged[kept]
		own.set(&e.sources[n][0], &e.outflows[n][0])
		into := kept - 1
		for into >= 0 && !o.merged[into].absorb(own, &total, floor, o.limits.mergedMoments) {
			into--
		}
		if into < 0 {
			kept++
		}
	}
	e.counts, o.sources = kept, resize(o.sources, kept)
	for n := range kept {
		o.sources[n].StateMean, o.sources[n].StateVariance = o.merged[n].mean, o.merged[n].variance
		e.sources[n], e.outflows[n][0].Mass = o.sources[n:n+1], o.merged[n].mass
	}
}

// normals are the kernels of one component, for each source of a block.
type normals struct{ mass, mean, variance vecmath.Vec }

func (n *normals) set(s *vecmath.Source, outflow *vecmath.Outflow) {
	n.mass, n.variance = outflow.Mass, s.StateVariance
	for l := range lanes {
		n.mean[l] = s.StateMean[l] + s.Gain[l]*outflow.Z[l]
	}
}

// absorb takes in other kernels and reports true, if that moves no source's third
// or fourth moment by more than a trifle, and cuts off no tail above the floor.
func (n *normals) absorb(other *normals, total *vecmath.Vec, floor, trifle float64) bool {
	const farthest = 1.5
	var joined normals
	for l := range lanes {
		first, second := n.mass[l], other.mass[l]
		mass := first + second
		if !(mass > floor) {
			joined.mass[l], joined.mean[l], joined.variance[l] = mass, n.mean[l], n.variance[l]
			continue
		}
		share, gap, wider := second/mass, other.mean[l]-n.mean[l], other.variance[l]-n.variance[l]
		within := n.variance[l] + share*wider
		// These are the squares of the two differences, beside the kernels' own width.
		precision := 1 / within
		apart, unequal := gap*gap*precision, wider*wider*precision*precision
		// The moments move by about mixed × unlike^(3/2). Comparing squares saves a root.
		mixed, unlike, allowed := first*share, apart+unequal, trifle*total[l]
		isTrifle := mixed*mixed*unlike*unlike*unlike < allowed*allowed
		isNear := apart+4*unequal < farthest*farthest || first < floor || second < floor
		if !isTrifle || !isNear {
			return false
		}
		joined.mass[l], joined.mean[l], joined.variance[l] = mass, n.mean[l]+share*gap, within+share*(1-share)*gap*gap
	}
	*n = joined
	return true
}

// mergeRareJumps is for kernels with a variance jump. The mass of many jumps takes
// the kernel of fewer, where it is a trifle beside that of one, or beside any day that is interpolated.
func (e *engine) mergeRareJumps() {
	trifle, least := e.operator.limits.mergedMass, 1e-3*e.operator.leastDensity
	for ; e.counts > 2; e.counts-- {
		one, fewer, most := &e.outflows[1][0].Mass, &e.outflows[e.counts-2][0].Mass, &e.outflows[e.counts-1][0].Mass
		for l := range lanes {
			if most[l] > trifle*one[l]+least {
				return
			}
		}
		for l := range lanes {
			fewer[l] += most[l]
		}
	}
}
