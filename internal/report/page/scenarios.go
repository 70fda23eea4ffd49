package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
)

// Scenarios lays out the scenario report: the answers, and then each scenario against the unchanged one.
func Scenarios(s report.Smiles, warnings []string) Page {
	p := Page{
		Title: "Option scenarios at given parameters", Lead: []string{scenariosLead(s)},
		Answers: append(bookAnswers(s.Book), scenarioAnswers(s)...), Verdicts: []verdict{scenariosVerdict(s, warnings)},
	}
	if s.Source != "" {
		p.Title = "Option scenarios for " + s.Source
		if !s.HasSeveralDates() {
			p.Title += " after " + s.Scenarios[0].Date
		}
	}
	if s.Book != nil {
		p.Summary = append(p.Summary, s.Book)
	}
	p.add(bookParts(s.Book))
	p.add(marketPart(&s), termPart(&s), part{
		Heading: "All scenarios", Text: smileInWords, ChartsFirst: true, Charts: overviewCharts(s, len(s.Moving()) == 1), Sections: []report.Section{s.Overview()},
	})
	for i, scenario := range s.Scenarios {
		if base, found := s.Base(scenario); found {
			p.add(scenarioPart(s, i, base))
		}
	}
	p.Parts = append(p.Parts, part{Heading: "How the prices were made", Sections: []report.Section{report.Text{Heading: s.Title(), Lines: s.Remarks}}})
	return p
}

func scenariosLead(s report.Smiles) string {
	start := "the model " + s.Model + s.Terms.String()
	if s.Market != nil && s.Market.Fitted {
		start += ", fitted to the market's quotes,"
	}
	return fmt.Sprintf("This page shows how %s prices options at a spot of %.6g, and what changes in each scenario. "+
		"Prices are given as implied volatility, in percent a year.", start, s.Spot)
}

// scenarioAnswers has the level today and its largest change, at the first maturity.
func scenarioAnswers(s report.Smiles) []answer {
	first := s.Scenarios[0].Ratios[0]
	answers := []answer{{
		Label: "Implied volatility", Figure: report.Fixed(100*float64(first.AtSpot), 1) + "%",
		Text: fmt.Sprintf("%.6g-day options struck at the spot (%s).", first.Days, s.Label(s.Scenarios[0])),
	}}
	largest := -1.0
	for _, scenario := range s.Moving() {
		base, found := s.Base(scenario)
		if !found {
			continue
		}
		if change := scenario.Ratios[0].AtSpot - base.Ratios[0].AtSpot; math.Abs(float64(change)) > largest {
			largest = math.Abs(float64(change))
			answers = append(answers[:1], answer{Label: "Its largest change", Figure: report.Points(change), Text: "Points, in: " + s.Label(scenario) + "."})
		}
	}
	return answers
}

func scenariosVerdict(s report.Smiles, warnings []string) verdict {
	return verdict{
		Headline: "How far to trust it.", Text: s.Remarks[0] + " A scenario says what would follow, not how likely it is.",
		Findings: s.Cautions, Warnings: warnings, Faultless: len(warnings)+len(s.Cautions) == 0,
	}
}

// scenarioPart sets one scenario against its base, in charts and in tables. One that changes no smile has only its book.
func scenarioPart(s report.Smiles, index int, base report.Scenario) part {
	scenario := s.Scenarios[index]
	p := part{Heading: s.Label(scenario), Text: supposition(s, scenario), ChartsFirst: true}
	baseIndex := slices.IndexFunc(s.Scenarios, func(other report.Scenario) bool { return other.Name == base.Name })
	hasBands := scenario.Draws > 1
	for _, maturity := range charted(scenario) {
		c := smileChart(s, fmt.Sprintf("scenario-%d-%.6g-days", index, maturity.Days), maturity, hasBands)
		c.Wide = len(scenario.Ratios) == 1
		c.Layers = slices.Concat(smileLayers(s, base, maturity.Days, baseIndex, hasBands), smileLayers(s, scenario, maturity.Days, index, hasBands))
		p.Charts = append(p.Charts, c)
	}
	if s.Book != nil {
		if i := slices.IndexFunc(s.Book.Scenarios, func(valued report.BookScenario) bool { return valued.Name == scenario.Name }); i > 0 {
			valued := s.Book.Scenarios[i]
			p.Text += " " + bookInWords(*s.Book, valued)
			p.Sections = append(p.Sections, report.Text{Heading: "The book, position by position", Cells: s.Book.PositionsTable(valued)})
		}
	}
	if !scenario.KeepsSmile {
		p.Sections = append(p.Sections, changesSection(s, scenario))
	}
	return p
}
