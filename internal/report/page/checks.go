package page

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
)

func (s Subject) checksPart() part {
	const tail = 60
	p := part{Heading: "Model checks", Text: "A normal score is the normal quantile of the probability that the forecast gave to a lower return than the one that came. " +
		"Under a right model the scores are independent and standard normal."}
	p.Sections = []report.Section{report.Text{Heading: "Checks of the run", Cells: s.checks.Table()}}
	transforms := report.KnownTransforms(s.Run)
	if len(transforms) == 0 {
		return p
	}
	table := report.Table{Header: []string{"test", "statistic", "p-value"}, TextColumns: 1}
	for _, test := range forecast.Calibration(transforms) {
		table.Add(test.Name, significant(test.Statistic, 3), report.PValue(jsonfloat.Value(test.PValue)))
	}
	scores := forecast.Scores(transforms)
	n, dots := len(scores), chart.Layer{Kind: chart.Dots}
	for i, score := range slices.Sorted(slices.Values(scores)) {
		if i < tail || i >= n-tail || i%(n/100+1) == 0 {
			dots.AddPoint(forecast.Score((float64(i)+0.5)/float64(n)), score)
		}
	}
	notes := []string{"On years of real returns these tests reject most models. They are of the model's own law, before any feedback."}
	if cure := report.FatTailCure(s.Run); cure != "" {
		notes = append(notes, cure+".")
	}
	ends := []float64{dots.X[0], -dots.X[0]}
	p.Sections = append(p.Sections, report.Text{Heading: "Tests of the normal scores", Cells: table, Lines: notes})
	p.Charts = []chart.Chart{
		{
			Name: "qq", Title: "QQ plot of the normal scores", XLabel: "normal quantile", YLabel: "score",
			Layers: []chart.Layer{{Kind: chart.Dashed, Colour: chart.Grey, X: ends, Y: ends}, dots},
		},
		s.correlogram("scores", scores), s.correlogram("squares", column(scores, func(z float64) float64 { return z * z })),
	}
	return p
}

func (s Subject) correlogram(name string, values []float64) chart.Chart {
	correlations, bound := forecast.Autocorrelations(values), 1.96/math.Sqrt(float64(len(values)))
	return chart.Chart{Name: "correlogram-" + name, Title: "Correlogram of the " + name, XLabel: "lag, " + s.period().Plural(), YLabel: "autocorrelation", Layers: []chart.Layer{
		{
			Kind: chart.Band, Label: "95% range under independence", Colour: chart.Grey,
			X: []float64{0, float64(len(correlations) + 1)}, Y: []float64{-bound, -bound}, Upper: []float64{bound, bound},
		},
		{Kind: chart.Stems, X: counting(len(correlations)), Y: correlations},
	}}
}
