package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

const historyColour, marketColour, fitColour = 0, 1, 2

// marketPart is empty for smiles without quotes.
func marketPart(smiles *report.Smiles) part {
	p := part{Heading: "The market's smile"}
	if smiles == nil || smiles.Market == nil {
		return p
	}
	m := smiles.Market
	p.Text = "Dots are the volatilities that the quotes imply."
	if !m.IsGiven {
		p.Text += " History is what the returns alone would charge, so the gap between them is what the market adds or takes off."
	}
	p.Sections = m.Sections()
	p.ChartsFirst = true
	for _, e := range m.Expiries {
		p.Charts = append(p.Charts, marketChart(m, e))
	}
	return p
}

func marketChart(m *report.Market, e report.MarketExpiry) chart.Chart {
	type point = report.MarketPoint
	points := m.PointsAt(e.Days)
	// A few far strikes would squeeze all the others into a corner.
	reach := 0.35 + 0.25*math.Sqrt(e.Days/365)
	if near := slices.DeleteFunc(slices.Clone(points), func(p point) bool { return math.Abs(math.Log(p.Strike/e.Forward)) > reach }); len(near) > 1 {
		points = near
	}
	x := column(points, func(p point) float64 { return 100 * p.Strike / m.Spot })
	label := m.StartName()
	if !m.IsGiven {
		label += ", 95% band"
	}
	c := chart.Chart{
		Name: fmt.Sprintf("market-%.6g-days", e.Days), Title: fmt.Sprintf("Market and %s at %.6g days", m.StartName(), e.Days),
		XLabel: "strike, % of the spot", YLabel: "implied volatility, % a year", Wide: len(m.Expiries) == 1,
		Layers: []chart.Layer{
			{
				Kind: chart.Band, Colour: historyColour, X: x,
				Y:     column(points, func(p point) float64 { return 100 * float64(p.HistoryLow) }),
				Upper: column(points, func(p point) float64 { return 100 * float64(p.HistoryHigh) }),
			},
			{Label: label, Colour: historyColour, X: x, Y: column(points, func(p point) float64 { return 100 * float64(p.HistoryIV) })},
			{Kind: chart.Dots, Label: "market", Colour: marketColour, X: x, Y: column(points, func(p point) float64 { return 100 * p.IV })},
		},
	}
	if m.Fitted {
		c.Layers = append(c.Layers, chart.Layer{Label: "fitted", Colour: fitColour, X: x, Y: column(points, func(p point) float64 { return 100 * float64(p.FittedIV) })})
	}
	return c
}

// termPart sets the model's term structure beside the market's, if there is one.
func termPart(s *report.Smiles) part {
	section := s.TermSection()
	return part{Heading: "Term structure", ChartsFirst: true, Sections: []report.Section{section}, Charts: []chart.Chart{
		termChart(s, "term-at-the-money", "Volatility at the money", func(l *report.Levels) float64 { return float64(l.AtTheMoney) }),
		termChart(s, "term-variance-swap", "Variance-swap rate", func(l *report.Levels) float64 { return float64(l.VarianceSwap) }),
	}}
}

func termChart(s *report.Smiles, name, title string, figure func(*report.Levels) float64) chart.Chart {
	c := chart.Chart{Name: name, Title: title, XLabel: "days to maturity", YLabel: "% a year"}
	for _, curve := range s.TermCurves() {
		line, beyond := chart.Layer{Label: curve.Name, Colour: historyColour}, chart.Layer{Kind: chart.Dashed, Label: "extrapolated", Colour: fitColour}
		switch curve.Name {
		case "fitted":
			line.Colour = fitColour
		case "market":
			line.Kind, line.Colour = chart.Marks, marketColour
		}
		for i, levels := range curve.Levels {
			switch p := s.Term[i]; {
			case levels == nil:
			case p.Extrapolated && line.Colour == fitColour:
				if beyond.X == nil {
					beyond.AddPoint(line.X[len(line.X)-1], line.Y[len(line.Y)-1])
				}
				beyond.AddPoint(p.Days, 100*figure(levels))
			default:
				line.AddPoint(p.Days, 100*figure(levels))
			}
		}
		c.Layers = append(c.Layers, line, beyond)
	}
	return c
}
