package mh

import (
	"context"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	leastEfficiency = 1e-3
	// A screen takes some seconds to train. It is brought in when, with
	// screenAfter points per parameter, the mixture alone is still less efficient
	// than screenBelow and would need over screenWorth draws. It then gets at
	// least screenRounds rounds.
	screenAfter, screenBelow, screenWorth, screenRounds = 130, 0.33, 3000, 3
)

// adapt does one round of warm-up.
func (r *run) adapt(ctx context.Context) error {
	a, dim := &r.Adaptation, r.target.Prior.Dim()
	count := r.roundSize()
	candidates := a.propose(rng.New(r.Seed, streamWarmup, uint64(a.Size)), r.target.Prior, count)
	points, err := r.evaluate(ctx, coordinatesOf(candidates))
	if err != nil {
		return err
	}
	logWeights := make([]float64, count)
	for i, p := range points {
		logWeights[i] = p.LogDensity - candidates[i].logProposal
	}
	enough := r.absorb(points, logWeights)

	// More warm-up pays while it is small beside the sampling that it shortens.
	planned := min(int(0.7*r.Goal.ESS/a.Efficiency), maxWarmup*dim)
	wantsScreen := a.Screen != nil ||
		a.Core != nil && len(a.Pool) >= screenAfter*dim && a.Efficiency < min(screenBelow, r.Goal.ESS/screenWorth)
	if wantsScreen {
		enough = a.Screen != nil && a.Screen.Rounds >= screenRounds && !a.Screen.Starved
	}
	if a.Done = a.Size >= planned && enough || a.Size >= maxWarmup*dim; r.Warmup > 0 {
		planned = r.Warmup * r.Chains
		a.Done = a.Size >= planned
	}
	// The first round comes from the curvature alone, and has not tried the tails.
	mayUsePolynomial := a.Screen == nil && a.Core != nil && (r.Warmup == 0 || a.Done)
	if err := r.refit(ctx, wantsScreen); err != nil {
		return err
	}
	if mayUsePolynomial && !wantsScreen && a.screenByPolynomial(r.Threads, rng.New(r.Seed, streamPolynomial, uint64(a.Size)), r.target.Prior) {
		a.Done, planned = true, a.Size
	}
	chains.Report(r.Control, "warming up", a.Size, max(planned, a.Size))
	return nil
}

// roundSize is the number of proposals in the next round of warm-up. It fills the
// likelihood's batch, as far as that leaves enough rounds to learn from.
func (r *run) roundSize() int {
	const leastRounds = 5
	a, dim := &r.Adaptation, r.target.Prior.Dim()
	count, budget := max(48*dim, a.Size/5), maxWarmup*dim
	if r.Warmup > 0 {
		budget = r.Warmup * r.Chains
	}
	// A large first round could end warm-up before any fit has been tried.
	if a.Core != nil {
		count = max(count, min(evaluate.BatchSize(r.target.Guided().Likelihood), budget/leastRounds))
	}
	if r.Warmup > 0 {
		count = min(count, budget-a.Size)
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

// absorb pools points from the current proposal, and judges it by them: it has
// not seen them, so they test it fairly. It reports whether the pool is large
// enough to fit a mixture to.
func (r *run) absorb(points []density.Point, logWeights []float64) (enough bool) {
	a, dim := &r.Adaptation, r.target.Prior.Dim()
	a.add(points)
	a.Efficiency, a.HaloShare = leastEfficiency, 0.2
	switch {
	case a.Screen != nil:
		a.Efficiency = a.screenEfficiency(r.target.Prior, points, logWeights)
		a.Screen.Rounds++
		return true
	case len(a.Pool) < 10*dim:
		return false
	case a.Core == nil:
		a.Efficiency = a.efficiency(a.Proposal)
	default:
		for _, share := range []float64{0.4, 0.2, 0.08} {
			if efficiency := a.efficiency(a.blend(share)); efficiency > 1.1*a.Efficiency {
				a.HaloShare, a.Efficiency = share, efficiency
			}
		}
	}
	_, effective := resample.Normalize(a.logWeights(1), 1)
	return effective >= float64(30*dim)
}

// refit sets the proposal for the next round, or for sampling once warm-up is done.
func (r *run) refit(ctx context.Context, screened bool) error {
	a := &r.Adaptation
	random := rng.New(r.Seed, streamFit, uint64(a.Size))
	if len(a.Pool) < 10*r.target.Prior.Dim() {
		return nil
	}
	haloShare, power := exploreShare, explorePower
	if a.Done {
		haloShare, power = a.HaloShare, 1
	}
	if a.Screen == nil {
		a.Core, a.Halo = a.fit(random, 1), a.fit(random, haloPower)
		a.Proposal = a.blend(haloShare)
	}
	if screened {
		return r.retrain(ctx, random, power)
	}
	return nil
}
