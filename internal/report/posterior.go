package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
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
	Audit            *runstore.Audit     `json:"audit"`
	Noise            *runstore.Noise     `json:"noise,omitempty"`
	Evaluations      int                 `json:"evaluations"`
	Unresolved       int                 `json:"unresolved"`
	Regimes          []Regime            `json:"regimes"`
	Checks           Checks              `json:"checks"`
	Warnings         []string            `json:"warnings"`

	data        runstore.Data
	summaries   []posterior.Summary
	computation Checks
	lacksAudit  bool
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
	MCSEQ05    jsonfloat.Value `json:"mcse_q05"`
	MCSEQ95    jsonfloat.Value `json:"mcse_q95"`
}

// NewPosterior summarises a finished run.
func NewPosterior(run *runstore.Run) Posterior {
	o := run.Outcome
	p := Posterior{
		Problem: run.Problem, N: run.Data.N, First: run.Data.First, Last: run.Data.Last,
		Sampler: run.Settings.Method, Chains: len(run.Draws.Chains), Parameters: map[string]Parameter{},
		LogEvidence: o.LogEvidence, LogEvidenceError: o.LogEvidenceError, GridError: o.GridError, Audit: o.Audit, Noise: o.Noise,
		Evaluations: o.Evaluations, Unresolved: o.Unresolved, Regimes: regimesOf(run), Checks: ChecksOf(run),
		data: run.Data, summaries: run.Summaries(), computation: ComputationChecks(run), lacksAudit: run.LacksAudit(),
	}
	if p.Chains > 0 {
		p.Draws = len(run.Draws.Chains[0].Values)
	}
	type v = jsonfloat.Value
	for _, s := range p.summaries {
		p.Parameters[s.Name] = Parameter{
			v(s.Mean), v(s.SD), v(s.Q05), v(s.Median), v(s.Q95), v(s.ESSBulk), v(s.ESSTail), v(s.RHat),
			v(s.MCSEMean), v(s.MCSEMedian), v(s.MCSESD), v(s.MCSEQ05), v(s.MCSEQ95),
		}
	}
	p.Converged, p.Warnings = p.computation.Passed(), p.Checks.Warnings()
	return p
}

// Title says what was fitted to what.
func (p Posterior) Title() string { return fmt.Sprintf("Posterior of %s on %s", p.FullName(), p.data) }

// Table has a row for each free parameter.
func (p Posterior) Table() Table {
	t := Table{Header: []string{"parameter", "mean", "sd", "q05", "median", "q95", "mcse", "ess_bulk", "ess_tail", "rhat"}, TextColumns: 1, Folds: true}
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
		} else if p.lacksAudit {
			verdict = "R-hat and ESS meet their goal, but nothing looked for missed regions"
		}
		notes = append(notes, fmt.Sprintf("%s: %s of %s by %s.", verdict, counted(p.Chains, "chain"), counted(p.Draws, "draw"), p.Sampler))
	}
	if !p.Converged {
		notes = append(notes, "Checks not passed: "+strings.Join(p.computation.Unpassed(), ", ")+".")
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
	return []string{fmt.Sprintf("Log evidence: %.2f ± %.2f.", logEvidence, shownError(logError))}
}

// shownError keeps a Monte Carlo error from being printed as 0.00, which would call the figure exact.
func shownError(err jsonfloat.Value) float64 {
	if err > 0 {
		return max(float64(err), 0.01)
	}
	return float64(err)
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
