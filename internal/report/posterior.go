package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// A Posterior is the summary of a sampled run. Its JSON is what bayes prints.
type Posterior struct {
	runstore.Problem
	N          int                  `json:"n"`
	First      string               `json:"first"`
	Last       string               `json:"last"`
	Sampler    string               `json:"sampler"`
	Chains     int                  `json:"chains"`
	Draws      int                  `json:"draws"`
	Converged  bool                 `json:"converged"`
	Parameters map[string]Parameter `json:"parameters"`

	LogEvidence      jsonfloat.Value     `json:"log_evidence"`
	LogEvidenceError jsonfloat.Value     `json:"log_evidence_error"`
	GridError        *runstore.GridError `json:"grid_error"`
	Noise            *runstore.Noise     `json:"noise,omitempty"`
	Evaluations      int                 `json:"evaluations"`
	Unresolved       int                 `json:"unresolved"`
	Warnings         []string            `json:"warnings"`

	data      runstore.Data
	summaries []posterior.Summary
}

// A Parameter is a [posterior.Summary] in JSON.
type Parameter struct {
	Mean       jsonfloat.Value `json:"mean"`
	SD         jsonfloat.Value `json:"sd"`
	Q05        jsonfloat.Value `json:"q05"`
	Median     jsonfloat.Value `json:"median"`
	Q95        jsonfloat.Value `json:"q95"`
	ESSBulk    jsonfloat.Value `json:"ess_bulk"`
	ESSTail    jsonfloat.Value `json:"ess_tail"`
	RHat       jsonfloat.Value `json:"rhat"`
	MCSEMean   jsonfloat.Value `json:"mcse_mean"`
	MCSEMedian jsonfloat.Value `json:"mcse_median"`
	MCSESD     jsonfloat.Value `json:"mcse_sd"`
}

// NewPosterior summarises a finished run.
func NewPosterior(run *runstore.Run) Posterior {
	o := run.Outcome
	p := Posterior{
		Problem: run.Problem, N: run.Data.N, First: run.Data.First, Last: run.Data.Last,
		Sampler: run.Settings.Method, Chains: len(run.Draws.Chains), Parameters: map[string]Parameter{},
		LogEvidence: o.LogEvidence, LogEvidenceError: o.LogEvidenceError, GridError: o.GridError, Noise: o.Noise,
		Evaluations: o.Evaluations, Unresolved: o.Unresolved, Warnings: []string{},
		data: run.Data, summaries: run.Summaries(),
	}
	if p.Chains > 0 {
		p.Draws = len(run.Draws.Chains[0].Values)
	}
	type v = jsonfloat.Value
	for _, s := range p.summaries {
		p.Parameters[s.Name] = Parameter{
			v(s.Mean), v(s.SD), v(s.Q05), v(s.Median), v(s.Q95), v(s.ESSBulk), v(s.ESSTail), v(s.RHat),
			v(s.MCSEMean), v(s.MCSEMedian), v(s.MCSESD),
		}
	}
	p.diagnose(run)
	return p
}

func (p *Posterior) diagnose(run *runstore.Run) {
	goal, o := sampler.Goal{ESS: run.Settings.ESS}.OrDefault(), run.Outcome
	shortfall := goal.Shortfall(p.summaries)
	if p.Converged = shortfall == ""; !p.Converged && run.Settings.Chain == 0 {
		cause, cure := "the budget of", "--max-draws"
		if run.Settings.Draws > 0 {
			cause, cure = "the requested", "--draws"
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf(
			"not converged: after %s %d draws per chain, a bulk ESS of %g and an R-hat of %g are missed by %s. "+
				"Raise %s (--resume goes on with a stored run), or fix or narrow the priors of parameters that the data do not identify",
			cause, p.Draws, goal.ESS, goal.RHat, shortfall, cure))
	}
	if o.Unresolved > 0 && (o.UnresolvedShare > 1e-3 || o.Unresolved > o.Proposals/50) {
		cure := "raise --accuracy"
		if dynamics := run.Prior.Model().Example(); dynamics.MeanIntensity() == 0 {
			cure = "try a model with jumps"
		} else if d, _ := dynamics.(model.SquareRoot); d.Xi > 0 {
			cure = "narrow the priors of xi and rho_lambda"
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf(
			"%d of %d proposals were rejected because the filter could not resolve them, which may cut off %.2g%% of the posterior. "+
				"Check the data for stale prices and errors, or %s",
			o.Unresolved, o.Proposals, 100*o.UnresolvedShare, cure))
	}
	if n := o.Noise; n != nil && !(n.SD < 1.7) {
		p.Warnings = append(p.Warnings, fmt.Sprintf("with %d particles the log-likelihood still has a noise of %.1f nats, so the chains stick "+
			"and the evidence is too low. Raise --particles, use a model with jumps, or use --sampler mh", n.Particles, n.SD))
	}
	if g := o.GridError; g != nil && g.Matters() {
		cure := fmt.Sprintf("Run again with --accuracy %g", min(4*run.Settings.Accuracy, dnfcore.MaxAccuracy))
		if run.Settings.Accuracy == dnfcore.MaxAccuracy {
			cure = "That is at the highest accuracy, so use another model, or --sampler pmmh"
		}
		finding := fmt.Sprintf("a finer grid moves the likelihood by up to %.2g nats (sd %.2g)", g.Max, g.SD)
		if g.Unresolved > 0 {
			finding += fmt.Sprintf(", and %d draws could not be checked", g.Unresolved)
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf("the grid's error matters here: %s. %s", finding, cure))
	}
}

// Title says what was fitted to what.
func (p Posterior) Title() string { return fmt.Sprintf("Posterior of %s on %s", p.Model, p.data) }

// Table has a row for each free parameter.
func (p Posterior) Table() Table {
	t := Table{Header: []string{"parameter", "mean", "sd", "q05", "median", "q95", "mcse", "ess_bulk", "ess_tail", "rhat"}, TextColumns: 1}
	for _, s := range p.summaries {
		t.Add(s.Name, Beside(s.Mean, s.SD), Beside(s.SD, s.SD), Beside(s.Q05, s.SD), Beside(s.Median, s.SD), Beside(s.Q95, s.SD),
			Beside(s.MCSEMean, s.SD), Fixed(s.ESSBulk, 0), Fixed(s.ESSTail, 0), Fixed(s.RHat, 3))
	}
	return t
}

// Notes are the lines under the table.
func (p Posterior) Notes() []string {
	notes := fixedNote(p.Fixed)
	if p.Chains > 0 {
		verdict := "Converged"
		if !p.Converged {
			verdict = "NOT CONVERGED"
		}
		notes = append(notes, fmt.Sprintf("%s: %s of %s by %s.", verdict, counted(p.Chains, "chain"), counted(p.Draws, "draw"), p.Sampler))
	}
	notes = append(notes, evidenceNote(p.LogEvidence, p.LogEvidenceError)...)
	if g := p.GridError; g != nil && g.Draws > 0 {
		notes = append(notes, fmt.Sprintf("Grid error: at most %.3f nats, against a finer grid at %s.", g.Max, counted(g.Draws, "draw")))
	}
	if n := p.Noise; n != nil {
		notes = append(notes, fmt.Sprintf("Particles: %d, at which the log-likelihood has a noise of %.2f nats.", n.Particles, n.SD))
	}
	if p.Unresolved > 0 {
		notes = append(notes, fmt.Sprintf("Proposals that the filter could not resolve: %d.", p.Unresolved))
	}
	return notes
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func evidenceNote(logEvidence, logError jsonfloat.Value) []string {
	switch {
	case !logEvidence.Exists():
		return nil
	case !logError.Exists():
		return []string{fmt.Sprintf("Log evidence: %.2f, with an unknown error.", logEvidence)}
	}
	return []string{fmt.Sprintf("Log evidence: %.2f ± %.2f.", logEvidence, logError)}
}

// fixedNote lists the fixed parameters in one line, or in none.
func fixedNote(fixed map[string]float64) []string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(fixed)) {
		pairs = append(pairs, fmt.Sprintf("%s = %g", name, fixed[name]))
	}
	if pairs == nil {
		return nil
	}
	return []string{"Fixed: " + strings.Join(pairs, ", ") + "."}
}
