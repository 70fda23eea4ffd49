package mh

import (
	"context"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// leastEfficiency keeps an estimated efficiency away from zero.
const leastEfficiency = 1e-3

// adapt does one round of warm-up: it proposes, evaluates, asks the rules what comes next, and refits.
func (r *run) adapt(ctx context.Context) error {
	a := &r.Adaptation
	random := rng.New(r.Seed, streamWarmup, uint64(a.Size))
	candidates := a.propose(random, r.target.Prior, r.roundSize())
	points, err := r.evaluate(ctx, coordinatesOf(candidates))
	if err != nil {
		return err
	}
	logWeights := make([]float64, len(points))
	for i, p := range points {
		logWeights[i] = p.LogDensity - candidates[i].logProposal
	}
	wantsScreen := r.absorb(points, logWeights)

	// The rules judge the proposal that was just tried, so they come before the refit.
	planned := r.plannedWarmup()
	a.Done = r.warmupIsOver(wantsScreen)
	if err := r.refit(ctx, wantsScreen, r.needsNetworks()); err != nil {
		return err
	}
	chains.Report(r.Control, "warming up", a.Size, max(planned, a.Size))
	return nil
}

// roundSize is the number of proposals in the next round of warm-up. It fills the
// likelihood's batch, as far as that leaves enough rounds to learn from.
func (r *run) roundSize() int {
	const leastRounds = 5
	a := &r.Adaptation
	count := max(48*r.target.Prior.Dim(), a.Size/5)
	// A large first round could end warm-up before any fit has been tried.
	if a.Core != nil {
		batch := evaluate.BatchSize(r.explored().Likelihood)
		count = max(count, min(batch, r.warmupBudget()/leastRounds))
	}
	if r.warmupIsFixed() {
		count = min(count, r.warmupBudget()-a.Size)
	}
	return count
}

func coordinatesOf(candidates []candidate) [][]float64 {
	coordinates := make([][]float64, len(candidates))
	for i, c := range candidates {
		coordinates[i] = c.coordinates
	}
	return coordinates
}

// absorb pools points from the current proposal, and estimates its efficiency from them: it has
// not seen them, so they test it fairly. It reports whether the next proposal is to be screened.
func (r *run) absorb(points []density.Point, logWeights []float64) (wantsScreen bool) {
	a := &r.Adaptation
	prior := r.target.Prior
	if a.Screen != nil {
		a.Efficiency = screenEfficiency(a.Screen.Surrogate, prior, points, logWeights)
		a.Screen.Rounds++
		if r.isInefficient() {
			a.Screen.PoorRounds++
		}
		a.add(points)
		return true
	}
	// The trial must not have seen the points that test it.
	trial := a.fitSurface(prior)
	a.add(points)
	a.Efficiency = leastEfficiency
	a.HaloShare = 0.2
	switch {
	case !r.canFitMixture():
		return false // There are too few points for an estimate.
	case a.Core == nil:
		a.Efficiency = a.efficiency(a.Proposal)
	default:
		for _, share := range []float64{0.4, 0.2, 0.08} {
			if efficiency := a.efficiency(a.blend(share)); efficiency > 1.1*a.Efficiency {
				a.HaloShare = share
				a.Efficiency = efficiency
			}
		}
	}
	if trial == nil {
		return false
	}
	promised := screenEfficiency(trial, prior, points, logWeights)
	if !r.screenPays(promised) {
		return false
	}
	a.Efficiency = promised
	return true
}

// refit sets the proposal for the next round, or for sampling once warm-up is done.
func (r *run) refit(ctx context.Context, withScreen, withNetworks bool) error {
	a := &r.Adaptation
	random := rng.New(r.Seed, streamFit, uint64(a.Size))
	if !r.canFitMixture() {
		return nil
	}
	if a.Screen == nil {
		haloShare := warmupHaloShare
		if a.Done {
			haloShare = a.HaloShare
		}
		a.Core = a.fit(random, 1)
		a.Halo = a.fit(random, haloPower)
		a.Proposal = a.blend(haloShare)
	}
	switch {
	case withNetworks:
		if err := r.trainNetworks(ctx, random); err != nil {
			return err
		}
	case withScreen:
		a.renewSurface(r.target.Prior)
	}
	if a.Screen != nil {
		r.tuneScreen(random)
	}
	return nil
}
