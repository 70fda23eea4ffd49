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

// optionParts are all that a run's report says of options, the book first.
func (s Subject) optionParts() []part {
	if s.Smiles == nil {
		return nil
	}
	positions, ladder := bookParts(s.Smiles.Book)
	if s.Smiles.Book != nil {
		positions.Sections = slices.Insert(positions.Sections, 0, report.Section(s.Smiles.Book))
	}
	return []part{positions, ladder, marketPart(s.Smiles), s.smilesPart(), termPart(s.Smiles)}
}

// smilesPart has every scenario in one chart for each maturity, and then the tables of the what-ifs.
func (s Subject) smilesPart() part {
	p := part{Heading: "Option smiles"}
	if s.Smiles == nil {
		return p
	}
	smiles := *s.Smiles
	overview := smiles.Overview()
	overview.Lines = slices.Concat(overview.Lines, []string{smiles.Title() + "."}, smiles.Notes())
	overview.Lines = report.AppendNew(nil, overview.Lines...)
	// More bands than these hide one another.
	const mostBands = 3
	p.Text, p.ChartsFirst = smileInWords, true
	p.Sections = []report.Section{overview}
	p.Charts = overviewCharts(smiles, len(smiles.Moving()) <= mostBands)
	for _, scenario := range smiles.Moving() {
		if scenario.Supposes != "" {
			changes := changesSection(smiles, scenario)
			changes.Heading = smiles.Label(scenario) + ": implied volatility, and its change in points"
			changes.Lines = []string{supposition(smiles, scenario)}
			p.Sections = append(p.Sections, changes)
		}
	}
	return p
}

func changesSection(s report.Smiles, scenario report.Scenario) report.Text {
	return report.Text{Heading: "Implied volatility, and its change in points", Cells: s.Changes(scenario)}
}

// supposition says what a scenario is, and what it is set against.
func supposition(s report.Smiles, scenario report.Scenario) string {
	if scenario.Supposes == "" {
		return fmt.Sprintf("The smile as the model saw it on %s, against that of %s.", scenario.Date, scenario.Against)
	}
	text := fmt.Sprintf("Suppose that %s.", scenario.Supposes)
	if s.HasSeveralDates() {
		text = fmt.Sprintf("Suppose that, after %s, %s.", scenario.Date, scenario.Supposes)
	}
	if scenario.Reading != nil {
		text += " " + scenario.Reading.String()
	}
	return text
}

// charted picks a few of a scenario's maturities, with the first and the last, and none if it changes no smile.
func charted(scenario report.Scenario) (maturities []report.Ratios) {
	const most = 6
	count := min(len(scenario.Ratios), most)
	for i := 0; i < count && !scenario.KeepsSmile; i++ {
		maturities = append(maturities, scenario.Ratios[i*(len(scenario.Ratios)-1)/max(count-1, 1)])
	}
	return maturities
}

// overviewCharts has a chart for each maturity, with every scenario in it. In detail, a posterior's has its band and its plug-in smile.
func overviewCharts(s report.Smiles, inDetail bool) (charts []chart.Chart) {
	hasBands := inDetail && s.Scenarios[0].Draws > 1
	const mostWide = 2
	for _, maturity := range s.Scenarios[0].Ratios {
		c := smileChart(s, fmt.Sprintf("smile-%.6g-days", maturity.Days), maturity, hasBands)
		c.Wide = len(s.Scenarios[0].Ratios) <= mostWide
		for i, scenario := range s.Scenarios {
			if scenario.KeepsSmile {
				continue
			}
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
func smileChart(s report.Smiles, name string, maturity report.Ratios, hasBands bool) chart.Chart {
	title := fmt.Sprintf("Smiles at %.6g days", maturity.Days)
	if maturity.Extrapolated {
		title += " (extrapolated)"
	}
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
