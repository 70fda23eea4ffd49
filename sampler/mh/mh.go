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
	"time"

	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// Defaults for a [Sampler]'s zero fields.
const (
	DefaultChains   = 4
	DefaultMaxDraws = 25000
)

// A Sampler holds the settings of a run. The zero value gives the defaults.
type Sampler struct {
	// Seed decides the result, whatever the likelihood's threads.
	Seed   uint64
	Chains int
	// Draws is the number of draws per chain. Zero means as many as Goal
	// needs, up to MaxDraws.
	Draws, MaxDraws int
	Goal            sampler.Goal
	// Warmup is the number of proposals per chain from which the mixture is
	// fitted. Zero means as many as pay for themselves.
	Warmup int
	sampler.Control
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
)

// A run is a sampler at work. Every random stream is named by the seed and by
// counters in the state, so the state alone decides what comes next.
type run struct {
	Sampler
	state
	target sampler.Target
	saved  time.Time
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
	if min(s.Chains, s.Draws, s.MaxDraws, s.Warmup) < 0 {
		return sampler.Result{}, fmt.Errorf("chains (%d), draws (%d, at most %d) and warm-up (%d) cannot be negative: use 0 for the default",
			s.Chains, s.Draws, s.MaxDraws, s.Warmup)
	}
	s.Chains, s.MaxDraws = cmp.Or(s.Chains, DefaultChains), cmp.Or(s.MaxDraws, DefaultMaxDraws)
	s.Goal = s.Goal.OrDefault()
	if target.Prior.Dim() == 0 {
		return allFixed(ctx, target)
	}
	r := run{Sampler: s, target: target}
	if err := r.restore(); err != nil {
		return sampler.Result{}, err
	}
	for {
		done, err := r.step(ctx)
		if err == nil {
			err = r.save(done)
		}
		if err != nil {
			return sampler.Result{}, err
		}
		if done {
			return r.result(), nil
		}
	}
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
	default:
		return r.Draws > 0 || r.judge(), nil
	}
}

func (r *run) evaluate(ctx context.Context, coordinates [][]float64) ([]sampler.Point, error) {
	r.Evaluations += len(coordinates)
	return r.target.Evaluate(ctx, coordinates)
}

// judge reports whether the draws will do, and otherwise plans more.
func (r *run) judge() (done bool) {
	summaries := r.result().Draws.Summaries()
	if r.Goal.Shortfall(summaries) == "" || r.Length >= r.MaxDraws {
		return true
	}
	least := math.Inf(1)
	for _, s := range summaries {
		least = min(least, s.ESSBulk)
	}
	shortBy := r.Goal.ESS / least
	if math.IsNaN(shortBy) {
		shortBy = math.Inf(1)
	}
	if r.worthRefitting(shortBy) {
		r.backToWarmup()
		return false
	}
	r.Length = min(int(float64(r.Length)*min(max(1.05*shortBy, 1.15), 2)), r.MaxDraws)
	return false
}

func (r *run) result() sampler.Result {
	result := sampler.Result{Draws: posterior.Draws{Names: r.target.Prior.Names()}, Evaluations: r.Evaluations}
	var logWeights []float64
	for _, w := range r.Walks {
		var chain posterior.Chain
		for _, d := range w.Draws[:cmp.Or(r.Draws, r.Length)] {
			values, _ := r.target.Prior.Constrain(d.Coordinates)
			chain.Values = append(chain.Values, r.target.Prior.Free(values))
			chain.LogDensity, chain.Acceptance = append(chain.LogDensity, d.LogDensity), append(chain.Acceptance, d.Acceptance)
			if !d.Local {
				logWeights = append(logWeights, d.LogWeight)
			}
			if d.Proposed.Unresolved {
				result.Unresolved++
				result.UnresolvedShare += r.Adaptation.fittedWeight(d.Proposed.Coordinates)
			}
			result.Proposals++
		}
		result.Draws.Chains = append(result.Draws.Chains, chain)
	}
	result.UnresolvedShare /= float64(result.Proposals)
	evidence := posterior.ImportanceEvidence(logWeights)
	result.Evidence = &evidence
	return result
}
