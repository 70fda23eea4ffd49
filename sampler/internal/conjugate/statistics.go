// Package conjugate holds the conditional laws of Johannes, Polson and Stroud
// (2006), section 2, which their three samplers share. Returns are in percent.
package conjugate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Percent turns decimal returns into this package's.
const Percent = 100

// StartVariance is that of the log variance before the first day, whose mean is zero.
const StartVariance = 4

// Parameters are the six parts of a model's conjugate form, under the paper's letters.
type Parameters struct {
	Alpha, Beta, Sigma  float64
	Lambda, MuZ, SigmaZ float64
}

// Statistics are sufficient for the parameters, given the states.
type Statistics struct {
	// Volatility regresses a log variance on the one before, and Size a jump on a constant.
	Volatility, Size Regression
	// Jumps and Calms count the days with and without a jump, the prior's included.
	// The jump probability is Beta(Jumps, Calms), or fixed at Jumps if Calms is zero.
	Jumps, Calms float64
}

// Add takes in one day: the log variances of the day before and of the day, and its jump.
func (s *Statistics) Add(previous, logVariance float64, jump Jump) {
	s.Volatility.Add(previous, logVariance)
	if jump.Occurs {
		s.Size.Add(0, jump.Size)
	}
	switch {
	case s.Calms == 0:
	case jump.Occurs:
		s.Jumps++
	default:
		s.Calms++
	}
}

// JumpProbability is the predictive probability of a jump.
func (s *Statistics) JumpProbability() float64 {
	if s.Calms == 0 {
		return s.Jumps
	}
	return s.Jumps / (s.Jumps + s.Calms)
}

// Draw draws the parameters.
func (s *Statistics) Draw(random *rand.Rand) (p Parameters) {
	p.Alpha, p.Beta, p.Sigma = s.Volatility.Draw(random)
	p.MuZ, _, p.SigmaZ = s.Size.Draw(random)
	p.Lambda = s.Jumps
	if s.Calms > 0 {
		p.Lambda = min(distuv.Beta{Alpha: s.Jumps, Beta: s.Calms, Src: random}.Rand(), math.Nextafter(1, 0))
	}
	return p
}
