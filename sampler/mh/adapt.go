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
	r.absorb(points, logWeights)

	// The rules judge the proposal that was just tried, so they come before the refit.
	planned := r.plannedWarmup()
	tryPolynomial := r.mayTryPolynomial()
	a.Done = r.warmupIsOver()
	if err := r.refit(ctx, r.needsNetworks()); err != nil {
		return err
	}
	if tryPolynomial {
		random := rng.New(r.Seed, streamPolynomial, uint64(a.Size))
		if a.screenByPolynomial(r.Threads, random, r.target.Prior) {
			a.Done = true
			planned = a.Size
		}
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
		batch := evaluate.BatchSize(r.target.Guided().Likelihood)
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

// absorb pools points from the current proposal, and estimates its efficiency from
// them: it has not seen them, so they test it fairly.
func (r *run) absorb(points []density.Point, logWeights []float64) {
	a := &r.Adaptation
	a.add(points)
	a.Efficiency = leastEfficiency
	a.HaloShare = 0.2
	switch {
	case a.Screen != nil:
		a.Efficiency = a.screenEfficiency(r.target.Prior, points, logWeights)
		a.Screen.Rounds++
	case !r.canFitMixture():
		// There are too few points for an estimate.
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
}

// refit sets the proposal for the next round, or for sampling once warm-up is done.
func (r *run) refit(ctx context.Context, withNetworks bool) error {
	a := &r.Adaptation
	random := rng.New(r.Seed, streamFit, uint64(a.Size))
	if !r.canFitMixture() {
		return nil
	}
	haloShare := warmupHaloShare
	power := warmupPower
	if a.Done {
		haloShare = a.HaloShare
		power = 1
	}
	if a.Screen == nil {
		a.Core = a.fit(random, 1)
		a.Halo = a.fit(random, haloPower)
		a.Proposal = a.blend(haloShare)
	}
	if withNetworks {
		return r.retrain(ctx, random, power)
	}
	return nil
}
