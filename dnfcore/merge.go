package dnfcore

import (
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// mergeKernels joins those components of a weighed unit block whose kernels are nearly
// the same, such as two and three jumps, so that fewer have to be shared among the nodes.
// No mass is lost, and normal kernels keep their joint mean and variance. Total is each source's mass.
func (e *engine) mergeKernels(total *vecmath.Vec, floor float64) {
	if e.counts > 1 && e.tails[1] != nil {
		e.mergeRareJumps()
		return
	}
	o := &e.operator
	// The last of them is room for a trial.
	o.merged = resize(o.merged, e.counts+1)
	joined := &o.merged[e.counts]
	o.joinLimits.Floor = floor
	for l, mass := range total {
		o.joinLimits.Trifle[l] = o.limits.mergedMoments * mass
	}
	kept := 0
	for n := range e.counts {
		own := &o.merged[kept]
		setNormals(own, &e.sources[n][0], &e.outflows[n][0])
		into := kept - 1
		for into >= 0 && !kernels.Join(joined, &o.merged[into], own, &o.joinLimits) {
			into--
		}
		if into < 0 {
			kept++
		} else {
			o.merged[into] = *joined
		}
	}
	e.counts, o.sources = kept, resize(o.sources, kept)
	for n := range kept {
		o.sources[n].StateMean, o.sources[n].StateVariance = o.merged[n].Mean, o.merged[n].Variance
		e.sources[n], e.outflows[n][0].Mass = o.sources[n:n+1], o.merged[n].Mass
	}
}

func setNormals(n *vecmath.Normals, s *vecmath.Source, outflow *vecmath.Outflow) {
	n.Mass, n.Variance = outflow.Mass, s.StateVariance
	for l := range lanes {
		n.Mean[l] = s.StateMean[l] + s.Gain[l]*outflow.Z[l]
	}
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
