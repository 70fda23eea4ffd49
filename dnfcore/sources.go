package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A lawAt sets the law of one component at a level.
type lawAt func(law *model.Law, level float64)

// lawsOf takes the dear parts of a built-in law, which are the same at every level, out of the loop over the nodes.
func lawsOf(dynamics model.Discrete, component int) lawAt {
	at := func(level float64, component int) model.Law {
		return dynamics.Law(model.State{Level: level, Intensity: dynamics.MeanIntensity()}, component)
	}
	switch dynamics.(type) {
	case model.SquareRoot: // Its moments are straight lines in the variance.
		zero, one := at(0, component), at(1, component)
		return func(law *model.Law, variance float64) {
			*law = zero
			law.ReturnMean += variance * (one.ReturnMean - zero.ReturnMean)
			law.ReturnVariance += variance * (one.ReturnVariance - zero.ReturnVariance)
			law.StateMean += variance * (one.StateMean - zero.StateMean)
			law.StateVariance, law.Covariance = variance*one.StateVariance, variance*one.Covariance
		}
	case model.LogVariance, *scaleMixture: // The return's diffusive part grows as exp(level/2).
		zero := at(0, component)
		diffusive, persistence := at(0, component-zero.Jumps).ReturnVariance, at(1, component).StateMean-zero.StateMean
		return func(law *model.Law, level float64) {
			growth := math.Exp(level / 2)
			*law = zero
			law.ReturnVariance = diffusive*growth*growth + (zero.ReturnVariance - diffusive)
			law.StateMean += persistence * level
			law.Covariance *= growth
		}
	}
	return func(law *model.Law, level float64) { *law = at(level, component) }
}

// fill tabulates a component's law on one block, with the next level conditioned on the return.
func (t *table) fill(into *lawTable, block, component int) {
	if into.at == nil {
		into.at = lawsOf(t.discrete, component)
	}
	s, law := &into.sources[block-t.covered.First], &t.law
	var logProbabilities vecmath.Vec
	for lane, node := range t.nodesOf(window{First: block, End: block + 1}) {
		into.at(law, node.State)
		scale, loading := vecmath.Standardize(law.ReturnVariance, law.JumpLoading*law.JumpScale)
		gain := law.Covariance * scale
		s.ReturnMean[lane], s.ReturnScale[lane] = law.ReturnMean, scale
		s.StateMean[lane], s.Gain[lane], s.StateVariance[lane] = law.StateMean, gain, law.StateVariance-gain*gain
		s.Loading[lane], s.InverseLoading[lane] = loading, 1/math.Abs(loading)
		s.Slope[lane] = law.JumpScale - gain*loading
		t.logs[0][lane], logProbabilities[lane] = scale*grid.NormalPeak, law.LogProbability
	}
	kernels.Log2(t.logs[:])
	for lane, logProbability := range logProbabilities {
		s.Log2Weight[lane] = logProbability*math.Log2E + t.logs[0][lane]
	}
	into.tail = nil
	if law.JumpScale > 0 {
		into.tail = vecmath.TailFor(component)
	}
}

// leverage is by how many of its own deviations the next level moves for each deviation of the return. It is zero if the dynamics do not say.
func (t *table) leverage() float64 {
	if t.discrete == nil {
		return 0
	}
	law := t.discrete.Law(model.State{Level: t.discrete.Start().Mean()}, 0)
	leverage := math.Abs(law.Covariance) / math.Sqrt(law.ReturnVariance*law.StateVariance-law.Covariance*law.Covariance)
	if math.IsNaN(leverage) {
		return 0
	}
	return leverage
}
