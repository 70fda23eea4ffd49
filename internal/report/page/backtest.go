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
	exceedances := part{Heading: "Exceedances", Text: exceedancesText}
	for _, f := range s.Forecasters() {
		if !f.IsBaseline || f.Name == s.BestBaseline {
			exceedances.Charts = append(exceedances.Charts, exceedanceChart(s.Window, f))
		}
	}
	return Page{
		Title:    s.Title(),
		Verdicts: []verdict{{Headline: s.RiskVerdict, Text: s.Contest, Warnings: warnings, Faultless: s.RunsPass() && len(warnings) == 0}},
		Parts: []part{
			{Heading: "Tests of VaR and ES", Sections: s.RiskSections()}, exceedances,
			{Heading: "Who won", Sections: []report.Section{s.LogScores()}, Charts: []chart.Chart{runningDifferenceChart(s)}},
		},
	}
}

const exceedancesText = "Each chart has the returns, and the return at which the loss equals the 99% value at risk that was forecast for it."

// overWindow starts a chart, and gives each scored period's place on its axis.
func overWindow(w report.Window, name, title, unit string) (chart.Chart, []float64) {
	c, x := overDays(w.Scored, 1, name, title, unit)
	// An undated return's label is its number.
	if first, err := strconv.Atoi(w.First); err == nil {
		floats.Scale(float64(w.Days), x)
		floats.AddConst(float64(first-1), x)
	}
	c.Wide = true
	return c, x
}

func runningDifferenceChart(s report.Scores) chart.Chart {
	c, x := overWindow(s.Window, "log-score", "Log score so far, less that of "+s.BestBaseline, "nats")
	c.Layers = []chart.Layer{{Kind: chart.Dashed, Label: s.BestBaseline, Colour: chart.Grey, X: []float64{x[0], x[len(x)-1]}, Y: []float64{0, 0}}}
	for _, f := range s.Forecasters() {
		if f.Name != s.BestBaseline {
			gains := scoring.Gains(f.Days, s.Forecaster(s.BestBaseline).Days)
			c.Layers = append(c.Layers, chart.Layer{Label: f.Name, Colour: len(c.Layers) - 1, X: x, Y: floats.CumSum(gains, gains)})
		}
	}
	return c
}

// exceedanceChart also has the model's own value at risk, if that ever differs.
func exceedanceChart(w report.Window, f report.Forecaster) chart.Chart {
	c, x := overWindow(w, "exceedances", fmt.Sprintf("%s: returns against the 99%% VaR, %s", f.Name, w.Side), "log return, %")
	returns := chart.Layer{Label: "return", Colour: chart.Grey, X: x}
	limit, own := chart.Layer{Label: "99% VaR", X: x}, chart.Layer{Label: "model's own", Colour: 2, X: x}
	exceeded := chart.Layer{Kind: chart.Marks, Colour: 1}
	returnAt := func(loss float64) float64 { return 100 * math.Log1p(w.Side.Sign()*loss) }
	for t, y := range w.Scored.Returns {
		risk := f.Days[t].RiskAt(scoring.BaselLevel)
		returns.Y, limit.Y, own.Y = append(returns.Y, 100*y), append(limit.Y, returnAt(risk.ValueAtRisk)), append(own.Y, returnAt(risk.ModelValueAtRisk))
		if f.Days[t].Exceeds(scoring.BaselLevel) {
			exceeded.AddPoint(x[t], 100*y)
		}
	}
	exceeded.Label = fmt.Sprintf("%d exceeded, %.1f due", len(exceeded.X), scoring.Due(scoring.BaselLevel, w.N))
	c.Layers = []chart.Layer{returns, own, limit, exceeded}
	if floats.Equal(own.Y, limit.Y) {
		c.Layers = []chart.Layer{returns, limit, exceeded}
	}
	return c
}
