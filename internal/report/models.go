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
	// Early counts the first returns, which the late evidence takes as given.
	Early int `json:"early_returns"`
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
	// The late Bayes factor is against the same best run, so it may be positive.
	LateLogEvidence      jsonfloat.Value `json:"late_log_evidence"`
	LateLogEvidenceError jsonfloat.Value `json:"late_log_evidence_error"`
	LateLogBayesFactor   jsonfloat.Value `json:"late_log_bayes_factor"`
	// Probability is the model's, if all were equally likely beforehand.
	Probability float64 `json:"probability"`
}

// A LateEvidence is the log evidence of a run's returns after its [EarlyReturns], given those, with its standard error.
type LateEvidence struct{ Log, Error float64 }

// EarlyReturns counts the first of so many returns, by which the data have taken the prior's place.
func EarlyReturns(all int) int { return min(250, all/5) }

// CheckRanked says why runs cannot be ranked by their evidence, or returns nil.
func CheckRanked(runs []*runstore.Run) error {
	if run := runstore.Repeated(runs); run != nil {
		return fmt.Errorf("%s is named twice, so its model would count twice: name each run once", run.Name())
	}
	first := runs[0]
	for _, run := range runs {
		if run.Data.SHA256 != first.Data.SHA256 {
			return fmt.Errorf("%s and %s differ in their data (%s and %s), so they cannot be compared: run both on the same returns",
				first.Name(), run.Name(), first.Data, run.Data)
		}
		if !run.Data.SameObservedColumns(first.Data) {
			return fmt.Errorf("%s and %s differ in what they observe beside the returns, so their evidences are of different data "+
				"and cannot be compared: give both models the same observed columns", first.Name(), run.Name())
		}
		if err := run.CheckSameSight(first); err != nil {
			return err
		}
	}
	for _, run := range runs {
		if !run.Outcome.LogEvidence.Exists() {
			return fmt.Errorf("%s was made by %s, which gives no evidence: use --sampler mh or --method ibis", run.Name(), run.Settings.Method)
		}
	}
	return nil
}

// NewModels ranks runs that have passed [CheckRanked], given each one's late evidence. It leaves the warnings to the caller.
func NewModels(runs []*runstore.Run, lates []LateEvidence) Models {
	m := Models{N: runs[0].Data.N, Early: EarlyReturns(runs[0].Data.N), data: runs[0].Data}
	lateOf := map[*runstore.Run]LateEvidence{}
	for i, run := range runs {
		lateOf[run] = lates[i]
	}
	runs = slices.Clone(runs)
	slices.SortStableFunc(runs, func(a, b *runstore.Run) int { return cmp.Compare(b.Outcome.LogEvidence, a.Outcome.LogEvidence) })
	best, total := runs[0].Outcome, 0.0
	for _, run := range runs {
		total += math.Exp(float64(run.Outcome.LogEvidence - best.LogEvidence))
	}
	for _, run := range runs {
		o, late, factorError := run.Outcome, lateOf[run], 0.0
		if o != best {
			factorError = math.Hypot(float64(o.LogEvidenceError), float64(best.LogEvidenceError))
		}
		factor := o.LogEvidence - best.LogEvidence
		m.Runs = append(m.Runs, Model{
			Run: run.Name(), Model: run.Model, Terms: run.Terms, Method: run.Settings.Method,
			LogEvidence: o.LogEvidence, LogEvidenceError: o.LogEvidenceError, LogBayesFactor: factor, LogBayesFactorError: jsonfloat.Value(factorError),
			LateLogEvidence: jsonfloat.Value(late.Log), LateLogEvidenceError: jsonfloat.Value(late.Error),
			LateLogBayesFactor: jsonfloat.Value(late.Log - lateOf[runs[0]].Log), Probability: math.Exp(float64(factor)) / total,
		})
	}
	m.Path = factorPath(slices.DeleteFunc(runs, func(r *runstore.Run) bool { return r.Command != runstore.Learn }))
	return m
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
	case factor+margin >= strong:
		return lead + ", which is too little to rule the other out."
	}
	for _, other := range m.Runs[1:] {
		late, lateMargin := float64(other.LateLogBayesFactor), 2*math.Hypot(float64(other.LateLogEvidenceError), float64(best.LateLogEvidenceError))
		switch {
		case math.IsNaN(late + lateMargin):
			return fmt.Sprintf("%s. That may hang on the priors' widths: no late evidence confirms it against %s.", lead, other.Run)
		case late+lateMargin >= strong:
			return fmt.Sprintf("%s. That hangs on the priors or on the first %d returns: by the late evidence its lead over %s is %.1f, which does not rule that out.",
				lead, m.Early, other.Run, -late)
		}
	}
	return fmt.Sprintf("%s, and by %.1f in the late evidence, which together is strong evidence for it.", lead, -next.LateLogBayesFactor)
}

// Table has a row for each run.
func (m Models) Table() Table {
	t := Table{Header: []string{"run", "model", "method", "log evidence", "evidence error", "log Bayes factor", "factor error", "probability", "late factor"}, TextColumns: 3}
	for _, r := range m.Runs {
		t.Add(r.Run, r.Model+r.Terms.String(), r.Method, Fixed(float64(r.LogEvidence), 2), Fixed(shownError(r.LogEvidenceError), 2),
			Fixed(float64(r.LogBayesFactor), 2), Fixed(shownError(r.LogBayesFactorError), 2), Fixed(r.Probability, 3), Fixed(float64(r.LateLogBayesFactor), 2))
	}
	return t
}

// Notes are the lines under the table.
func (m Models) Notes() []string {
	notes := []string{fmt.Sprintf("The log Bayes factor and the probability, which takes the models as equally likely, depend on the priors' widths. "+
		"The late factor takes the first %d returns as given, and so hardly does. It takes both below −3 to rule a model out.", m.Early)}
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
