package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
)

const smileInWords = "A smile is the implied volatility of options by their strike: the higher it is, the dearer the option. " +
	"Its height at the spot is the level, and its rise towards low strikes is the skew, the price of protection against a fall."

// smilesPart has every scenario in one chart for each maturity, and then the tables of the what-ifs.
func (s Subject) smilesPart() part {
	p := part{Heading: "Option smiles"}
	if s.Smiles == nil {
		return p
	}
	smiles := *s.Smiles
	overview := overviewSection(smiles)
	overview.Lines = slices.Concat(overview.Lines, []string{smiles.Title() + "."}, smiles.Notes())
	// More bands than these hide one another.
	const mostBands = 3
	p.Text, p.ChartsFirst = smileInWords, true
	p.Sections = []report.Section{overview}
	p.Charts = overviewCharts(smiles, len(smiles.Scenarios) <= mostBands)
	if smiles.Book != nil {
		p.Sections = append(p.Sections, smiles.Book)
	}
	for _, scenario := range smiles.Scenarios {
		if scenario.Supposes != "" {
			changes := changesSection(smiles, scenario)
			changes.Heading = smiles.Label(scenario) + ": implied volatility, and its change in points"
			changes.Lines = []string{supposition(smiles, scenario)}
			p.Sections = append(p.Sections, changes)
		}
	}
	return p
}

func overviewSection(s report.Smiles) report.Text {
	overview := report.Text{Heading: "Implied volatility, % a year", Cells: s.Overview()}
	if slices.ContainsFunc(s.Scenarios, func(scenario report.Scenario) bool { return scenario.Against != "" }) {
		note := "In brackets is the change, in points, from the unchanged smile."
		if s.HasSeveralDates() {
			note = "In brackets is the change, in points: of a date from the first date, and of a what-if from its own date."
		}
		overview.Lines = []string{note}
	}
	return overview
}

func changesSection(s report.Smiles, scenario report.Scenario) report.Text {
	return report.Text{Heading: "Implied volatility, and its change in points", Cells: s.Changes(scenario)}
}

// supposition says what a scenario is, and what it is set against.
func supposition(s report.Smiles, scenario report.Scenario) string {
	if scenario.Supposes == "" {
		return fmt.Sprintf("The smile as the model saw it on %s, against that of %s.", scenario.Date, scenario.Against)
	}
	if s.HasSeveralDates() {
		return fmt.Sprintf("Suppose that, after %s, %s.", scenario.Date, scenario.Supposes)
	}
	return fmt.Sprintf("Suppose that %s.", scenario.Supposes)
}

// overviewCharts has a chart for each maturity, with every scenario in it. In detail, a posterior's has its band and its plug-in smile.
func overviewCharts(s report.Smiles, inDetail bool) (charts []chart.Chart) {
	hasBands := inDetail && s.Scenarios[0].Draws > 1
	for _, maturity := range s.Scenarios[0].Ratios {
		c := smileChart(s, fmt.Sprintf("smile-%g-days", maturity.Days), maturity.Days, hasBands)
		for i, scenario := range s.Scenarios {
			c.Layers = append(c.Layers, smileLayers(s, scenario, maturity.Days, i, hasBands)...)
			if hasBands {
				c.Layers = append(c.Layers, plugInLayer(s, scenario, maturity.Days, i))
			}
		}
		charts = append(charts, c)
	}
	return charts
}

// smileChart has no layers yet. The cautions are in its title, so that they stay with a picture that is copied out.
func smileChart(s report.Smiles, name string, days float64, hasBands bool) chart.Chart {
	title := fmt.Sprintf("Smiles at %g days", days)
	if hasBands {
		title += ", with 95% bands"
	}
	for _, caution := range s.Cautions {
		title += "\nWarning: " + caution
	}
	return chart.Chart{Name: name, Title: title, XLabel: "strike, % of the spot", YLabel: "implied volatility, % a year", Wide: true}
}

func smileLayers(s report.Smiles, scenario report.Scenario, days float64, colour int, hasBand bool) []chart.Layer {
	// After so many lines the palette starts again.
	const colours = 6
	points, x := pointsAt(s, scenario, days)
	var marginals []posterior.Marginal
	for _, p := range points {
		marginals = append(marginals, posterior.Marginal{Q025: float64(p.Low), Median: float64(p.IV), Q975: float64(p.High)})
	}
	layers := banded(x, marginals, 100, s.Label(scenario), colour)
	band, line := layers[0], layers[1]
	switch {
	case len(points) == 1:
		line.Kind = chart.Marks
	case colour >= colours:
		line.Kind = chart.Dashed
	}
	if !hasBand {
		return []chart.Layer{line}
	}
	return []chart.Layer{band, line}
}

func plugInLayer(s report.Smiles, scenario report.Scenario, days float64, colour int) chart.Layer {
	points, x := pointsAt(s, scenario, days)
	y := column(points, func(p report.Point) float64 { return 100 * float64(p.PlugInIV) })
	return chart.Layer{Kind: chart.Dashed, Label: "plug-in", Colour: colour, X: x, Y: y}
}

// pointsAt gives a maturity's points in order, and their strikes in percent of the spot.
func pointsAt(s report.Smiles, scenario report.Scenario, days float64) (points []report.Point, strikes []float64) {
	points = slices.DeleteFunc(slices.Clone(scenario.Points), func(p report.Point) bool { return p.Days != days })
	slices.SortFunc(points, func(a, b report.Point) int { return cmp.Compare(a.Strike, b.Strike) })
	return points, column(points, func(p report.Point) float64 { return 100 * p.Strike / s.Spot })
}
