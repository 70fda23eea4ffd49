// Package mh is Metropolis-Hastings on an exact likelihood, with nothing to tune.
//
// Warm-up finds the modes, and then fits a mixture of t distributions to the
// posterior by adaptive importance sampling. The chains propose from that fixed
// mixture, with a random-walk step now and then. Because such proposals do not
// depend on the chain they are evaluated in batches, and their importance
// weights give the evidence. docs/sampling.md has the details.
package mh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/spike"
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
	streamPolynomial
)

// A run is a sampler at work. Every random stream is named by the seed and by
// counters in the state, so the state alone decides what comes next.
type run struct {
	Sampler
	state
	// target is in the stretched mu, as are all points of the state.
	target  density.Target
	stretch spike.Stretch
}

type state struct {
	Evaluations int
	Adaptation  adaptation
	// Attempt counts the times that the chains were discarded for more warm-up.
	Attempt int
	Walks   []walk
	// Length is the number of draws per chain at which to judge them next.
	Length int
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
	stretch, err := spike.For(target)
	if err != nil {
		return sampler.Result{}, err
	}
	r := run{Sampler: s, target: density.Target(stretch.Of(target)), stretch: stretch}
	if err := snapshot.Run(s.Control, &r.state, r.fits, func() (bool, error) { return r.step(ctx) }); err != nil {
		return sampler.Result{}, err
	}
	return r.result(), nil
}

func check(target sampler.Target) error {
	if target.Prior == nil || target.Likelihood == nil {
		return errors.New("the target is incomplete: set its Prior and its Likelihood")
	}
	if m := target.Prior.Model(); target.Guess != nil && len(target.Guess) != len(m.Parameters()) {
		return fmt.Errorf("the guess has %d values, but %s has %d parameters: give them all, the fixed ones too, or leave it nil",
			len(target.Guess), m.Name(), len(m.Parameters()))
	}
	return nil
}

// fits reports whether a saved state can be this run's.
func (r *run) fits(s *state) bool {
	proposal, screen := s.Adaptation.Proposal, s.Adaptation.Screen
	if screen != nil && (screen.Surrogate == nil || screen.Surrogate.Networks == nil && screen.Surrogate.Polynomial == nil) {
		return false
	}
	return len(proposal) > 0 && len(proposal[0].Centre) == r.target.Prior.Dim() && (s.Walks == nil || len(s.Walks) == len(chains.Indices(r.Plan))) &&
		!slices.ContainsFunc(s.Walks, func(w walk) bool { return len(w.Draws) != len(s.Walks[0].Draws) })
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
	case !r.Adaptation.Done:
		return false, r.adapt(ctx)
	case r.Walks == nil:
		return false, r.startWalks(ctx)
	case r.drawn() < cmp.Or(r.Draws, r.Length):
		return false, r.extendWalks(ctx)
	case r.Draws > 0:
		return true, nil
	default:
		return r.judge(ctx)
	}
}

func (r *run) evaluate(ctx context.Context, coordinates [][]float64) ([]density.Point, error) {
	r.Evaluations += len(coordinates)
	if !r.Adaptation.Done {
		return r.target.Guided().Evaluate(ctx, coordinates)
	}
	return r.target.Evaluate(ctx, coordinates)
}

// judge reports whether the draws will do, and otherwise plans more.
func (r *run) judge(ctx context.Context) (done bool, err error) {
	next, shortBy := chains.Judge(r.Plan, r.result().Draws, r.Length)
	if done = next == r.Length; !done && r.worthRefitting(shortBy) {
		err = r.backToWarmup(ctx)
	}
	r.Length = next
	return done, err
}

func (r *run) result() sampler.Result {
	result := sampler.Result{Draws: posterior.Draws{Names: r.target.Prior.Names()}, Evaluations: r.Evaluations}
	var logWeights, unresolved []float64
	tries := 0.0
	for _, w := range r.Walks {
		var chain posterior.Chain
		for _, d := range w.Draws[:cmp.Or(r.Draws, r.Length)] {
			values, _ := r.target.Prior.Constrain(d.Coordinates)
			values, logDensity := r.stretch.Undo(values, d.LogDensity)
			chain.Values = append(chain.Values, r.target.Prior.Free(values))
			chain.LogDensity, chain.Acceptance = append(chain.LogDensity, logDensity), append(chain.Acceptance, d.Acceptance)
			if d.Tries > 0 {
				logWeights, tries = append(logWeights, d.LogWeight), tries+float64(d.Tries)
			}
			if d.Proposed.Unresolved {
				result.Unresolved++
			}
			if d.Proposed.Unresolved && d.Tries > 0 {
				unresolved = append(unresolved, r.Adaptation.fittedDensity(d.Proposed.Coordinates)-d.LogProposal)
			}
			result.Proposals++
		}
		result.Draws.Chains = append(result.Draws.Chains, chain)
	}
	for _, logWeight := range unresolved {
		// The fit is no better than the proposal where that is thin, so no point counts for many.
		result.UnresolvedShare += min(math.Exp(logWeight)/tries, 2/float64(len(logWeights)))
	}
	evidence := posterior.ImportanceEvidence(logWeights)
	// A candidate that the screen stopped has weight zero.
	passed := float64(len(logWeights)) / tries
	evidence.Log, evidence.Error = evidence.Log+math.Log(passed), math.Hypot(evidence.Error, math.Sqrt((1-passed)/float64(len(logWeights))))
	result.Evidence, result.Candidates = &evidence, int(tries)
	return result
}
