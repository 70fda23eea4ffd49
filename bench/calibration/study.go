package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

type study struct {
	model, method      string
	replications, days int
	seed               uint64
	dropJacobian       bool
	// These are the model's terms.
	errors, mean                           string
	regressor, varianceRegressor, realized bool
	// ess, unless zero, replaces the batch samplers' default plan by a quicker one.
	ess float64
	// progress, if set, hears of every tenth replication.
	progress func(done int)
}

func (s study) problem() (runstore.Problem, error) {
	terms := runstore.Terms{Errors: s.errors, Mean: s.mean}
	if s.regressor {
		terms.Regressors = []string{"X"}
	}
	if s.varianceRegressor {
		terms.VarianceRegressors = []string{"W"}
	}
	if s.realized {
		terms.Realized = "RV"
	}
	normalized, err := terms.Normalized()
	return runstore.Problem{Model: s.model, Terms: normalized, PeriodsPerYear: model.TradingDays}, err
}

// prior is the default for sv, svyj and svcj. Those of the log-variance models put
// weight on variances that overflow, and on too few jumps for a short series to
// test. That of svcjsi has corners where one likelihood takes seconds.
func (s study) prior() (*priors.Prior, error) {
	problem, err := s.problem()
	if err != nil {
		return nil, err
	}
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

type result struct {
	// model is its name, with the terms.
	model        string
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
	problem, _ := s.problem() // The prior has passed it.
	r.model = problem.FullName()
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
	rows = slices.DeleteFunc(rows, func(row replication) bool { return row.ranks == nil })
	if len(rows) == 0 {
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
