package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/sampler/pmmh"
)

// checkedDraws is how many draws are evaluated again on a finer grid.
const checkedDraws = 16

const coarseGridCure = "The usual cause is a volatility that moves little from day to day but spans a wide range, as across the end of a peg. " +
	"Split the series there with --from and --to, use logsvlj or a model without variance jumps, or raise --accuracy. With --warmup, sampling goes on regardless"

// A samplerFunc runs a sampler whose settings have been checked.
type samplerFunc func(context.Context, sampler.Control) (posterior.Draws, *runstore.Outcome, error)

// chooseSampler makes the sampler and the filter agree. Metropolis-Hastings on
// an unbiased particle filter is pmmh.
func (c *call) chooseSampler(m *model.Model, s *runstore.Settings) error {
	isUnbiased := s.Filter == "sir" || s.Filter == "adapted"
	isDiscrete := model.IsDiscreteTime(m.Example())
	switch {
	case s.Method == "gibbs":
		withoutFilter := runstore.Settings{
			Method: s.Method, Accuracy: 1, Chains: s.Chains, Chain: s.Chain, Draws: s.Draws, MaxDraws: s.MaxDraws, Warmup: s.Warmup, ESS: s.ESS,
		}
		if *s != withoutFilter {
			return badInput(errors.New("--sampler gibbs uses no filter: leave out --filter and its flags"))
		}
		return badInput(c.onCPUOnly("--sampler gibbs"))
	case s.Method == "pmmh" && !isDiscrete:
		return badInput(fmt.Errorf("--sampler pmmh needs a particle filter, which %s lacks: use --sampler mh", m.Name()))
	case s.Method == "pmmh" && s.Filter != "" && !isUnbiased:
		return badInput(fmt.Errorf("--sampler pmmh needs an unbiased particle filter, not %s: use --filter adapted or sir", s.Filter))
	case s.Method == "pmmh" || isUnbiased:
		s.Method, s.Filter = "pmmh", cmp.Or(s.Filter, "adapted")
	}
	return c.chooseFilter(m, s)
}

func (c *call) newSampler(run *runstore.Run) (samplerFunc, error) {
	if err := c.chooseSampler(run.Prior.Model(), &run.Settings); err != nil {
		return nil, err
	}
	s, returns := run.Settings, run.Series.Returns
	plan := sampler.Plan{
		Seed: run.Seed, Chains: s.Chains, Only: s.Chain, Draws: s.Draws, MaxDraws: s.MaxDraws, Warmup: s.Warmup, Goal: sampler.Goal{ESS: s.ESS},
	}
	switch s.Method {
	case "gibbs":
		return func(ctx context.Context, control sampler.Control) (posterior.Draws, *runstore.Outcome, error) {
			result, err := gibbs.Sampler{Plan: plan, Control: control, Threads: c.Threads}.Sample(ctx, run.Prior, returns)
			return result.Draws, outcomeOf(result, plan), err
		}, badInput(gibbs.Check(run.Prior))
	case "pmmh":
		_, err := c.likelihood(run.Prior.Model(), returns, s, checked)
		return func(ctx context.Context, control sampler.Control) (posterior.Draws, *runstore.Outcome, error) {
			chains := mh.Sampler{Plan: plan, Control: control, Threads: c.Threads}
			result, err := pmmh.Sampler{Sampler: chains, Method: particleMethods[s.Filter], Particles: s.Particles}.Sample(ctx, run.Prior, returns)
			outcome := outcomeOf(result.Result, plan)
			outcome.Noise = &runstore.Noise{Particles: result.Particles, SD: jsonfloat.Value(result.Noise)}
			return result.Draws, outcome, err
		}, err
	default:
		return c.newMetropolisHastings(run, plan)
	}
}

// target is a posterior by a chosen filter, with a finer likelihood to check it by, and a draft, if that is the grid filter.
func (c *call) target(prior *priors.Prior, returns []float64, s runstore.Settings, p purpose) (target sampler.Target, err error) {
	m := prior.Model()
	target = sampler.Target{Prior: prior, Guess: m.Guess(returns)}
	target.Likelihood, err = c.likelihood(m, returns, s, p)
	if err != nil || s.Filter != "dnf" {
		return target, err
	}
	if target.Finer, err = c.onCPU(m, returns, s, finer); err != nil {
		return target, err
	}
	// Whoever chooses an accuracy wants it for the whole run.
	if s.Accuracy == 1 {
		target.Draft, err = c.onCPU(m, returns, s, drafting)
	}
	return target, err
}

func (c *call) newMetropolisHastings(run *runstore.Run, plan sampler.Plan) (samplerFunc, error) {
	target, err := c.target(run.Prior, run.Series.Returns, run.Settings, sampling)
	return func(ctx context.Context, control sampler.Control) (posterior.Draws, *runstore.Outcome, error) {
		result, err := mh.Sampler{Plan: plan, Control: control, Threads: c.Threads}.Sample(ctx, target)
		if errors.Is(err, model.ErrUnresolved) && target.Finer != nil {
			err = fmt.Errorf("%w. %s", err, coarseGridCure)
		}
		outcome := outcomeOf(result, plan)
		if err == nil && target.Finer != nil {
			var discrepancy sampler.Discrepancy
			discrepancy, err = target.Compare(ctx, result.Draws, checkedDraws)
			outcome.GridError = (*runstore.GridError)(&discrepancy)
		}
		return result.Draws, outcome, err
	}, err
}

func outcomeOf(result sampler.Result, plan sampler.Plan) *runstore.Outcome {
	o := &runstore.Outcome{
		Chains: []int{}, LogEvidence: jsonfloat.Missing(), LogEvidenceError: jsonfloat.Missing(), Candidates: result.Candidates,
		Evaluations: result.Evaluations, Proposals: result.Proposals, Unresolved: result.Unresolved, UnresolvedShare: result.UnresolvedShare,
	}
	for i := range result.Draws.Chains {
		o.Chains = append(o.Chains, cmp.Or(plan.Only, i+1))
	}
	if a := result.Audit; a != nil {
		o.Audit = &runstore.Audit{MissedShare: jsonfloat.Value(a.MissedShare), Limit: a.Limit}
	}
	if e := result.Evidence; e != nil {
		o.LogEvidence, o.LogEvidenceError = jsonfloat.Value(e.Log), jsonfloat.Value(e.Error)
	}
	return o
}
