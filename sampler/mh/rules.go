package mh

// This file has every rule by which a run moves on: when warm-up ends, when it
// takes up a surrogate, and when chains are kept, lengthened or discarded. A rule
// reads the run and changes nothing. adapt and judge act on the answers.

import "github.com/jumpvol/jumpvol/internal/numeric/resample"

// Sizes of warm-up, for each free parameter.
const (
	// leastPoolToFit is the number of points below which no mixture is fitted.
	leastPoolToFit = 10
	// leastPoolESS is the effective number of points that a final mixture needs.
	leastPoolESS = 30
	// leastPoolForNetworks is the number of points below which no networks are trained.
	leastPoolForNetworks = 130
	// maxWarmup bounds the proposals of an automatic warm-up.
	maxWarmup = 1000
)

const (
	// warmupShare is the length of warm-up as a share of the sampling that it expects.
	warmupShare = 0.7
	// Networks take seconds to train. They pay where the mixture alone is less efficient
	// than networksBelowEfficiency and would need over networksAboveDraws draws.
	networksBelowEfficiency = 0.33
	networksAboveDraws      = 3000
	// leastScreenedRounds is the number of rounds from which networks learn before they are used to sample.
	leastScreenedRounds = 3
	// leastPolynomialEfficiency is what a polynomial's screen must promise, to be used and to end warm-up.
	leastPolynomialEfficiency = 0.9
	// maxAttempts bounds how often the chains are discarded for more warm-up.
	maxAttempts = 3
)

// warmupIsFixed reports whether the caller has chosen the length of warm-up.
func (r *run) warmupIsFixed() bool { return r.Warmup > 0 }

// warmupBudget is the number of proposals at which warm-up ends, whatever it has learnt.
func (r *run) warmupBudget() int {
	if r.warmupIsFixed() {
		return r.Warmup * r.Chains
	}
	return maxWarmup * r.target.Prior.Dim()
}

// plannedWarmup is the number of proposals that warm-up should make, at the present
// efficiency. More of it pays while it is small beside the sampling that it shortens.
func (r *run) plannedWarmup() int {
	if r.warmupIsFixed() {
		return r.warmupBudget()
	}
	worthwhile := int(warmupShare * r.Goal.ESS / r.Adaptation.Efficiency)
	return min(worthwhile, r.warmupBudget())
}

// warmupIsOver is the rule that ends warm-up. The one other way to end it is a
// polynomial that fits: see mayTryPolynomial.
func (r *run) warmupIsOver() bool {
	size := r.Adaptation.Size
	switch {
	case size >= r.warmupBudget():
		return true
	case size < r.plannedWarmup():
		return false
	case r.needsNetworks():
		return r.screenIsReady()
	default:
		return r.mixtureIsReady()
	}
}

// canFitMixture reports whether the pool has enough points for a first fit.
func (r *run) canFitMixture() bool {
	return len(r.Adaptation.Pool) >= leastPoolToFit*r.target.Prior.Dim()
}

// mixtureIsReady reports whether the pool has enough effective points for the final fit.
func (r *run) mixtureIsReady() bool {
	if !r.canFitMixture() {
		return false
	}
	_, effective := resample.Normalize(r.Adaptation.logWeights(1), 1)
	return effective >= float64(leastPoolESS*r.target.Prior.Dim())
}

// screenIsReady reports whether the networks have learnt for long enough, and the mixture has caught up with them.
func (r *run) screenIsReady() bool {
	s := r.Adaptation.Screen
	return s != nil && s.Rounds >= leastScreenedRounds && !s.Starved
}

// needsNetworks reports whether the next proposal is to be screened by networks.
// A warm-up that has a screen keeps one.
func (r *run) needsNetworks() bool {
	a := &r.Adaptation
	switch {
	case r.omitted.networks:
		return false
	case a.Screen != nil:
		return true
	case a.Core == nil, len(a.Pool) < leastPoolForNetworks*r.target.Prior.Dim():
		return false
	default:
		return a.Efficiency < min(networksBelowEfficiency, r.Goal.ESS/networksAboveDraws)
	}
}

// mayTryPolynomial reports whether to fit a polynomial after this round. One that
// reaches leastPolynomialEfficiency ends warm-up at once.
func (r *run) mayTryPolynomial() bool {
	switch {
	case r.omitted.polynomial, r.needsNetworks():
		return false
	case r.Adaptation.Core == nil:
		// The first round comes from the curvature alone, and has not tried the tails.
		return false
	case r.warmupIsFixed():
		return r.warmupIsOver()
	default:
		return true
	}
}

// mayRestart reports whether the chains may be discarded for more warm-up.
func (r *run) mayRestart() bool {
	return !r.warmupIsFixed() && r.Attempt < maxAttempts && r.Length < r.MaxDraws
}

// shouldRestart reports whether more warm-up is a better cure than longer chains,
// for chains whose least ESS is short of the goal by a factor.
func (r *run) shouldRestart(shortBy float64) bool {
	likelyGrowth := 1.5 * min(max(shortBy, 1), 4)
	return !r.passesAudit(likelyGrowth) || r.mixesPoorly(shortBy)
}

// mixesPoorly reports whether the chains are so far short of the goal that
// starting again, from a proposal that has seen their points, should be quicker.
func (r *run) mixesPoorly(shortBy float64) bool {
	if r.target.Guide != nil {
		return false // Warm-up cannot learn from these chains: see backToWarmup.
	}
	drawn := float64(r.Length * r.Chains)
	stillToDraw := drawn * (shortBy - 1)
	isFarShort := shortBy > 3 && stillToDraw > 12*r.Goal.ESS
	addsToPool := drawn >= float64(r.Adaptation.Size)/2
	return isFarShort && addsToPool
}

// passesAudit reports whether the chains would pass, were they longer by a factor.
func (r *run) passesAudit(growth float64) bool { return r.auditResult(growth).Passes() }

// longerChainsCanPassAudit reports whether the budget of draws leaves hope.
// Longer chains reach further, but none reach a place that is never proposed.
func (r *run) longerChainsCanPassAudit() bool {
	return r.Length < r.MaxDraws && r.passesAudit(float64(r.MaxDraws)/float64(r.Length))
}
