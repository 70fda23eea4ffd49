package report

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// checkSampler decides whether a sampled run has converged. The run's settings
// say which checks are due, so that a missing figure cannot pass for a good one.
func checkSampler(run *runstore.Run) Checks {
	s, o := run.Settings, run.Outcome
	checks := Checks{checkMixing(run)}
	// A merged run has its first part's settings, and the figures of all.
	if s.Method != "gibbs" || o.Proposals > 0 {
		checks = append(checks, checkUnresolved(run), checkEvidence(run))
	}
	if o.Audit != nil {
		checks = append(checks, checkAudit(*o.Audit, s))
	}
	if s.Method == "pmmh" || o.Noise != nil {
		checks = append(checks, checkNoise(o.Noise))
	}
	if s.Filter == "dnf" || o.GridError != nil {
		checks = append(checks, checkGrid(run, o.GridError))
	}
	return checks
}

func checkMixing(run *runstore.Run) Check {
	const name = "the chains' mixing"
	s := run.Settings
	switch {
	case run.Prior.Dim() == 0:
		return passed(name)
	case len(run.Draws.Chains) == 0 || len(run.Summaries()) != run.Prior.Dim():
		return notMade(name, "the run has no draws. Run it again")
	case s.Chain > 0 && s.Chains > 1:
		return notMade(name, fmt.Sprintf("this is chain %d of %d. Judge them together, with bayes summary", s.Chain, s.Chains))
	}
	goal := sampler.Goal{ESS: s.ESS}.OrDefault()
	shortfall := goal.Shortfall(run.Summaries())
	if shortfall == "" {
		return passed(name)
	}
	cause, cure := "the budget of", "--max-draws"
	if s.Draws > 0 {
		cause, cure = "the requested", "--draws"
	}
	return failed(name, fmt.Sprintf(
		"not converged: after %s %d draws per chain, a bulk ESS of %g and an R-hat of %g are missed by %s. "+
			"Raise %s (--resume goes on with a stored run), or fix or narrow the priors of parameters that the data do not identify",
		cause, len(run.Draws.Chains[0].Values), goal.ESS, goal.RHat, shortfall, cure))
}

func checkUnresolved(run *runstore.Run) Check {
	const name, mostShare = "the unresolved proposals", 1e-3
	o := run.Outcome
	if o.Unresolved == 0 || o.UnresolvedShare <= mostShare && o.Unresolved <= o.Proposals/50 {
		return passed(name)
	}
	cure := "narrow the priors"
	if s := run.Settings; (s.Filter == "dnf" || s.Method == "ibis") && s.Accuracy < dnfcore.MaxAccuracy {
		cure = "raise --accuracy"
	}
	if dynamics := run.Prior.Model().Example(); dynamics.MeanIntensity() == 0 {
		cure = "try a model with jumps"
	} else if HasStochasticIntensity(dynamics) {
		cure = "narrow the priors of xi and rho_lambda"
	}
	return failed(name, fmt.Sprintf(
		"%d of %d proposals were rejected because the filter could not resolve them, which may cut off %.2g%% of the posterior. "+
			"Check the data for stale prices and errors, or %s",
		o.Unresolved, o.Proposals, 100*o.UnresolvedShare, cure))
}

// HasStochasticIntensity reports whether the rate of jumps is a state of its own.
func HasStochasticIntensity(dynamics model.Dynamics) bool {
	core, _ := model.Split(dynamics)
	d, ok := core.(interface{ HasStochasticIntensity() bool })
	return ok && d.HasStochasticIntensity()
}

// checkEvidence is for methods that give one. Where it is no number, neither are the weights behind the draws.
func checkEvidence(run *runstore.Run) Check {
	const name = "the evidence"
	o := run.Outcome
	hasNoError := run.Settings.Method == "storvik" || run.Prior.Dim() == 0
	if o.LogEvidence.Exists() && (hasNoError || o.LogEvidenceError.Exists()) {
		return passed(name)
	}
	more := "--draws"
	if run.Command == runstore.Learn {
		more = "--particles"
	}
	return notMade(name, "it or its error is not a number. Check the data, and run again with more "+more)
}

func checkNoise(noise *runstore.Noise) Check {
	const name, most = "the particle filter's noise", 1.7
	switch {
	case noise == nil || !noise.SD.Exists():
		return notMade(name, "the filter gave no likelihood to measure it by. Raise --particles, use a model with jumps, or use --sampler mh")
	case noise.SD < most:
		return passed(name)
	}
	return failed(name, fmt.Sprintf("with %d particles the log-likelihood still has a noise of %.1f nats, so the chains stick "+
		"and the evidence is too low. Raise --particles, use a model with jumps, or use --sampler mh", noise.Particles, noise.SD))
}

func checkGrid(run *runstore.Run, g *runstore.GridError) Check {
	const name = "the grid's error"
	cure := fmt.Sprintf("Run again with --accuracy %g", min(4*run.Settings.Accuracy, dnfcore.MaxAccuracy))
	if run.Settings.Accuracy == dnfcore.MaxAccuracy {
		cure = "That is at the highest accuracy, so use another model, or bayes sample --sampler pmmh"
	}
	switch {
	case g == nil || g.Draws == 0 || math.IsNaN(g.Mean+g.SD+g.Max):
		return notMade(name, "no draw has a likelihood on a finer grid. "+cure)
	case !g.Matters():
		return passed(name)
	}
	finding := fmt.Sprintf("a finer grid moves the likelihood by up to %.2g nats (sd %.2g)", g.Max, g.SD)
	if g.Unresolved > 0 {
		finding += fmt.Sprintf(", and %d draws could not be checked", g.Unresolved)
	}
	return failed(name, fmt.Sprintf("the grid's error matters here: %s. %s", finding, cure))
}
