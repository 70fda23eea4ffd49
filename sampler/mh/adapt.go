package mh

import (
	"context"

	"github.com/jumpvol/jumpvol/internal/mixture"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/sampler"
)

// adapt does one round of warm-up.
func (r *run) adapt(ctx context.Context) error {
	a, dim := &r.Adaptation, r.target.Prior.Dim()
	count := max(48*dim, a.size()/4)
	if r.Warmup > 0 {
		count = min(count, r.Warmup*r.Chains-a.size())
	}
	random := rng.New(r.Seed, streamWarmup, uint64(len(a.Past)))
	coordinates := make([][]float64, count)
	for i := range coordinates {
		coordinates[i] = a.Proposal.Rand(random)
	}
	points, err := r.evaluate(ctx, coordinates)
	if err != nil {
		return err
	}
	effective := r.refit(points)

	// More warm-up pays while it is small beside the sampling that it shortens.
	planned := min(int(0.7*r.Goal.ESS/a.Efficiency), maxWarmup*dim)
	if a.Done = a.size() >= planned && effective >= float64(30*dim) || a.size() >= maxWarmup*dim; r.Warmup > 0 {
		planned = r.Warmup * r.Chains
		a.Done = a.size() >= planned
	}
	if a.Core != nil && !a.Done {
		a.Proposal = a.blend(exploreShare)
	}
	r.Report("warming up", a.size(), max(planned, a.size()))
	return nil
}

// refit pools the points and fits the proposal for sampling anew. It returns
// the pool's effective size.
func (r *run) refit(points []sampler.Point) float64 {
	a := &r.Adaptation
	a.add(points)
	if a.Efficiency = 1e-3; len(a.Pool) < 10*r.target.Prior.Dim() {
		return 0
	}
	// The fits have not seen the newest points, which therefore test them fairly.
	haloShare := 0.2
	if a.Core == nil {
		a.Efficiency = a.efficiency(a.Proposal)
	} else {
		for _, share := range []float64{0.4, 0.2, 0.08} {
			if efficiency := a.efficiency(a.blend(share)); efficiency > 1.1*a.Efficiency {
				haloShare, a.Efficiency = share, efficiency
			}
		}
	}
	random := rng.New(r.Seed, streamFit, uint64(len(a.Past)))
	a.Core, a.Halo = a.fit(random, 1), a.fit(random, haloPower)
	a.Proposal = a.blend(haloShare)
	_, effective := mixture.Normalize(a.logWeights(1), 1)
	return effective
}

// worthRefitting reports whether the chains are so far short of the goal that
// starting again, from a proposal that has seen their points, should be quicker.
func (r *run) worthRefitting(shortBy float64) bool {
	const maxAttempts = 3
	return r.Warmup == 0 && r.Attempt < maxAttempts && shortBy > 3 && r.Length*r.Chains >= r.Adaptation.size()/2
}

// backToWarmup discards the chains, whose proposals join the pool.
func (r *run) backToWarmup() {
	var points []sampler.Point
	for _, w := range r.Walks {
		for _, d := range w.Draws {
			if !d.Local {
				points = append(points, d.Proposed)
			}
		}
	}
	r.refit(points)
	r.Attempt, r.Walks = r.Attempt+1, nil
}
