// Package page lays runs out as one HTML file that needs no network.
package page

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

//go:embed page.html
var layout string

// A Subject is a run, with what has been worked out from it.
type Subject struct {
	*runstore.Run
	// States describes each day, and StatesGiven says from what data.
	States      []forecast.Day
	StatesGiven string
	// Smiles and Forecast may be nil, and Omissions then says why. It also tells of draws that were left out.
	Smiles    *report.Smiles
	Forecast  *report.Forecast
	Omissions []string
	// Remarks name the parts that the model does not have, which is no fault.
	Remarks []string
}

// A Page is a report before it is written.
type Page struct {
	Title    string
	Verdicts []verdict
	Parts    []part
}

// A verdict says what was fitted to what, and whether to trust it.
type verdict struct {
	// Headline, unless empty, stands in place of the words on whether to trust it.
	Headline      string
	Subject       string
	Doubts, Notes []string
	// Faultless says that every check was made and passed, and that the page is whole.
	Faultless bool
}

type part struct {
	Heading, Text string
	Sections      []report.Section
	Charts        []chart.Chart
}

// New lays out the subjects. The comparison of them may be nil.
func New(subjects []Subject, comparison report.Section) Page {
	p := Page{Title: fmt.Sprintf("%s on %s", subjects[0].FullName(), subjects[0].Data)}
	if len(subjects) > 1 {
		p.Title = fmt.Sprintf("%d runs, the first of %s", len(subjects), p.Title)
	}
	if comparison != nil {
		p.Parts = append(p.Parts, comparisonPart(comparison, subjects[0]))
	}
	for i, s := range subjects {
		checks := report.ChecksOf(s.Run)
		p.Verdicts = append(p.Verdicts, s.verdict(checks))
		parts := []part{s.posteriorPart(), s.chainsPart(), s.statesPart(), tracksPart(subjects, i), marketPart(s.Smiles), s.smilesPart(), s.forecastPart(), s.checksPart(checks)}
		for _, part := range parts {
			if part.Sections == nil && part.Charts == nil {
				continue
			}
			if len(subjects) > 1 {
				part.Heading += ": " + s.Name()
				for k := range part.Charts {
					part.Charts[k].Name = fmt.Sprintf("%d-%s", i+1, part.Charts[k].Name)
				}
			}
			p.Parts = append(p.Parts, part)
		}
	}
	return p
}

// Warnings are about the parts that were worked out for the page, and come on top of the run's own.
func (s Subject) Warnings() []string {
	if s.Forecast == nil {
		return s.Omissions
	}
	return slices.Concat(s.Omissions, s.Forecast.Warnings)
}

func (s Subject) verdict(checks report.Checks) verdict {
	v := verdict{
		Subject: fmt.Sprintf("The run %s fits %s (%s) to %s, column %q, by %s.", s.Name(), s.FullName(), s.Prior.Model().Summary(), s.Data, s.Data.Column, s.Settings.Method),
		Doubts:  slices.Concat(checks.Warnings(), s.Warnings()),
		Notes:   append(report.Summary(s.Run).Notes(), fmt.Sprintf("Seed %d; %g returns a year; bayes %s.", s.Seed, s.PeriodsPerYear, s.Versions.Bayes)),
	}
	v.Notes = append(v.Notes, s.Remarks...)
	v.Faultless = checks.Passed() && len(v.Doubts) == 0
	return v
}

// Charts lists the page's charts.
func (p Page) Charts() (charts []chart.Chart) {
	for _, part := range p.Parts {
		charts = append(charts, part.Charts...)
	}
	return charts
}

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{"svg": inline}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// inline trusts the SVG, whose writer escapes all text.
func inline(c chart.Chart, narrow bool) (template.HTML, error) {
	text, err := c.SVG(narrow)
	return template.HTML(text[max(bytes.Index(text, []byte("<svg")), 0):]), err
}

// A section is a [report.Section] of the page's own.
type section struct {
	title string
	table report.Table
	notes []string
}

func (s section) Title() string       { return s.title }
func (s section) Table() report.Table { return s.table }
func (s section) Notes() []string     { return s.notes }

// column picks a number from each item.
func column[T any](items []T, pick func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = pick(item)
	}
	return values
}

// counting returns 1 to n.
func counting(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i + 1)
	}
	return values
}
