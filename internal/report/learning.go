package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
)

// Learning is the summary of a learn run's last day. Its JSON is what bayes prints.
type Learning struct {
	runstore.Problem
	N                int                 `json:"n"`
	First            string              `json:"first"`
	Last             string              `json:"last"`
	Method           string              `json:"method"`
	Particles        int                 `json:"particles"`
	Parameters       map[string]Marginal `json:"parameters"`
	Volatility       Marginal            `json:"volatility"`
	LogEvidence      jsonfloat.Value     `json:"log_evidence"`
	LogEvidenceError jsonfloat.Value     `json:"log_evidence_error"`
	Regimes          []Regime            `json:"regimes"`
	Checks           Checks              `json:"checks"`
	Warnings         []string            `json:"warnings"`

	run *runstore.Run
}

// A Marginal is a [posterior.Marginal] in JSON.
type Marginal struct {
	Mean   jsonfloat.Value `json:"mean"`
	SD     jsonfloat.Value `json:"sd"`
	Q025   jsonfloat.Value `json:"q025"`
	Median jsonfloat.Value `json:"median"`
	Q975   jsonfloat.Value `json:"q975"`
}

func marginalOf(m posterior.Marginal) Marginal {
	type v = jsonfloat.Value
	return Marginal{v(m.Mean), v(m.SD), v(m.Q025), v(m.Median), v(m.Q975)}
}

// NewLearning summarises a finished learn run.
func NewLearning(run *runstore.Run) Learning {
	last := run.Days[len(run.Days)-1]
	l := Learning{
		Problem: run.Problem, N: run.Data.N, First: run.Data.First, Last: run.Data.Last, Method: run.Settings.Method,
		Particles: run.Settings.Particles, Parameters: map[string]Marginal{}, Volatility: marginalOf(last.Volatility),
		LogEvidence: run.Outcome.LogEvidence, LogEvidenceError: run.Outcome.LogEvidenceError,
		Regimes: regimesOf(run), Checks: ChecksOf(run), run: run,
	}
	for i, name := range run.Prior.Names() {
		l.Parameters[name] = marginalOf(last.Parameters[i])
	}
	l.Warnings = l.Checks.Warnings()
	return l
}

// Title says what was fitted to what.
func (l Learning) Title() string {
	return fmt.Sprintf("Posterior of %s after %s, learnt by %s", l.FullName(), l.run.Data, l.Method)
}

// Table has a row for each free parameter and for the volatility, on the last day.
func (l Learning) Table() Table {
	t, last := Table{Header: []string{"parameter", "mean", "sd", "q025", "median", "q975"}, TextColumns: 1}, l.run.Days[l.N-1]
	marginals := append(slices.Clone(last.Parameters), last.Volatility)
	for i, name := range append(l.run.Prior.Names(), "volatility") {
		m := marginals[i]
		t.Add(name, Beside(m.Mean, m.SD), Beside(m.SD, m.SD), Beside(m.Q025, m.SD), Beside(m.Median, m.SD), Beside(m.Q975, m.SD))
	}
	return t
}

// Notes are the lines under the table.
func (l Learning) Notes() []string {
	const shown = 5
	notes, days := fixedNote(l.Fixed), l.run.Days
	var jumps []int
	for i, day := range days {
		if day.JumpProbability > 0.5 {
			jumps = append(jumps, i)
		}
	}
	slices.SortFunc(jumps, func(a, b int) int {
		return cmp.Compare(days[b].JumpSize*days[b].JumpSize, days[a].JumpSize*days[a].JumpSize)
	})
	var largest []string
	for _, i := range jumps[:min(shown, len(jumps))] {
		largest = append(largest, fmt.Sprintf("%s (%+.1f%%)", l.run.Series.Label(i), 100*days[i].JumpSize))
	}
	if len(jumps) > 0 {
		notes = append(notes, fmt.Sprintf("More likely than not to have had a jump: %s. The largest mean jumps: %s.",
			counted(len(jumps), string(periodOfRun(l.run))), strings.Join(largest, ", ")))
	}
	return append(notes, evidenceNote(l.LogEvidence, l.LogEvidenceError)...)
}
