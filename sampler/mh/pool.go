package mh

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	// Degrees of freedom of the fitted components, and the factor by which they are widened.
	fittedFreedom, fittedWidth = 20, 1.08
	maxComponents              = 8

	// The halo is a mixture fitted to a tempered posterior: without a screen, the prior times the
	// likelihood to the haloPower. It reaches along the ridges where weakly
	// identified parameters fall back on their prior.
	haloPower = 0.35
	// warmupHaloShare is the halo's share of the proposal in a round of warm-up.
	warmupHaloShare = 0.5
	// sitesShare is the share of siteMixture in the first proposal, and later in the halo.
	sitesShare = 0.35
	// The defensive component is a wide t that bounds the importance weights where both fits are too narrow.
	defensiveShare, defensiveWidth, defensiveFreedom = 0.03, 1.3, 4
)

// An adaptation is a pool of evaluated points, from proposals that were each
// fitted to the points before them.
type adaptation struct {
	// Proposal mixes Core, which is fitted to the posterior, with Halo. Its last
	// component is the defensive one.
	Proposal, Core, Halo mixture.Mixture
	// Past holds each proposal once used, with its number of points.
	Past []usedProposal
	// Pool holds the points of positive density.
	Pool []pooled
	// Efficiency is the latest estimate of effective draws per proposal.
	Efficiency float64
	Done       bool
	// Size counts the points evaluated, and HaloShare is the halo's best share for sampling.
	Size      int
	HaloShare float64
	// Screen is nil while the mixture alone will do.
	Screen *screen

	// Map and Leads say where else to propose, so that no fit can lose sight of a
	// mode or a ridge. A lead is a component centred where an audit found mass that
	// the chains had missed.
	Map   explore.Map
	Leads mixture.Mixture
	// Probed holds points from those searches. They have no weights, and serve only the surrogate.
	Probed []density.Point
}

type usedProposal struct {
	Proposal mixture.Mixture
	Count    int
}

type pooled struct {
	density.Point
	// LogCoverage is log Σ count × density over the past proposals: the denominator of
	// the deterministic-mixture weight, by which every round informs the fit (Cornuet et al. 2012).
	LogCoverage float64
}

// add pools points that came from the current proposal.
func (a *adaptation) add(points []density.Point) {
	// A surrogate needs no weights, so coverage is not kept up once there is one.
	a.Size += len(points)
	if a.Screen != nil {
		a.Past = nil
	} else {
		a.Past = append(a.Past, usedProposal{a.Proposal, len(points)})
	}
	cover := func(p *pooled, proposals []usedProposal) {
		for _, past := range proposals {
			term := math.Log(float64(past.Count)) + past.Proposal.LogDensity(p.Coordinates)
			p.LogCoverage = floats.LogSumExp([]float64{p.LogCoverage, term})
		}
	}
	for i := range a.Pool {
		cover(&a.Pool[i], a.Past[max(len(a.Past)-1, 0):])
	}
	for _, point := range points {
		if !math.IsInf(point.LogDensity, -1) {
			p := pooled{point, math.Inf(-1)}
			cover(&p, a.Past)
			a.Pool = append(a.Pool, p)
		}
	}
}

// logWeights weighs the pool for the prior times a power of the likelihood.
func (a *adaptation) logWeights(power float64) []float64 {
	logWeights := make([]float64, len(a.Pool))
	for i, p := range a.Pool {
		logWeights[i] = p.LogPrior + power*(p.LogDensity-p.LogPrior) - p.LogCoverage
	}
	return logWeights
}

// efficiency estimates from the pool the effective share of a proposal's
// importance weights, (E w)²/E w². Weights are capped, because a rare large one
// holds a chain for only so long.
func (a *adaptation) efficiency(proposal mixture.Mixture) float64 {
	const maxLogWeight = 6
	logWeights := a.logWeights(1)
	logEvidence := floats.LogSumExp(logWeights)
	for i, p := range a.Pool {
		logWeights[i] += min(p.LogDensity-logEvidence-proposal.LogDensity(p.Coordinates), maxLogWeight)
	}
	return min(math.Exp(logEvidence-floats.LogSumExp(logWeights)), 1)
}

// fittedDensity is the log density that a point would have if the posterior
// were the fitted components, with their tails cut to normal ones.
func (a *adaptation) fittedDensity(x []float64) float64 {
	fitted := slices.Clone(a.Core)
	if fitted == nil {
		fitted = slices.Clone(a.Proposal[:1])
	}
	for i, c := range fitted {
		fitted[i] = c.Reshaped(1, 1000)
	}
	return fitted.LogDensity(x)
}

// blend is the whole proposal: the core, the halo with the sites, and the defensive component.
func (a *adaptation) blend(haloShare float64) mixture.Mixture {
	halo := a.Halo.With(a.siteMixture(), sitesShare)
	return withDefensive(a.Core.With(halo, haloShare), a.Halo)
}

// siteMixture proposes around the modes, the ridges and the leads. Lesser sites get more weight than they have mass.
func (a *adaptation) siteMixture() mixture.Mixture {
	sites := explore.Mixture(a.Map.Sites(), 0.5)
	if a.Leads == nil {
		return sites
	}
	return sites.With(a.Leads, 0.5)
}

// seen lists the points that a surrogate can learn from.
func (a *adaptation) seen() []density.Point {
	points := slices.Clone(a.Probed)
	for _, p := range a.Pool {
		points = append(points, p.Point)
	}
	return points
}

// withDefensive adds to m a defensive component that spans another mixture.
func withDefensive(m, around mixture.Mixture) mixture.Mixture {
	return m.With(mixture.Mixture{around.Collapsed().Reshaped(defensiveWidth, defensiveFreedom)}, defensiveShare)
}

// fit returns a mixture for the prior times a power of the likelihood.
func (a *adaptation) fit(random *rand.Rand, power float64) mixture.Mixture {
	// Points that the last proposal covered badly count for more, because
	// missing a region costs more than wasting proposals on one.
	logWeights := a.logWeights(power)
	logEvidence := floats.LogSumExp(logWeights)
	coordinates := make([][]float64, len(a.Pool))
	for i, p := range a.Pool {
		coordinates[i] = p.Coordinates
		logOverProposal := logWeights[i] + p.LogCoverage - logEvidence - a.Proposal.LogDensity(p.Coordinates)
		logWeights[i] += min(max(logOverProposal, 0), 3) / 2
	}
	return fitMixture(random, coordinates, logWeights)
}

// fitMixture fits as many components as the weighted points can support.
func fitMixture(random *rand.Rand, points [][]float64, logWeights []float64) mixture.Mixture {
	// Points of little weight are thinned, to at most about this many.
	dim, size := float64(len(points[0])), float64(len(points))
	mostPoints := 250 * dim
	weights, effective := resample.Temper(logWeights, min(6*dim+size/50, size/3))
	var coordinates [][]float64
	var kept []float64
	for i, weight := range weights {
		if weight*mostPoints > random.Float64() {
			coordinates = append(coordinates, points[i])
			kept = append(kept, max(weight, 1.0/mostPoints))
		}
	}
	floats.Scale(1/floats.Sum(kept), kept)
	components := min(max(int(2*effective/((dim+4)*(dim+4))), 1), len(points[0])+1, maxComponents)
	return mixture.Fit(random, coordinates, kept, components, fittedFreedom).Widened(fittedWidth)
}
