package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Models ranks runs on the same data by their evidence. Its JSON is what bayes prints.
type Models struct {
	N int `json:"n"`
	// On is the day of the comparison, if one was asked for.
	On   string  `json:"on,omitempty"`
	Runs []Model `json:"runs"`
	// Path has, under each learn run's folder, its log Bayes factor so far
	// against the best learn run. It is nil with fewer than two of them.
	Path     *daily.Columns `json:"path"`
	Warnings []string       `json:"warnings"`

	data runstore.Data
}

// A Model is one run's evidence. Its Bayes factor is against the best run.
type Model struct {
	Run                 string          `json:"run"`
	Model               string          `json:"model"`
	Terms               *runstore.Terms `json:"terms,omitempty"`
	Method              string          `json:"method"`
	LogEvidence         jsonfloat.Value `json:"log_evidence"`
	LogEvidenceError    jsonfloat.Value `json:"log_evidence_error"`
	LogBayesFactor      jsonfloat.Value `json:"log_bayes_factor"`
	LogBayesFactorError jsonfloat.Value `json:"log_bayes_factor_error"`
	// Probability is the model's, if all were equally likely beforehand.
	Probability float64 `json:"probability"`
}

// NewModels compares the runs, or says why they cannot be. It leaves the warnings to the caller.
func NewModels(runs []*runstore.Run) (Models, error) {
	m := Models{N: runs[0].Data.N, data: runs[0].Data}
	if run := runstore.Repeated(runs); run != nil {
		return m, fmt.Errorf("%s is named twice, so its model would count twice: name each run once", run.Name())
	}
	for _, run := range runs {
		if run.Data.SHA256 != m.data.SHA256 {
			return m, fmt.Errorf("%s and %s differ in their data (%s and %s), so they cannot be compared: run both on the same returns",
				runs[0].Name(), run.Name(), m.data, run.Data)
		}
		if !run.Data.SameObservedColumns(m.data) {
			return m, fmt.Errorf("%s and %s differ in what they observe beside the returns, so their evidences are of different data "+
				"and cannot be compared: give both models the same observed columns", runs[0].Name(), run.Name())
		}
	}
	for _, run := range runs {
		if !run.Outcome.LogEvidence.Exists() {
			return m, fmt.Errorf("%s was made by %s, which gives no evidence: use --sampler mh or --method ibis", run.Name(), run.Settings.Method)
		}
	}
	runs = slices.Clone(runs)
	slices.SortStableFunc(runs, func(a, b *runstore.Run) int { return cmp.Compare(b.Outcome.LogEvidence, a.Outcome.LogEvidence) })
	best, total := runs[0].Outcome, 0.0
	for _, run := range runs {
		total += math.Exp(float64(run.Outcome.LogEvidence - best.LogEvidence))
	}
	for _, run := range runs {
		o, factorError := run.Outcome, 0.0
		if o != best {
			factorError = math.Hypot(float64(o.LogEvidenceError), float64(best.LogEvidenceError))
		}
		factor := o.LogEvidence - best.LogEvidence
		m.Runs = append(m.Runs, Model{
			run.Name(), run.Model, run.Terms, run.Settings.Method, o.LogEvidence, o.LogEvidenceError, factor, jsonfloat.Value(factorError), math.Exp(float64(factor)) / total,
		})
	}
	m.Path = factorPath(slices.DeleteFunc(runs, func(r *runstore.Run) bool { return r.Command != runstore.Learn }))
	return m, nil
}

func factorPath(runs []*runstore.Run) *daily.Columns {
	if len(runs) < 2 {
		return nil
	}
	table, sums := daily.Table{Dates: runs[0].Series.Dates}, make([]float64, len(runs)-1)
	for _, run := range runs[1:] {
		table.Names = append(table.Names, run.Name())
	}
	for t, best := range runs[0].Days {
		for i, run := range runs[1:] {
			sums[i] += run.Days[t].LogPredictive - best.LogPredictive
		}
		table.Rows = append(table.Rows, slices.Clone(sums))
	}
	columns := table.Columns()
	return &columns
}

// Title says what is compared.
func (m Models) Title() string { return fmt.Sprintf("Models for %s, best first", m.data) }

// Finding says in a sentence which model the data favour.
func (m Models) Finding() string {
	const strong = -3
	best, next := m.Runs[0], m.Runs[1]
	name := func(r Model) string { return fmt.Sprintf("%s (%s)", r.Run, r.Model+r.Terms.String()) }
	factor, margin := float64(next.LogBayesFactor), 2*float64(next.LogBayesFactorError)
	lead := fmt.Sprintf("%s leads %s by a log Bayes factor of %.1f", name(best), name(next), math.Abs(factor))
	switch {
	case math.IsNaN(margin):
		return lead + ", whose Monte Carlo error is unknown."
	case factor+margin >= 0:
		return lead + ", which is within the Monte Carlo error: the runs do not tell them apart."
	case factor+margin < strong:
		return lead + ", which is strong evidence for it under these priors."
	}
	return lead + ", which is too little to rule the other out."
}

// Table has a row for each run.
func (m Models) Table() Table {
	t := Table{Header: []string{"run", "model", "method", "log evidence", "evidence error", "log Bayes factor", "factor error", "probability"}, TextColumns: 3}
	for _, r := range m.Runs {
		t.Add(r.Run, r.Model+r.Terms.String(), r.Method, Fixed(float64(r.LogEvidence), 2), Fixed(shownError(r.LogEvidenceError), 2),
			Fixed(float64(r.LogBayesFactor), 2), Fixed(shownError(r.LogBayesFactorError), 2), Fixed(r.Probability, 3))
	}
	return t
}

// Notes are the lines under the table.
func (m Models) Notes() []string {
	notes := []string{"A log Bayes factor below −3 is strong evidence against a model. It depends on the priors; probabilities take the models as equally likely."}
	for _, r := range m.Runs {
		if m.Path != nil && m.Path.Columns[r.Run] != nil {
			notes = append(notes, m.pathNote(r.Run))
		}
	}
	return notes
}

// pathNote gives a run's log Bayes factor on a few days, and its largest step from one day to the next.
func (m Models) pathNote(run string) string {
	const mostMarks = 4
	path, dates := m.Path.Columns[run], m.Path.Dates
	marks := min(mostMarks, len(path))
	var parts []string
	for k := 1; k <= marks; k++ {
		t := k*len(path)/marks - 1
		parts = append(parts, fmt.Sprintf("%.1f on %s", path[t], dates[t]))
	}
	if len(path) > 1 {
		step := func(t int) float64 { return float64(path[t] - path[t-1]) }
		largest := 1
		for t := 2; t < len(path); t++ {
			if math.Abs(step(t)) > math.Abs(step(largest)) {
				largest = t
			}
		}
		parts = append(parts, fmt.Sprintf("its largest step is %+.1f on %s", step(largest), dates[largest]))
	}
	return run + " against the best learn run: " + strings.Join(parts, "; ") + "."
}
