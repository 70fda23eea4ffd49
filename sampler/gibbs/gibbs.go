// Package gibbs is the full MCMC of Johannes, Polson and Stroud (2006, section
// 2) for a model with a conjugate form, such as logsvj. It draws
// the jumps, the log variances and the parameters in turn.
//
// The log variances come in blocks from the seven-normal mixture, and a
// Metropolis-Hastings step corrects for that approximation, so the target is
// the same as that of package mh. It shares no numerics with the grid filter.
package gibbs

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/conjugate"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

// DefaultWarmup is the sweeps per chain that are dropped, where none is given.
const DefaultWarmup = 1000

// sweepsPerBatch is the sweeps between checks.
const sweepsPerBatch = 50

// A Sampler holds the settings of a run. The zero value gives the defaults.
type Sampler struct {
	sampler.Plan
	sampler.Control
	// Threads limits the threads; zero means every core. A chain has one.
	Threads int
}

type state struct {
	Chains []chain
	// Length is the number of draws per chain at which to judge them next.
	Length int
}

// Check says why the sampler cannot take a prior and its model, or returns nil.
// The error wraps [sampler.ErrUnsupported].
func Check(prior *priors.Prior) error {
	_, err := conjugatePrior(prior)
	return err
}

func conjugatePrior(prior *priors.Prior) (*conjugate.Prior, error) {
	if prior.Dim() == 0 {
		return nil, fmt.Errorf("a prior with every parameter fixed is %w: use --sampler mh", sampler.ErrUnsupported)
	}
	return conjugate.NewPrior(prior, "--sampler mh")
}

// Sample draws from the posterior given decimal log returns.
func (s Sampler) Sample(ctx context.Context, prior *priors.Prior, returns []float64) (sampler.Result, error) {
	p, err := conjugatePrior(prior)
	if err != nil {
		return sampler.Result{}, err
	}
	if s.Plan, err = chains.Complete(s.Plan); err != nil {
		return sampler.Result{}, err
	}
	if err := evaluate.CheckReturns(returns); err != nil {
		return sampler.Result{}, err
	}
	s.Warmup = cmp.Or(s.Warmup, DefaultWarmup)
	t := target{prior: p, seed: s.Seed, returns: slices.Clone(returns)}
	for i := range t.returns {
		t.returns[i] *= conjugate.Percent
	}
	now := state{Length: min(1000, s.MaxDraws)}
	indices := chains.Indices(s.Plan)
	for _, c := range indices {
		now.Chains = append(now.Chains, t.newChain(c))
	}
	fits := func(saved *state) bool {
		return len(saved.Chains) == len(indices) && !slices.ContainsFunc(saved.Chains, func(c chain) bool {
			return len(c.Path.Jumps) != len(returns) || len(c.Path.LogVariances) != len(returns)+1 || len(c.Draws) != len(saved.Chains[0].Draws)
		})
	}
	err = snapshot.Run(s.Control, &now, fits, func() (done bool, err error) {
		wanted := s.Warmup + cmp.Or(s.Draws, now.Length)
		swept := len(now.Chains[0].Draws)
		if swept < wanted {
			chains.Report(s.Control, "sampling", swept*len(indices), wanted*len(indices))
			return false, parallel.For(ctx, s.Threads, len(indices), func(c int) { t.run(&now.Chains[c], indices[c]) })
		}
		if s.Draws > 0 {
			return true, nil
		}
		length := now.Length
		now.Length, _ = chains.Judge(s.Plan, s.draws(p, &now), length)
		return now.Length == length, nil
	})
	if err != nil {
		return sampler.Result{}, err
	}
	return sampler.Result{Draws: s.draws(p, &now)}, nil
}

func (s Sampler) draws(prior *conjugate.Prior, now *state) posterior.Draws {
	draws := posterior.Draws{Names: prior.Names()}
	for _, c := range now.Chains {
		var kept posterior.Chain
		for _, d := range c.Draws[s.Warmup:][:cmp.Or(s.Draws, now.Length)] {
			kept.Values = append(kept.Values, prior.FreeOf(d.Parameters))
			kept.LogDensity = append(kept.LogDensity, d.LogDensity)
			kept.Acceptance = append(kept.Acceptance, d.Acceptance)
		}
		draws.Chains = append(draws.Chains, kept)
	}
	return draws
}
