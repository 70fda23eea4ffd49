package conjugate

import (
	"math"
	"math/rand/v2"
)

// A Jump is a day's jump. Its Size is zero unless it Occurs.
type Jump struct {
	Occurs bool
	Size   float64
}

// JumpLaw returns the probability of a jump given the return and its diffusive
// variance, and the mean and variance of its size if it occurs.
func (p *Parameters) JumpLaw(r, variance float64) (probability, mean, spread float64) {
	total := variance + p.SigmaZ*p.SigmaZ
	// The odds against a jump, capped so that a zero lambda still gives zero.
	against := (1 - p.Lambda) * math.Sqrt(total/variance) * math.Exp(max((r-p.MuZ)*(r-p.MuZ)/(2*total)-r*r/(2*variance), -700))
	share := p.SigmaZ * p.SigmaZ / total
	return p.Lambda / (p.Lambda + against), p.MuZ + share*(r-p.MuZ), share * variance
}

// DrawJump draws the jump with its size integrated out, and then the size.
func (p *Parameters) DrawJump(random *rand.Rand, r, logVariance float64) Jump {
	probability, mean, spread := p.JumpLaw(r, math.Exp(logVariance))
	if random.Float64() < probability {
		return Jump{true, mean + math.Sqrt(spread)*random.NormFloat64()}
	}
	return Jump{}
}

// Propose draws a day's jump with the jump parameters integrated out, and
// returns an unbiased estimate of the density of the return. It also returns
// the probability that it gave a jump.
//
// The size is drawn given the return, and weighed by its predictive t. That is
// what lets a crash be met by sizes that no draw from the prior would reach.
func (s *Statistics) Propose(random *rand.Rand, r, variance float64) (jump Jump, density, probability float64) {
	prior := s.Size.VarianceAfter(0, r)
	share := prior / (prior + variance)
	shock := random.NormFloat64()
	spread := share * variance
	size := s.Size.A + share*(r-s.Size.A) + math.Sqrt(spread)*shock
	lambda := s.JumpProbability()
	// The normal of the return given the size, over the normal that proposed it.
	with := lambda * math.Sqrt(share) * math.Exp(s.Size.LogPredictive(0, size)+shock*shock/2-(r-size)*(r-size)/(2*variance))
	density = with + (1-lambda)*math.Exp(-r*r/(2*variance))/math.Sqrt(2*math.Pi*variance)
	if !(density > 0) || math.IsInf(density, 0) {
		return Jump{}, 0, 0
	}
	probability = with / density
	if random.Float64() < probability {
		jump = Jump{true, size}
	}
	return jump, density, probability
}
