package page

import (
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// A verdict says how far to trust the page.
type verdict struct {
	// Headline opens the first paragraph, and Text is the rest of it.
	Headline, Text string
	// Findings are in plain words, and Warnings are the details behind them.
	Findings, Warnings, Notes []string
	// Faultless says that every check was made and passed, and that the page is whole.
	Faultless bool
}

// A trustLevel is how far a run can be trusted, from best to worst.
type trustLevel int

const (
	faultless trustLevel = iota
	needsCare
	unsound
)

func (l trustLevel) headline() string {
	return [...]string{"No check found a fault.", "Read with care.", "Do not rely on these figures yet."}[l]
}

func (l trustLevel) brief() string {
	return [...]string{"no fault found", "read with care", "not reliable"}[l]
}

// trustLevel judges the run and what the page has worked out from it, and gives the reasons in plain words.
func (s Subject) trustLevel() (trustLevel, []string) {
	trust := report.TrustOf(s.Run, s.checks)
	findings := trust.Findings
	if len(s.Warnings()) > 0 {
		findings = append(findings, "A part of this report is missing or in doubt.")
	}
	switch {
	case !trust.IsSound:
		return unsound, findings
	case len(findings) > 0:
		return needsCare, findings
	}
	return faultless, nil
}

// record says how the value at risk has done on returns that the model had not yet seen.
func (s Subject) record() string {
	switch {
	case s.Forecast == nil:
		return ""
	case len(s.SameDay()) > 0:
		return "The model reads a regressor on the day of the return, so its past days are no test of its value at risk."
	case s.Forecast.Record == nil:
		return "The value at risk has not been tried on returns that the fit had not seen."
	case !s.Forecast.Record.Passes():
		return "" // Its warning says why.
	}
	return s.Forecast.Record.Verdict()
}

func (s Subject) verdict() verdict {
	trust, findings := s.trustLevel()
	if trust == needsCare {
		findings = slices.Insert(findings, 0, "The data and the computation passed their checks.")
	}
	return verdict{
		Headline: trust.headline(), Text: strings.Join(append(findings, s.record()), " "),
		Warnings: s.allWarnings(), Notes: s.Remarks, Faultless: trust == faultless,
	}
}

func (s Subject) allWarnings() []string {
	return report.AppendNew(s.checks.Warnings(), s.Warnings()...)
}

// jointVerdict has each finding and each warning once, after the names of the runs that have it.
func jointVerdict(subjects []Subject) verdict {
	var v verdict
	var runs []*runstore.Run
	var findings [][]string
	worst := faultless
	for _, s := range subjects {
		trust, found := s.trustLevel()
		worst = max(worst, trust)
		runs = append(runs, s.Run)
		findings = append(findings, found)
		v.Notes = report.AppendNew(v.Notes, s.Remarks...)
	}
	v.Headline, v.Faultless = worst.headline(), worst == faultless
	if worst == unsound {
		v.Headline = "Not every run can be relied on."
	}
	v.Findings, v.Warnings = report.MergeWarnings(runs, findings), condensed(subjects)
	return v
}
