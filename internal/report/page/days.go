package page

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// LargestMove is the day of the largest return, up or down.
func LargestMove(s series.Series) int { return floats.MaxIdx(column(s.Returns, math.Abs)) }

// overTime starts a chart, and gives each day's place on its axis.
func (s Subject) overTime(name, title, unit string) (chart.Chart, []float64) {
	return overDays(s.Series, 1, name, title, unit)
}

// overDays is [Subject.overTime] for any series. Undated returns are numbered from first.
func overDays(s series.Series, first int, name, title, unit string) (chart.Chart, []float64) {
	c := chart.Chart{Name: name, Title: title, YLabel: unit, Dated: s.Dates != nil}
	if c.Dated {
		return c, column(s.Dates, func(date time.Time) float64 { return float64(date.Unix()) })
	}
	c.XLabel = "return's number"
	x := counting(len(s.Returns))
	floats.AddConst(float64(first-1), x)
	return c, x
}

func banded(x []float64, marginals []posterior.Marginal, scale float64, label string, colour int) []chart.Layer {
	type m = posterior.Marginal
	return []chart.Layer{
		{
			Kind: chart.Band, Colour: colour, X: x,
			Y: column(marginals, func(m m) float64 { return scale * m.Q025 }), Upper: column(marginals, func(m m) float64 { return scale * m.Q975 }),
		},
		{Label: label, Colour: colour, X: x, Y: column(marginals, func(m m) float64 { return scale * m.Median })},
	}
}

const medianAndBand = "median and 95% band"

func (s Subject) statesPart() part {
	const mostJumps = 500
	p := part{Heading: "Volatility and jumps", Text: "Each " + string(s.period()) + " is described given " + s.StatesGiven + "."}
	if s.States == nil {
		return p
	}
	volatility, x := s.overTime("volatility", "Volatility without jumps", "% a year")
	marginals := make([]posterior.Marginal, len(x))
	jumps := chart.Layer{Kind: chart.Marks, Label: "more likely than not a jump", Colour: 1}
	for t, day := range s.States {
		marginals[t] = day.Volatility
		if day.JumpProbability > 0.5 && len(jumps.X) < mostJumps {
			jumps.AddPoint(x[t], 100*s.Series.Returns[t])
		}
	}
	volatility.Wide = true
	volatility.Layers = banded(x, marginals, 100, medianAndBand, 0)
	returns, _ := s.overTime("returns", "Returns and jumps", "log return, %")
	returns.Wide = true
	returns.Layers = []chart.Layer{{Colour: chart.Grey, X: x, Y: column(s.Series.Returns, func(y float64) float64 { return 100 * y })}}
	if s.checks.FoundSmallJumps() {
		returns.Title = "Returns"
	} else {
		returns.Layers = append(returns.Layers, jumps)
	}
	p.Charts = []chart.Chart{volatility, returns}
	return p
}

// LearntStates are a learner's own.
func LearntStates(days []sampler.Day) (states []forecast.Day) {
	for _, day := range days {
		states = append(states, forecast.Day{Volatility: day.Volatility, JumpProbability: day.JumpProbability, Transform: day.Transform})
	}
	return states
}
