package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// kept is how many nearly independent draws a true value is ranked among.
const kept = 49

type study struct {
	model, method      string
	replications, days int
	seed               uint64
	dropJacobian       bool
	// ess, unless zero, replaces the batch samplers' default plan by a quicker one.
	ess float64
	// progress, if set, hears of every tenth replication.
	progress func(done int)
}

// prior is the default for sv, svyj and svcj. Those of the log-variance models put
// weight on variances that overflow, and on too few jumps for a short series to
// test. That of svcjsi has corners where one likelihood takes seconds.
func (s study) prior() (*priors.Prior, error) {
	problem := runstore.Problem{Model: s.model, PeriodsPerYear: model.TradingDays}
	switch s.model {
	case "svcjsi":
		problem.Priors = []string{
			"kappa=lognormal(ln(4),0.5)", "theta=lognormal(ln(0.04),0.5)", "sigma=lognormal(ln(0.5),0.25)", "rho=uniform(-0.7,0.7)",
			"omega=lognormal(ln(5),0.5)", "alpha=normal(0,0.03)", "nu=lognormal(ln(0.01),0.5)",
			"chi=lognormal(ln(3),0.5)", "xi=lognormal(ln(5),0.4)", "rho_lambda=uniform(-0.7,0.7)",
		}
	case "logsv", "logsvl":
		problem.Priors = []string{"mu=normal(0,1)", "sigma=halfnormal(0.4)"}
	case "logsvlj":
		problem.Priors = []string{"mu=normal(0,1)", "sigma=halfnormal(0.4)", "lambda=beta(2,50)"}
	case "logsvj":
		problem.Priors = []string{"alpha_v=normal(0,0.2*sigma_v)", "beta_v=normal(0.85,0.2*sigma_v)", "sigma_v^2=invgamma(6,0.25)", "lambda=beta(2,50)"}
	}
	return problem.Prior()
}

// withoutJacobian is a likelihood that cancels the prior's Jacobian.
type withoutJacobian struct {
	model.Likelihood
	prior *priors.Prior
}

func (w withoutJacobian) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	results, err := w.Likelihood.Evaluate(ctx, sets)
	for i := range results {
		_, inCoordinates := w.prior.Constrain(w.prior.Unconstrain(sets[i]))
		results[i].LogLikelihood -= inCoordinates - w.prior.LogDensity(sets[i])
	}
	return results, err
}

func (s study) plan(seed uint64) sampler.Plan {
	plan := sampler.Plan{Seed: seed}
	if s.ess > 0 {
		plan.Chains, plan.MaxDraws, plan.Goal = 2, int(40*s.ess), sampler.Goal{ESS: s.ess, RHat: 1.05}
	}
	return plan
}

func likelihoodOf(prior *priors.Prior, returns []float64) (model.Likelihood, error) {
	return dnfcore.NewLikelihood(prior.Model(), returns, dnfcore.Settings{Unchecked: true, Threads: 1})
}

func (s study) infer(ctx context.Context, prior *priors.Prior, returns []float64, plan sampler.Plan) (posterior.Draws, error) {
	switch s.method {
	case "mh":
		likelihood, err := likelihoodOf(prior, returns)
		if err != nil {
			return posterior.Draws{}, err
		}
		if s.dropJacobian {
			likelihood = withoutJacobian{likelihood, prior}
		}
		target := sampler.Target{Prior: prior, Likelihood: likelihood, Guess: prior.Model().Guess(returns), Returns: returns}
		result, err := mh.Sampler{Plan: plan, Threads: 1}.Sample(ctx, target)
		return result.Draws, err
	case "gibbs":
		result, err := gibbs.Sampler{Plan: plan, Threads: 1}.Sample(ctx, prior, returns)
		return result.Draws, err
	case "ibis":
		learner, err := ibis.New(prior, ibis.Settings{Seed: plan.Seed, Particles: 300, Grid: dnfcore.Settings{Threads: 1}})
		var day sampler.Day
		for err == nil && learner.Days() < len(returns) {
			day, err = learner.Step(ctx, returns)
		}
		return runstore.DrawsOf(day.Draws), err
	}
	return posterior.Draws{}, fmt.Errorf("unknown method %q: choose mh, gibbs or ibis", s.method)
}

// A replication has a rank between 0 and 1 for each parameter, and for the
// log-likelihood, which would show a sampler that ignores the data.
type replication struct {
	ranks []float64
	// shortfall says how the chains missed their goal. Their ranks count all the same.
	shortfall string
}

func (s study) replicate(ctx context.Context, prior *priors.Prior, number uint64) (r replication, err error) {
	random := rng.New(s.seed, number)
	truth, err := prior.Rand(random)
	if err != nil {
		return r, err
	}
	dynamics, err := prior.Model().Dynamics(truth)
	if err != nil {
		return r, err
	}
	path, err := model.Simulate(dynamics, s.days, random)
	if err != nil {
		return r, err
	}
	var returns []float64
	for _, p := range path {
		returns = append(returns, p.Return)
	}
	plan := s.plan(random.Uint64())
	draws, err := s.infer(ctx, prior, returns, plan)
	if err != nil {
		return r, fmt.Errorf("replication %d, at %.4g: %w", number, truth, err)
	}
	if s.method != "ibis" {
		r.shortfall = plan.Goal.Shortfall(draws.Summaries())
	}
	// The first return is left out, since its density at the truth can be infinite.
	later, err := likelihoodOf(prior, returns[1:])
	if err != nil {
		return r, err
	}
	sets := append([][]float64{truth}, prior.Sets(draws.Spaced(kept))...)
	results, err := later.Evaluate(ctx, sets)
	for i, result := range results {
		sets[i] = append(slices.Clone(sets[i]), result.LogLikelihood)
	}
	for k := range sets[0] {
		r.ranks = append(r.ranks, rank(sets, k, random.Float64()))
	}
	return r, err
}

// rank places the first set among all by one value, and breaks ties by a uniform number.
func rank(sets [][]float64, k int, uniform float64) float64 {
	// Draws of mu stay about this far from a spike of the likelihood, where the truth may lie.
	const tie = 1e-6
	place := 0.0
	for _, set := range sets {
		if math.Abs(set[k]-sets[0][k]) <= tie {
			place += uniform
		} else if set[k] < sets[0][k] {
			place++
		}
	}
	return place / float64(len(sets))
}

type result struct {
	replications int
	quantities   []quantity
	failures     []error
	// shortfalls describes the replications whose chains did not converge.
	shortfalls []string
	// coverage is that of central 90% intervals, and pValue the least of all tests times their number.
	coverage, pValue float64
}

type quantity struct {
	name                   string
	counts                 [10]int
	chiSquared, kolmogorov float64
}

func (r result) passes() bool { return r.pValue > 0.01 && r.failures == nil }

func (s study) run(ctx context.Context) (r result, err error) {
	prior, err := s.prior()
	if err != nil {
		return r, err
	}
	rows, errs := make([]replication, s.replications), make([]error, s.replications)
	var done atomic.Int64
	interrupted := parallel.For(ctx, 0, len(rows), func(i int) {
		rows[i], errs[i] = s.replicate(ctx, prior, uint64(i))
		if count := done.Add(1); count%10 == 0 && s.progress != nil {
			s.progress(int(count))
		}
	})
	// Only an unbroken run from the first counts, or quick series would be favoured.
	if interrupted != nil {
		for i, err := range errs {
			if errors.Is(err, interrupted) || rows[i].ranks == nil && err == nil {
				rows, errs = rows[:i], errs[:i]
				break
			}
		}
	}
	r.replications = len(rows)
	for i, err := range errs {
		if err != nil {
			r.failures = append(r.failures, err)
		} else if rows[i].shortfall != "" {
			r.shortfalls = append(r.shortfalls, fmt.Sprintf("replication %d: %s", i, rows[i].shortfall))
		}
	}
	if rows = slices.DeleteFunc(rows, func(row replication) bool { return row.ranks == nil }); len(rows) == 0 {
		return r, fmt.Errorf("no replication succeeded: %v", r.failures)
	}
	names := append(prior.Names(), "log-likelihood")
	r.pValue = 1
	for k, name := range names {
		q, ranks := quantity{name: name}, make([]float64, len(rows))
		for i, row := range rows {
			ranks[i] = row.ranks[k]
			if q.counts[int(ranks[i]*float64(len(q.counts)))]++; ranks[i] > 0.05 && ranks[i] < 0.95 {
				r.coverage += 1 / float64(len(rows)*len(names))
			}
		}
		statistic, expected := 0.0, float64(len(rows))/float64(len(q.counts))
		for _, count := range q.counts {
			statistic += (float64(count) - expected) * (float64(count) - expected) / expected
		}
		q.chiSquared, q.kolmogorov = distuv.ChiSquared{K: float64(len(q.counts) - 1)}.Survival(statistic), forecast.Calibration(ranks)[0].PValue
		r.quantities, r.pValue = append(r.quantities, q), min(r.pValue, 2*float64(len(names))*min(q.chiSquared, q.kolmogorov))
	}
	return r, nil
}
