package mh

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/mh/internal/polynomial"
)

const (
	// A polynomial has a degree in this range, and at least pointsPerTerm points for each coefficient.
	leastDegree, mostDegree, pointsPerTerm = 4, 6, 2.5
	// mostTerms keeps a fit under a tenth of a second.
	mostTerms = 130
)

// degreeFor is the highest degree that a number of points supports.
func degreeFor(dim, points int) (degree int) {
	for degree < mostDegree && float64(polynomial.Terms(dim, degree+1)) <= min(float64(points)/pointsPerTerm, mostTerms) {
		degree++
	}
	return degree
}

// screenByPolynomial sets a screen and reports true if the log-likelihood is close to a
// polynomial, as it is for a few parameters on a long series. That needs only a
// few hundred points, and then almost every proposal is accepted.
func (a *adaptation) screenByPolynomial(threads int, random *rand.Rand, prior *priors.Prior) bool {
	degree := degreeFor(prior.Dim(), len(a.Pool))
	if degree < leastDegree {
		return false
	}
	s := &surrogate{Shape: a.Core.Collapsed(), Top: topOf(a.seen())}
	inputs := make([][]float64, len(a.Pool))
	targets := make([]float64, len(a.Pool))
	weights := make([]float64, len(a.Pool))
	for i, p := range a.Pool {
		inputs[i], _ = s.input(prior, p.Coordinates)
		targets[i] = s.Top - p.LogDensity + p.LogPrior
		// An error may grow as the square of the deficit.
		weights[i] = math.Pow(1+targets[i]/4, -4)
	}
	var heldOut []float64
	s.Polynomial, heldOut = polynomial.Fit(inputs, targets, weights, degree)
	if s.Polynomial == nil {
		return false
	}
	efficiency := efficiencyWith(heldOut, a.logWeights(1))
	if efficiency < leastPolynomialEfficiency {
		return false
	}
	screened := adaptation{Proposal: a.blend(screenedHaloShare), Screen: &screen{Surrogate: s}}
	efficiency *= screened.setCeiling(threads, random, prior, 1)
	if !(efficiency >= leastPolynomialEfficiency) {
		return false
	}
	a.Proposal = screened.Proposal
	a.Screen = screened.Screen
	a.Efficiency = efficiency
	return true
}
