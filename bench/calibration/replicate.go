package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/bench/internal/harness"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// kept is how many nearly independent draws a true value is ranked among.
const kept = 49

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

func (s study) infer(ctx context.Context, prior *priors.Prior, returns []float64, plan sampler.Plan) (sampler.Result, error) {
	switch s.method {
	case "mh":
		target, err := harness.Target(prior, returns)
		if err != nil {
			return sampler.Result{}, err
		}
		if s.dropJacobian {
			target.Likelihood, target.Draft = withoutJacobian{target.Likelihood, prior}, withoutJacobian{target.Draft, prior}
		}
		return mh.Sampler{Plan: plan, Threads: 1}.Sample(ctx, target)
	case "gibbs":
		return gibbs.Sampler{Plan: plan, Threads: 1}.Sample(ctx, prior, returns)
	case "ibis":
		learner, err := ibis.New(prior, ibis.Settings{Seed: plan.Seed, Particles: 300, Grid: dnfcore.Settings{Threads: 1}})
		var day sampler.Day
		for err == nil && learner.Days() < len(returns) {
			day, err = learner.Step(ctx, returns)
		}
		return sampler.Result{Draws: runstore.DrawsOf(day.Draws)}, err
	}
	return sampler.Result{}, fmt.Errorf("unknown method %q: choose mh, gibbs or ibis", s.method)
}

// A replication has a rank between 0 and 1 for each parameter, and for the
// log-likelihood, which would show a sampler that ignores the data.
type replication struct {
	ranks []float64
	// shortfall says how the chains missed their goal. Their ranks count all the same.
	shortfall string
}

// simulate draws a series, and returns the model on its columns. Regressors are standard normal.
func (s study) simulate(m *model.Model, truth []float64, random *rand.Rand) (returns []float64, onSeries *model.Model, err error) {
	var columns [][]float64
	for _, column := range m.Columns() {
		values := slices.Repeat([]float64{math.NaN()}, s.days)
		for t := 0; t < s.days && !column.Observed; t++ {
			values[t] = random.NormFloat64()
		}
		columns = append(columns, values)
	}
	if m, err = m.WithColumns(columns); err != nil {
		return nil, nil, err
	}
	dynamics, err := m.Dynamics(truth)
	if err != nil {
		return nil, nil, err
	}
	path, columns, err := model.SimulateColumns(dynamics, s.days, random)
	if err != nil {
		return nil, nil, err
	}
	for _, p := range path {
		returns = append(returns, p.Return)
	}
	onSeries, err = m.WithColumns(columns)
	return returns, onSeries, err
}

func (s study) replicate(ctx context.Context, prior *priors.Prior, number uint64) (r replication, err error) {
	random := rng.New(s.seed, number)
	truth, err := prior.Rand(random)
	if err != nil {
		return r, err
	}
	returns, onSeries, err := s.simulate(prior.Model(), truth, random)
	if err != nil {
		return r, err
	}
	if prior, err = priors.New(onSeries, prior.Statements(), prior.Fixed()); err != nil {
		return r, err
	}
	plan := s.plan(random.Uint64())
	result, err := s.infer(ctx, prior, returns, plan)
	draws := result.Draws
	if err != nil {
		return r, fmt.Errorf("replication %d, at %.4g: %w", number, truth, err)
	}
	if s.method != "ibis" {
		r.shortfall = plan.Goal.Shortfall(draws.Summaries())
	}
	if audit := result.Audit; audit != nil && !audit.Passes() {
		r.shortfall += fmt.Sprintf(" (%.2g of the posterior may be missed)", audit.MissedShare)
	}
	target, err := harness.Target(prior, returns)
	if err != nil {
		return r, err
	}
	sets := append([][]float64{truth}, prior.Sets(draws.Spaced(kept))...)
	results, err := target.Likelihood.Evaluate(ctx, sets)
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
	place := 0.0
	for _, set := range sets {
		if set[k] == sets[0][k] {
			place += uniform
		} else if set[k] < sets[0][k] {
			place++
		}
	}
	return place / float64(len(sets))
}
