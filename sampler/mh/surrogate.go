package mh

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/surrogate"
)

func (a *adaptation) hasNetworks() bool { return a.Screen != nil && a.Screen.Surrogate.Networks != nil }

// fitSurface learns from all the points seen. It returns nil if they do not allow that.
func (a *adaptation) fitSurface(prior *priors.Prior) *surrogate.Surrogate {
	const pointsPerParameter, mostPoints = 180, 1800
	around := a.Proposal
	if a.Core != nil {
		around = a.Core.With(a.Halo, 0.2)
	}
	return surrogate.Fit(prior, around.Collapsed(), a.seen(), min(pointsPerParameter*prior.Dim(), mostPoints))
}

// renewSurface gives the screen a new surface. If none can be fitted, it changes nothing.
func (a *adaptation) renewSurface(prior *priors.Prior) {
	fitted := a.fitSurface(prior)
	switch {
	case fitted == nil:
	case a.Screen == nil:
		a.Screen = &screen{Surrogate: fitted}
	default:
		a.Screen.Surrogate = fitted
	}
}

// trainNetworks fits the screen's networks to the points seen, and first makes them if there are none.
func (r *run) trainNetworks(ctx context.Context, random *rand.Rand) error {
	a := &r.Adaptation
	prior := r.target.Prior
	if !a.hasNetworks() {
		a.Screen = &screen{Surrogate: surrogate.NewNetworks(random, prior, a.Core.With(a.Halo, 0.2))}
	}
	// Steps of training for each point. The last is the longest, for its errors stay.
	const whileExploring, atTheEnd, mostPoints = 2, 7, 6000
	steps := whileExploring
	if a.Done {
		steps = atTheEnd
	}
	seen := a.seen()
	return a.Screen.Surrogate.Train(ctx, r.Threads, random, prior, seen, steps*min(len(seen), mostPoints))
}

// screenEfficiency estimates the effective draws per proposal that a surrogate would give, from weighted
// points that it has not seen. If its errors are log r, that is 1/(E r E 1/r) over the posterior.
func screenEfficiency(s *surrogate.Surrogate, prior *priors.Prior, points []density.Point, logWeights []float64) float64 {
	const maxError = 4
	errs := make([]float64, len(points))
	for i, guess := range s.Guess(prior, density.Coordinates(points)) {
		errs[i] = points[i].LogDensity - guess.LogPrior + guess.Deficit
	}
	// A few points with all the weight would show no error at all.
	weights, _ := resample.Temper(logWeights, min(5*float64(prior.Dim()), float64(len(points))/3))
	var mean, over, under float64
	for i, weight := range weights {
		if weight > 0 {
			mean += weight * errs[i]
		}
	}
	for i, weight := range weights {
		if weight > 0 {
			ratio := math.Exp(min(max(errs[i]-mean, -maxError), maxError))
			over += weight * ratio
			under += weight / ratio
		}
	}
	return min(max(1/(over*under), leastEfficiency), 1)
}
