package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

// marketPart is empty for smiles without quotes.
func marketPart(smiles *report.Smiles) part {
	p := part{Heading: "The market's smile"}
	if smiles == nil || smiles.Market == nil {
		return p
	}
	m := smiles.Market
	p.Text = "Dots are the volatilities that the quotes imply. History is what the returns alone would charge, so the gap between them is what the market adds or takes off."
	p.Sections = m.Sections()
	p.ChartsFirst = len(m.Expiries) == 1
	for _, e := range m.Expiries {
		p.Charts = append(p.Charts, marketChart(m, e))
	}
	return p
}

func marketChart(m *report.Market, e report.MarketExpiry) chart.Chart {
	type point = report.MarketPoint
	const historyColour, marketColour, fitColour = 0, 1, 2
	points := m.PointsAt(e.Days)
	// A few far strikes would squeeze all the others into a corner.
	reach := 0.35 + 0.25*math.Sqrt(e.Days/365)
	if near := slices.DeleteFunc(slices.Clone(points), func(p point) bool { return math.Abs(math.Log(p.Strike/e.Forward)) > reach }); len(near) > 1 {
		points = near
	}
	x := column(points, func(p point) float64 { return 100 * p.Strike / m.Spot })
	c := chart.Chart{
		Name: fmt.Sprintf("market-%.6g-days", e.Days), Title: fmt.Sprintf("Market and history at %.6g days", e.Days),
		XLabel: "strike, % of the spot", YLabel: "implied volatility, % a year", Wide: len(m.Expiries) == 1,
		Layers: []chart.Layer{
			{
				Kind: chart.Band, Colour: historyColour, X: x,
				Y:     column(points, func(p point) float64 { return 100 * float64(p.HistoryLow) }),
				Upper: column(points, func(p point) float64 { return 100 * float64(p.HistoryHigh) }),
			},
			{Label: "history, 95% band", Colour: historyColour, X: x, Y: column(points, func(p point) float64 { return 100 * float64(p.HistoryIV) })},
			{Kind: chart.Dots, Label: "market", Colour: marketColour, X: x, Y: column(points, func(p point) float64 { return 100 * p.IV })},
		},
	}
	if m.Fitted {
		c.Layers = append(c.Layers, chart.Layer{Label: "fitted", Colour: fitColour, X: x, Y: column(points, func(p point) float64 { return 100 * float64(p.FittedIV) })})
	}
	return c
}
