package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// Methods compares runs on one posterior with the first, as Table 1 of
// Johannes, Polson and Stroud (2006) does. Its JSON is what bayes prints.
type Methods struct {
	Model string          `json:"model"`
	Terms *runstore.Terms `json:"terms,omitempty"`
	N     int             `json:"n"`
	// On is the day of the comparison, if one was asked for.
	On string `json:"on,omitempty"`
	// Reference is the run from which distances are measured.
	Reference string   `json:"reference"`
	Runs      []Method `json:"runs"`

	data  runstore.Data
	names []string
	// day is the last that the runs have seen, and isBatch says that the reference was sampled.
	day     string
	isBatch bool
}

// A Method is one run's posterior on the last day.
type Method struct {
	Run         string              `json:"run"`
	Method      string              `json:"method"`
	CPUSeconds  float64             `json:"cpu_seconds"`
	LogEvidence jsonfloat.Value     `json:"log_evidence"`
	Parameters  map[string]Estimate `json:"parameters"`
}

// An Estimate is a posterior mean and sd. Distance is the mean less the
// reference's, in the reference's standard deviations.
type Estimate struct {
	Mean     jsonfloat.Value `json:"mean"`
	SD       jsonfloat.Value `json:"sd"`
	Distance jsonfloat.Value `json:"distance_sd"`
}

// NewMethods compares the runs, given the posterior of each on the last day.
func NewMethods(runs []*runstore.Run, lastDays []sampler.Day) Methods {
	type v = jsonfloat.Value
	m := Methods{
		Model: runs[0].Model, Terms: runs[0].Terms, N: runs[0].Data.N, Reference: runs[0].Name(), data: runs[0].Data,
		names: append(runs[0].Prior.Names(), "volatility", "jump"),
		day:   DayName(runs[0], runs[0].Data.N-1), isBatch: runs[0].Command == runstore.Sample,
	}
	for i, run := range runs {
		day := lastDays[i]
		method := Method{run.Name(), run.Settings.Method, run.Outcome.CPUSeconds, run.Outcome.LogEvidence, map[string]Estimate{}}
		for k, marginal := range append(slices.Clone(day.Parameters), day.Volatility) {
			method.Parameters[m.names[k]] = Estimate{Mean: v(marginal.Mean), SD: v(marginal.SD)}
		}
		method.Parameters["jump"] = Estimate{Mean: v(day.JumpProbability), SD: v(math.Sqrt(max(day.JumpProbability*(1-day.JumpProbability), 0)))}
		m.Runs = append(m.Runs, method)
		for name, e := range method.Parameters {
			reference := m.Runs[0].Parameters[name]
			e.Distance = (e.Mean - reference.Mean) / reference.SD
			method.Parameters[name] = e
		}
	}
	return m
}

// Title says what is compared.
func (m Methods) Title() string {
	return fmt.Sprintf("Methods for %s on %s", m.Model+m.Terms.String(), m.data)
}

// Finding says in a sentence how far each run lies from the reference, by its largest distance.
func (m Methods) Finding() string {
	var gaps []string
	for _, run := range m.Runs[1:] {
		distance := func(name string) float64 { return math.Abs(float64(run.Parameters[name].Distance)) }
		worst := m.names[0]
		// The last name is the jump, whose spread may be nil.
		for _, name := range m.names[:len(m.names)-1] {
			if math.IsNaN(distance(name)) || distance(name) > distance(worst) {
				worst = name
			}
		}
		if run.Parameters[worst].Distance.Exists() {
			gaps = append(gaps, fmt.Sprintf("%.1f for %s (in %s)", distance(worst), run.Run, worst))
		} else {
			gaps = append(gaps, fmt.Sprintf("unknown for %s (in %s)", run.Run, worst))
		}
	}
	kind := "a batch posterior"
	if !m.isBatch {
		kind = "itself a learner"
	}
	return fmt.Sprintf("On %s the yardstick is %s, %s. The largest gap from it, in its standard deviations, is %s.", m.day, m.Reference, kind, strings.Join(gaps, ", "))
}

// label names a run by its method, and by its place if another has the same one.
func (m Methods) label(i int) string {
	own := m.Runs[i]
	if slices.ContainsFunc(m.Runs, func(other Method) bool { return other.Method == own.Method && other.Run != own.Run }) {
		return fmt.Sprintf("%s %d", own.Method, i+1)
	}
	return own.Method
}

// cells writes a run's mean, sd and distance for a parameter.
func (m Methods) cells(run Method, name string) (mean, sd, distance string) {
	const leastJumpSD = 0.01
	e, scale := run.Parameters[name], float64(m.Runs[0].Parameters[name].SD)
	distance = Fixed(float64(e.Distance), 2)
	if name != "jump" {
		return Beside(float64(e.Mean), scale), Beside(float64(e.SD), scale), distance
	}
	// A jump that is all but certain, or ruled out, has no spread to measure by.
	if scale < leastJumpSD {
		distance = "-"
	}
	return Fixed(float64(e.Mean), 3), Fixed(float64(e.SD), 3), distance
}

// Table has a row for each parameter, and columns for each run.
func (m Methods) Table() Table {
	t := Table{Header: []string{"parameter"}, TextColumns: 1, Folds: true}
	seconds, evidence := []string{"CPU seconds"}, []string{"log evidence"}
	for i, run := range m.Runs {
		t.Header = append(t.Header, m.label(i)+" mean", m.label(i)+" sd")
		seconds = append(seconds, Fixed(run.CPUSeconds, 1), "")
		evidence = append(evidence, Fixed(float64(run.LogEvidence), 2), "")
		if i > 0 {
			t.Header = append(t.Header, m.label(i)+" distance")
			seconds = append(seconds, "")
			evidence = append(evidence, "")
		}
	}
	for _, name := range m.names {
		row := []string{name}
		for i, run := range m.Runs {
			mean, sd, distance := m.cells(run, name)
			row = append(row, mean, sd)
			if i > 0 {
				row = append(row, distance)
			}
		}
		t.Add(row...)
	}
	t.Rows = append(t.Rows, evidence, seconds)
	return t
}

// Estimates is the table without the distances, and with one column for each run.
func (m Methods) Estimates() Table {
	t := Table{Header: []string{"parameter"}, TextColumns: 1}
	seconds, evidence := []string{"CPU seconds"}, []string{"log evidence"}
	for _, run := range m.Runs {
		t.Header = append(t.Header, run.Run)
		seconds = append(seconds, Fixed(run.CPUSeconds, 1))
		evidence = append(evidence, Fixed(float64(run.LogEvidence), 2))
	}
	for _, name := range m.names {
		row := []string{name}
		for _, run := range m.Runs {
			mean, sd, _ := m.cells(run, name)
			row = append(row, mean+" ± "+sd)
		}
		t.Add(row...)
	}
	t.Rows = append(t.Rows, evidence, seconds)
	return t
}

// Distances is the rest of the table.
func (m Methods) Distances() Table {
	t := Table{Header: []string{"parameter"}, TextColumns: 1}
	for _, run := range m.Runs[1:] {
		t.Header = append(t.Header, run.Run)
	}
	for _, name := range m.names {
		row := []string{name}
		for _, run := range m.Runs[1:] {
			_, _, distance := m.cells(run, name)
			row = append(row, distance)
		}
		t.Add(row...)
	}
	return t
}

// Explanation says what the figures are.
func (m Methods) Explanation() []string {
	notes := []string{fmt.Sprintf("A distance is a mean less that of %s, in its standard deviations. Volatility and jump are those of %s.", m.Reference, m.day)}
	if m.On != "" {
		notes = append(notes, "The log evidence is that of the returns up to that day. The CPU seconds are those of each whole run.")
	}
	return notes
}

// Notes are the lines under the table.
func (m Methods) Notes() []string {
	notes := m.Explanation()
	for i, run := range m.Runs {
		if m.label(i) != run.Run {
			notes = append(notes, fmt.Sprintf("%s: %s", m.label(i), run.Run))
		}
	}
	return notes
}
