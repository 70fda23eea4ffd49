package page

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// NewBacktest lays out a backtest, with all the warnings that hold for it.
func NewBacktest(s report.Scores, warnings []string) Page {
	sections := s.Sections()
	logScores := section{title: "Sums over the " + s.Period.Plural(), table: s.Table(), notes: s.Notes()}
	risk := part{Heading: "Tests of the risk measures", Sections: sections[1:]}
	exceedances := part{Heading: "Exceedances", Text: "Each chart has the returns, and the return at which the loss equals the 99% value at risk that was forecast for it."}
	for _, f := range s.Forecasters() {
		if !f.IsBaseline || f.Name == s.BestBaseline {
			exceedances.Charts = append(exceedances.Charts, exceedanceChart(s, f))
		}
	}
	return Page{
		Title:    s.Title(),
		Verdicts: []verdict{{Headline: s.Verdict, Warnings: warnings, Faultless: len(warnings) == 0}},
		Parts: []part{
			{Heading: "Log score", Sections: []report.Section{logScores}, Charts: []chart.Chart{runningDifferenceChart(s)}},
			exceedances, risk,
		},
	}
}

// overScoredDays starts a chart, and gives each scored day's place on its axis.
func overScoredDays(s report.Scores, name, title, unit string) (chart.Chart, []float64) {
	first, _ := strconv.Atoi(s.First) // An undated return's label is its number, and a dated one needs none.
	c, x := overDays(s.Scored(), first, name, title, unit)
	c.Wide = true
	return c, x
}

func runningDifferenceChart(s report.Scores) chart.Chart {
	c, x := overScoredDays(s, "log-score", "Log score so far, less that of "+s.BestBaseline, "nats")
	c.Layers = []chart.Layer{{Kind: chart.Dashed, Label: s.BestBaseline, Colour: chart.Grey, X: []float64{x[0], x[len(x)-1]}, Y: []float64{0, 0}}}
	for _, f := range s.Forecasters() {
		if f.Name != s.BestBaseline {
			gains := scoring.Gains(f.Days, s.Forecaster(s.BestBaseline).Days)
			c.Layers = append(c.Layers, chart.Layer{Label: f.Name, Colour: len(c.Layers) - 1, X: x, Y: floats.CumSum(gains, gains)})
		}
	}
	return c
}

func exceedanceChart(s report.Scores, f report.Forecaster) chart.Chart {
	c, x := overScoredDays(s, "exceedances", f.Name+": returns against the 99% VaR", "log return, %")
	returns := chart.Layer{Label: "return", Colour: chart.Grey, X: x}
	limit := chart.Layer{Label: "99% VaR", X: x}
	exceeded := chart.Layer{Kind: chart.Marks, Colour: 1}
	for t, y := range s.Scored().Returns {
		returns.Y = append(returns.Y, 100*y)
		limit.Y = append(limit.Y, 100*math.Log1p(-scoring.RiskAt(f.Days[t], scoring.BaselLevel).ValueAtRisk))
		if scoring.Exceeds(y, f.Days[t], scoring.BaselLevel) {
			exceeded.AddPoint(x[t], 100*y)
		}
	}
	exceeded.Label = fmt.Sprintf("%d exceeded, %.1f expected", len(exceeded.X), (1-scoring.BaselLevel)*float64(s.N))
	c.Layers = []chart.Layer{returns, limit, exceeded}
	return c
}
