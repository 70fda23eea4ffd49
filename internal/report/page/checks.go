package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

func (s Subject) transforms() []float64 {
	return column(s.States, func(day forecast.Day) float64 { return day.Transform })
}

func (s Subject) calibration() []forecast.Test {
	if s.States == nil {
		return nil
	}
	return forecast.Calibration(s.transforms())
}

func (s Subject) checksPart(tests []forecast.Test) part {
	const tail = 60
	p := part{Heading: "Model checks", Text: "A normal score is the normal quantile of the probability that the day before gave a lower return. " +
		"Under a right model the scores are independent and standard normal."}
	if tests == nil {
		return p
	}
	table := report.Table{Header: []string{"test", "statistic", "p"}, TextColumns: 1}
	for _, test := range tests {
		table.Add(test.Name, fmt.Sprintf("%.3g", test.Statistic), fmt.Sprintf("%.2g", test.PValue))
	}
	scores := forecast.Scores(s.transforms())
	n, dots := len(scores), chart.Layer{Kind: chart.Dots}
	for i, score := range slices.Sorted(slices.Values(scores)) {
		if i < tail || i >= n-tail || i%(n/100+1) == 0 {
			dots.X, dots.Y = append(dots.X, forecast.Score((float64(i)+0.5)/float64(n))), append(dots.Y, score)
		}
	}
	ends := []float64{dots.X[0], -dots.X[0]}
	p.Sections, p.Charts = []report.Section{section{title: "Tests of the transforms", table: table}}, []chart.Chart{
		{
			Name: "qq", Title: "QQ plot of the normal scores", XLabel: "normal quantile", YLabel: "score",
			Layers: []chart.Layer{{Kind: chart.Dashed, Colour: chart.Grey, X: ends, Y: ends}, dots},
		},
		correlogram("scores", scores), correlogram("squares", column(scores, func(z float64) float64 { return z * z })),
	}
	return p
}

func correlogram(name string, values []float64) chart.Chart {
	correlations, bound := forecast.Autocorrelations(values), 1.96/math.Sqrt(float64(len(values)))
	return chart.Chart{Name: "correlogram-" + name, Title: "Correlogram of the " + name, XLabel: "lag, days", YLabel: "autocorrelation", Layers: []chart.Layer{
		{
			Kind: chart.Band, Label: "95% range under independence", Colour: chart.Grey,
			X: []float64{0, float64(len(correlations) + 1)}, Y: []float64{-bound, -bound}, Upper: []float64{bound, bound},
		},
		{Kind: chart.Stems, X: counting(len(correlations)), Y: correlations},
	}}
}
