// Package mh is Metropolis-Hastings on an exact likelihood, with nothing to tune.
//
// Warm-up finds the modes and the ridges that leave them, and then fits a mixture of t distributions to the
// posterior by adaptive importance sampling. The chains propose from that fixed
// mixture, with a random-walk step now and then. Because such proposals do not
// depend on the chain they are evaluated in batches, and their importance
// weights give the evidence. Since the chains share the mixture, R-hat cannot see
// what it misses, so an audit searches for that. docs/methods/sampler.md has the details.
//
// The searches and warm-up use the target's draft of the likelihood, if it has one.
//
// Three terms are this package's own. The halo is a second, wider mixture, fitted
// to a tempered posterior. The screen thins the mixture's candidates by rejection
// sampling on a surrogate of the likelihood. The audit is an importance sample
// that is drawn without the chains' proposal.
package mh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

// A Sampler holds the settings of a run. The zero value gives the defaults.
type Sampler struct {
	// Warmup counts the proposals from which the mixture is fitted. Zero means
	// as many as pay for themselves.
	sampler.Plan
	sampler.Control
	// Threads limits the sampler's own threads; zero means every core. The likelihood has its own setting.
	Threads int
}

// ErrNoDensity says that no parameter set with a posterior density was found.
var ErrNoDensity = errors.New("no parameter values were found at which the data have a likelihood: " +
	"check the units of the data, the priors and the fixed values")

// Labels of the random streams.
const (
	streamModes = iota
	streamWarmup
	streamFit
	streamStart
	streamChain
	streamUpgrade
	streamAudit
)

// A run is a sampler at work. Every random stream is named by the seed and by
// counters in the state, so the state alone decides what comes next.
type run struct {
	Sampler
	state
	target density.Target
}

// A state is what a checkpoint holds. The names of its fields, and of theirs, are
// part of the stored format: a field that is renamed is silently read as zero.
type state struct {
	Evaluations int
	Adaptation  adaptation
	// Attempt counts the times that the chains were discarded for more warm-up.
	Attempt int
	// Walks are the chains, or nil during warm-up.
	Walks []walk
	// Length is the number of draws per chain at which to judge them next.
	Length int
	// DraftMisleads says that the target's draft has been found too far from its likelihood.
	DraftMisleads bool
	// Audit is that of the present chains, or nil.
	Audit *audit
}

// Sample draws from the target.
func (s Sampler) Sample(ctx context.Context, target sampler.Target) (sampler.Result, error) {
	var err error
	if s.Plan, err = chains.Complete(s.Plan); err != nil {
		return sampler.Result{}, err
	}
	if err := check(target); err != nil {
		return sampler.Result{}, err
	}
	if target.Prior.Dim() == 0 {
		return allFixed(ctx, target)
	}
	r := run{Sampler: s, target: density.Target(target)}
	if err := snapshot.Run(s.Control, &r.state, r.fits, func() (bool, error) { return r.step(ctx) }); err != nil {
		return sampler.Result{}, err
	}
	return r.result(), nil
}

func check(target sampler.Target) error {
	if target.Prior == nil || target.Likelihood == nil {
		return errors.New("the target is incomplete: set its Prior and its Likelihood")
	}
	m := target.Prior.Model()
	if target.Guess != nil && len(target.Guess) != len(m.Parameters()) {
		return fmt.Errorf("the guess has %d values, but %s has %d parameters: give them all, the fixed ones too, or leave it nil",
			len(target.Guess), m.Name(), len(m.Parameters()))
	}
	return nil
}

// fits reports whether a saved state can be this run's.
func (r *run) fits(s *state) bool {
	proposal := s.Adaptation.Proposal
	screen := s.Adaptation.Screen
	if screen != nil && screen.Surrogate == nil {
		return false
	}
	if len(proposal) == 0 || len(proposal[0].Centre) != r.target.Prior.Dim() {
		return false
	}
	if s.Walks != nil && len(s.Walks) != len(chains.Indices(r.Plan)) {
		return false
	}
	return !slices.ContainsFunc(s.Walks, func(w walk) bool { return len(w.Draws) != len(s.Walks[0].Draws) })
}

// allFixed has nothing to draw. The evidence is the likelihood.
func allFixed(ctx context.Context, target sampler.Target) (sampler.Result, error) {
	results, err := target.Likelihood.Evaluate(ctx, [][]float64{target.Prior.Set(nil)})
	if err != nil {
		return sampler.Result{}, err
	}
	if results[0].Err != nil {
		return sampler.Result{}, results[0].Err
	}
	return sampler.Result{Evidence: &posterior.Evidence{Log: results[0].LogLikelihood}, Evaluations: 1}, nil
}

// step does the next piece of work.
func (r *run) step(ctx context.Context) (done bool, err error) {
	switch {
	case r.Adaptation.Proposal == nil:
		return false, r.findModes(ctx)
	case r.Adaptation.Map.Modes == nil:
		return false, r.upgrade(ctx)
	case r.Adaptation.hasOldScreen():
		r.upgradeScreen()
		return false, nil
	case !r.Adaptation.Done:
		return false, r.adapt(ctx)
	case r.Walks == nil:
		return false, r.startWalks(ctx)
	case r.drawn() < cmp.Or(r.Draws, r.Length):
		return false, r.extendWalks(ctx)
	case r.Audit == nil, r.Draws > 0 && r.Audit.Length != r.Draws:
		return false, r.audit(ctx)
	case r.Draws > 0:
		return true, nil
	default:
		return r.judge(ctx)
	}
}

func (r *run) evaluate(ctx context.Context, coordinates [][]float64) ([]density.Point, error) {
	r.Evaluations += len(coordinates)
	if !r.Adaptation.Done {
		return r.explored().Evaluate(ctx, coordinates)
	}
	return r.target.Evaluate(ctx, coordinates)
}
