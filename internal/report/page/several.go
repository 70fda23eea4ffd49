package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

// Comparisons are what has been worked out from several runs together.
type Comparisons struct {
	Tables []report.Comparison
	// Refusal, unless empty, says why no table has all the runs.
	Refusal string
}

// ofSeveral lays out a page about how runs differ. What concerns one of them alone goes last, folded away.
func ofSeveral(subjects []Subject, comparisons Comparisons) Page {
	var models, sources, modelsInWords, data []string
	p := Page{Summary: []report.Section{answersTable(subjects)}, Verdicts: []verdict{jointVerdict(subjects)}}
	for _, s := range subjects {
		models = report.AppendNew(models, s.FullName())
		sources = report.AppendNew(sources, s.source())
		modelsInWords = report.AppendNew(modelsInWords, s.modelInWords())
		data = report.AppendNew(data, s.dataInWords())
	}
	p.Title = fmt.Sprintf("%d runs compared: %s on %s", len(subjects), strings.Join(models, ", "), strings.Join(sources, ", "))
	p.Lead = []string{fmt.Sprintf("The runs fit %s to %s.", strings.Join(modelsInWords, " or "), strings.Join(data, ", or to "))}
	for _, table := range comparisons.Tables {
		p.Lead = append(p.Lead, table.Finding())
	}

	p.addSeveral(subjects, comparisons)
	return p
}

// addSeveral adds the parts that set runs beside each other, and an appendix for each run.
func (p *Page) addSeveral(subjects []Subject, comparisons Comparisons) {
	// One run's smiles can stand for all only if they share a model.
	hasOneModel := !slices.ContainsFunc(subjects, func(s Subject) bool { return s.FullName() != subjects[0].FullName() })
	firstWithSmiles := slices.IndexFunc(subjects, func(s Subject) bool { return s.Smiles != nil })
	var jumpTracks, otherTracks, smiles []part
	for i, s := range subjects {
		details := appendix{Heading: "The run " + s.Name() + " in detail"}
		fold := func(parts ...part) {
			for _, part := range slices.DeleteFunc(parts, part.isEmpty) {
				details.Parts = append(details.Parts, part.numbered(i))
			}
		}
		fold(s.statesPart(), s.forecastPart(), s.feedbackPart())
		if hasOneModel && i == firstWithSmiles {
			for _, part := range s.optionParts() {
				smiles = append(smiles, part.numbered(i).about(s.Name()))
			}
		} else {
			fold(s.optionParts()...)
		}
		jumps, others := tracksParts(subjects, i)
		if sharesTracks(subjects, i) {
			jumpTracks = append(jumpTracks, jumps.numbered(i))
			otherTracks = append(otherTracks, others.numbered(i))
		} else {
			fold(jumps, others)
		}
		fold(s.parametersPart(), s.posteriorPart(), s.chainsPart(), s.checksPart())
		p.Appendices = append(p.Appendices, details)
	}
	p.add(jumpTracks...)
	p.add(comparisonPart(comparisons, subjects), volatilitiesPart(subjects))
	p.add(otherTracks...)
	p.add(smiles...)
	p.add(jointChecksPart(subjects))
}

// numbered puts a run's place before the names of its charts' files.
func (p part) numbered(i int) part {
	for k := range p.Charts {
		p.Charts[k].Name = fmt.Sprintf("%d-%s", i+1, p.Charts[k].Name)
	}
	return p
}

func (p part) about(name string) part {
	p.Heading += ": " + name
	return p
}

// answersTable has, for each run, the figures with which its own report opens.
func answersTable(subjects []Subject) report.Text {
	t := report.Table{TextColumns: 4, Header: []string{
		"run", "model and method", "trust", "as of", "volatility", "value at risk", "expected shortfall", "jumps found",
	}}
	const asOf = 3
	var levels, periods []string
	notes := []string{"Volatility is annualised, without jumps. Jumps are counted where one is more likely than not."}
	for _, s := range subjects {
		trust, _ := s.trustLevel()
		row := []string{
			s.Name(), s.FullName() + " by " + s.Settings.Method, trust.brief(),
			s.lastDay(),
		}
		for _, a := range s.answers() {
			row = append(row, a.Figure)
		}
		t.Add(row...)
		if s.Forecast != nil {
			risks := s.Forecast.Horizons[0].Risks
			levels = report.AppendNew(levels, report.LevelName(risks[len(risks)-1].Level))
		}
		periods = report.AppendNew(periods, string(s.period()))
	}
	if len(periods) > 1 {
		for i, s := range subjects {
			t.Rows[i][asOf] += ", for a " + string(s.period())
		}
	}
	if levels != nil {
		notes = append(notes, fmt.Sprintf("Value at risk and expected shortfall are losses of a %s position over the next %s, at %s.",
			subjects[0].Side, strings.Join(periods, " or "), strings.Join(levels, " or ")))
	}
	return report.Text{Heading: "What each run says", Cells: t, Lines: []string{strings.Join(notes, " ")}}
}

func comparisonPart(comparisons Comparisons, subjects []Subject) part {
	p := part{Heading: "Comparison", Text: comparisons.Refusal}
	if len(comparisons.Tables) == 0 {
		p.Sections = []report.Section{report.Text{Heading: "No comparison"}}
	}
	for _, table := range comparisons.Tables {
		switch table := table.(type) {
		case report.Methods:
			reference := subjects[slices.IndexFunc(subjects, func(s Subject) bool { return s.Name() == table.Reference })]
			estimates := report.Text{Heading: table.Title(), Cells: table.Estimates(), Lines: []string{"Each figure is the posterior mean ± its standard deviation."}}
			distances := report.Text{Heading: "Distances from " + table.Reference, Cells: table.Distances(), Lines: table.Explanation()}
			p.Sections = append(p.Sections, reference.withMeanings(estimates), distances)
		case report.Models:
			p.Sections = append(p.Sections, table)
			if table.Path != nil {
				p.Charts = append(p.Charts, bayesFactorChart(table, subjects))
			}
		}
	}
	return p
}

// bayesFactorChart gives each run its colour of the other charts. The best learn run is the line at zero.
func bayesFactorChart(models report.Models, subjects []Subject) chart.Chart {
	c, x := subjects[0].overTime("bayes-factors", "Log Bayes factor against the best learn run", "nats")
	c.Wide = true
	for i, s := range subjects {
		if len(s.Days) == 0 {
			continue
		}
		layer := chart.Layer{Kind: chart.Bold, Label: fmt.Sprintf("%s (%s)", s.Name(), s.FullName()), Colour: i, X: x}
		if path, found := models.Path.Columns[s.Name()]; found {
			layer.Y = column(path, func(v jsonfloat.Value) float64 { return float64(v) })
		} else {
			layer.Label += ", the best"
			layer.Y = make([]float64, len(x))
		}
		c.Layers = append(c.Layers, layer)
	}
	return c
}

// volatilitiesPart overlays the runs whose time axis is of the same kind as the first's.
func volatilitiesPart(subjects []Subject) part {
	p := part{Heading: "Volatility"}
	c, _ := subjects[0].overTime("volatilities", "Volatility without jumps: medians", "% a year")
	c.Wide, c.Tall = true, true
	var names []string
	var given [][]string
	for i, s := range subjects {
		own, x := s.overTime("", "", "")
		if s.States == nil || own.Dated != c.Dated {
			continue
		}
		medians := column(s.States, func(day forecast.Day) float64 { return 100 * day.Volatility.Median })
		c.Layers = append(c.Layers, chart.Layer{Label: s.Name(), Colour: i, X: x, Y: medians})
		names = report.AppendNew(names, s.StatesGiven)
		k := slices.Index(names, s.StatesGiven)
		if k == len(given) {
			given = append(given, nil)
		}
		given[k] = append(given[k], s.Name())
	}
	for k, data := range names {
		p.Text += fmt.Sprintf("For %s, each value is given %s. ", strings.Join(given[k], ", "), data)
	}
	if c.Layers != nil {
		p.Charts = []chart.Chart{c}
	}
	return p
}

// jointChecksPart has a row for each check, and a column for each run.
func jointChecksPart(subjects []Subject) part {
	t := report.Table{Header: []string{"check of"}, TextColumns: 1 + len(subjects)}
	var names []string
	for _, s := range subjects {
		t.Header = append(t.Header, s.Name())
		for _, c := range s.checks {
			names = report.AppendNew(names, c.Name)
		}
	}
	for _, name := range names {
		row := []string{name}
		for _, s := range subjects {
			var results []string
			for _, c := range s.checks {
				if c.Name == name {
					results = report.AppendNew(results, string(c.Status))
				}
			}
			if results == nil {
				results = []string{"does not apply"}
			}
			row = append(row, strings.Join(results, ", "))
		}
		t.Add(row...)
	}
	return part{Heading: "Checks", Sections: []report.Section{report.Text{Heading: "Checks of each run", Cells: t}}}
}
