// Package page lays runs out as one HTML file that needs no network.
package page

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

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
	// Side is that of the risks. Past has a learn run's forecasts of the days of its record, which are the Window.
	Side   forecast.Side
	Past   []scoring.Day
	Window report.Window

	checks report.Checks
}

// A Page is a report before it is written.
type Page struct {
	Title string
	// Lead has the opening paragraphs. Caution, unless empty, must be read before the figures.
	Lead    []string
	Caution string
	// Answers and Summary are the main figures, singly or as tables.
	Answers    []answer
	Summary    []report.Section
	Verdicts   []verdict
	Parts      []part
	Appendices []appendix
}

type part struct {
	Heading, Text string
	Sections      []report.Section
	Charts        []chart.Chart
	// ChartsFirst sets the charts above the sections.
	ChartsFirst bool
}

func (p part) isEmpty() bool { return p.Sections == nil && p.Charts == nil }

// An appendix is folded away on the screen, and printed in full.
type appendix struct {
	Heading string
	Parts   []part
}

// New lays out the subjects: first the answers, then the pictures, and last what a statistician would check.
func New(subjects []Subject, comparisons Comparisons) Page {
	subjects = slices.Clone(subjects)
	for i := range subjects {
		subjects[i].checks = report.ChecksFor(subjects[i].Run, subjects[i].Side)
	}
	if len(subjects) > 1 {
		return ofSeveral(subjects, comparisons)
	}
	s := subjects[0]
	p := Page{
		Title: fmt.Sprintf("Volatility and risk of %s after %s", s.source(), s.lastDay()),
		Lead:  []string{s.fitted()}, Answers: s.answers(), Verdicts: []verdict{s.verdict()},
	}
	if trust, _ := s.trustLevel(); trust == unsound {
		p.Caution = "The data or the computation did not pass their checks: see the warnings under these figures."
	}
	jumpTracks, otherTracks := tracksParts(subjects, 0)
	p.add(s.statesPart(), s.forecastPart(), s.feedbackPart())
	p.add(s.optionParts()...)
	p.add(jumpTracks)
	p.add(s.parametersPart(), otherTracks, s.posteriorPart(), s.chainsPart(), s.checksPart())
	return p
}

// add appends the parts that have something to show.
func (p *Page) add(parts ...part) {
	for _, part := range parts {
		if !part.isEmpty() {
			p.Parts = append(p.Parts, part)
		}
	}
}

// source names the data without their folder.
func (s Subject) source() string { return filepath.Base(s.Data.Source) }

// Warnings are about the parts that were worked out for the page, and come on top of the run's own.
func (s Subject) Warnings() []string {
	if s.Forecast == nil {
		return s.Omissions
	}
	return slices.Concat(s.Omissions, s.Forecast.Warnings)
}

func (p Page) allParts() []part {
	parts := slices.Clone(p.Parts)
	for _, a := range p.Appendices {
		parts = append(parts, a.Parts...)
	}
	return parts
}

// Charts lists the page's charts.
func (p Page) Charts() (charts []chart.Chart) {
	for _, part := range p.allParts() {
		charts = append(charts, part.Charts...)
	}
	return charts
}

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
