package page

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
)

func (s Subject) smilesPart() part {
	p := part{Heading: "Option smiles"}
	if s.Smiles == nil {
		return p
	}
	p.Sections = []report.Section{section{title: s.Smiles.Title(), notes: s.Smiles.Notes()}}
	for _, maturity := range s.Smiles.Scenarios[0].Ratios {
		c := chart.Chart{
			Name: fmt.Sprintf("smile-%g-days", maturity.Days), Title: fmt.Sprintf("Smiles at %g days, with 95%% bands", maturity.Days),
			XLabel: "strike, % of the spot", YLabel: "implied volatility, % a year", Wide: true,
		}
		for i, scenario := range s.Smiles.Scenarios {
			type point = report.Point
			points := slices.DeleteFunc(slices.Clone(scenario.Points), func(p point) bool { return p.Days != maturity.Days })
			x := column(points, func(p point) float64 { return 100 * p.Strike / s.Smiles.Spot })
			var marginals []posterior.Marginal
			for _, p := range points {
				marginals = append(marginals, posterior.Marginal{Q025: float64(p.Low), Median: float64(p.IV), Q975: float64(p.High)})
			}
			c.Layers = append(slices.Concat(c.Layers, banded(x, marginals, 100, scenario.Name, i)), chart.Layer{
				Kind: chart.Dashed, Label: "plug-in", Colour: i, X: x, Y: column(points, func(p point) float64 { return 100 * float64(p.PlugInIV) }),
			})
		}
		p.Charts = append(p.Charts, c)
	}
	return p
}
