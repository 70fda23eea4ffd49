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
	// screenedWarmupShare replaces it under a screen, which gains more from further points.
	screenedWarmupShare = 1.3
	// A screen is taken up if it promises leastScreenEfficiency, and more than the mixture alone.
	leastScreenEfficiency = 0.15
	// A screen learns for leastScreenedRounds before it is used to sample, unless its surface has reached goodEfficiency.
	leastScreenedRounds = 3
	goodEfficiency      = 0.85
	// Networks take seconds to train. They pay where the efficiency is below
	// networksBelowEfficiency, and the goal would need over networksAboveDraws draws.
	networksBelowEfficiency = 0.6
	networksAboveDraws      = 1600
	// One round's efficiency is a noisy figure, so a surface gives way only after mostPoorRounds.
	mostPoorRounds = 2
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
	share := warmupShare
	if r.Adaptation.Screen != nil {
		share = screenedWarmupShare
	}
	worthwhile := int(share * r.Goal.ESS / r.Adaptation.Efficiency)
	return min(worthwhile, r.warmupBudget())
}

// warmupIsOver is the rule that ends warm-up.
func (r *run) warmupIsOver(wantsScreen bool) bool {
	size := r.Adaptation.Size
	switch {
	case size >= r.warmupBudget():
		return true
	case r.warmupIsFixed():
		return false
	case r.needsNetworks() && !r.Adaptation.hasNetworks():
		return false
	case wantsScreen:
		return r.screenIsReady()
	default:
		return size >= r.plannedWarmup() && r.mixtureIsReady()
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

// screenPays reports whether to take up a surrogate that promises an efficiency.
func (r *run) screenPays(promised float64) bool {
	return promised > max(r.Adaptation.Efficiency, leastScreenEfficiency)
}

// needsNetworks reports whether the next proposal is to be screened by networks. A warm-up that has them keeps them.
func (r *run) needsNetworks() bool {
	a := &r.Adaptation
	switch {
	case a.hasNetworks():
		return true
	case a.Core == nil, len(a.Pool) < leastPoolForNetworks*r.target.Prior.Dim():
		return false
	case a.Screen != nil:
		return a.Screen.PoorRounds >= mostPoorRounds
	default:
		return r.isInefficient()
	}
}

// isInefficient reports whether the last round's efficiency is one at which networks would pay.
func (r *run) isInefficient() bool {
	// A fair efficiency can hide a funnel's neck, where the chains will stick. Those
	// of a fixed length cannot then go back for networks, so they ask for a good one.
	if r.Draws*r.Chains > networksAboveDraws {
		return r.Adaptation.Efficiency < goodEfficiency
	}
	return r.Adaptation.Efficiency < min(networksBelowEfficiency, r.Goal.ESS/networksAboveDraws)
}

// screenIsReady reports whether the surrogate has learnt for long enough, and the mixture has caught up with it.
func (r *run) screenIsReady() bool {
	a := &r.Adaptation
	switch {
	case a.Screen == nil || a.Screen.Starved:
		return false
	case a.Efficiency >= goodEfficiency && r.Attempt == 0 && !a.hasNetworks():
		return true
	default:
		return a.Screen.Rounds >= leastScreenedRounds && a.Size >= r.plannedWarmup()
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
