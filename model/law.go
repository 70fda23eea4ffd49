package model

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// Law says that the decimal log return y and the next state are
//
//	(y, next) = (ReturnMean, StateMean) + a centred bivariate normal + (JumpLoading j, j)
//
// where j is gamma with shape Jumps and scale JumpScale. A [SquareRoot] then
// takes the absolute value of next.
type Law struct {
	// Jumps is the number of jumps, and LogProbability the log of its probability.
	Jumps          int
	LogProbability float64

	ReturnMean, ReturnVariance float64
	StateMean, StateVariance   float64
	Covariance                 float64

	// JumpScale is zero when the state does not jump.
	JumpScale, JumpLoading float64
}

func (l Law) standardized() (scale, loading float64) {
	return vecmath.Standardize(l.ReturnVariance, l.JumpLoading*l.JumpScale)
}

// withShape is the density at z of a standard normal plus loading times a gamma.
func withShape(shape int, z, loading float64) float64 {
	return vecmath.TailFor(shape).Density(-vecmath.Log2SqrtTwoPi, z, loading)
}

// Density is that of the return, given the number of jumps.
func (l Law) Density(y float64) float64 {
	scale, loading := l.standardized()
	z := (y - l.ReturnMean) * scale
	if l.JumpScale == 0 {
		return scale * distuv.UnitNormal.Prob(z)
	}
	return scale * withShape(min(l.Jumps, vecmath.MostJumps), z, loading)
}

// CDF is the probability of a return below y, given the number of jumps.
func (l Law) CDF(y float64) float64 {
	scale, loading := l.standardized()
	z := (y - l.ReturnMean) * scale
	p := distuv.UnitNormal.CDF(z)
	// Integration by parts takes one exponential off the gamma at a time.
	for shape := 1; shape <= min(l.Jumps, vecmath.MostJumps) && l.JumpScale > 0; shape++ {
		p -= loading * withShape(shape, z, loading)
	}
	return min(max(p, 0), 1)
}

// MeanStateJump is the mean of j given the return y.
func (l Law) MeanStateJump(y float64) float64 {
	if l.JumpScale == 0 {
		return 0
	}
	scale, loading := l.standardized()
	z := (y - l.ReturnMean) * scale
	shape := min(l.Jumps, vecmath.MostJumps)
	if density := withShape(shape, z, loading); density > 0 {
		return l.JumpScale * float64(shape) * withShape(shape+1, z, loading) / density
	}
	return 0
}

// MeanReturnJump is the mean of the jumps' part of the return y, where calm is
// the law at the same state with no jump.
func (l Law) MeanReturnJump(y float64, calm Law) float64 {
	diffusive := (y - l.ReturnMean - l.JumpLoading*l.MeanStateJump(y)) * calm.ReturnVariance / l.ReturnVariance
	return y - calm.ReturnMean - diffusive
}

// CDF is the probability that the return that a state drives is below y.
func CDF(d Discrete, state State, y float64) float64 {
	sum, left := 0.0, 1.0
	for jumps := range jumpCounts(d) {
		// The counts go on until what is left of them is small beside either tail.
		smallerTail := min(sum, 1-left-sum)
		if !(left > max(1e-4*smallerTail, 1e-14)) {
			break
		}
		law := d.Law(state, jumps)
		probability := math.Exp(law.LogProbability)
		sum += probability * law.CDF(y)
		left -= probability
	}
	return sum / (1 - left)
}

// jumpCounts is how many numbers of jumps, from zero up, have a law that can be computed.
func jumpCounts(d Discrete) int { return min(d.MaxJumps(), vecmath.MostJumps) + 1 }
