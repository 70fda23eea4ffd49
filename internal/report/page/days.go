package page

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// LargestMove is the day of the largest return, up or down.
func LargestMove(s series.Series) int { return floats.MaxIdx(column(s.Returns, math.Abs)) }

// overTime starts a chart, and gives each day's place on its axis.
func (s Subject) overTime(name, title, unit string) (chart.Chart, []float64) {
	c := chart.Chart{Name: name, Title: title, YLabel: unit, Dated: s.Series.Dates != nil}
	if !c.Dated {
		c.XLabel = "return's number"
		return c, counting(len(s.Series.Returns))
	}
	return c, column(s.Series.Dates, func(date time.Time) float64 { return float64(date.Unix()) })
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
	p := part{Heading: "Volatility and jumps", Text: "Each day is described given " + s.StatesGiven + "."}
	if s.States == nil {
		return p
	}
	volatility, x := s.overTime("volatility", "Volatility without jumps", "% a year")
	marginals := make([]posterior.Marginal, len(x))
	jumps := chart.Layer{Kind: chart.Dots, Label: "more likely than not a jump", Colour: 1}
	for t, day := range s.States {
		if marginals[t] = day.Volatility; day.JumpProbability > 0.5 && len(jumps.X) < mostJumps {
			jumps.X, jumps.Y = append(jumps.X, x[t]), append(jumps.Y, 100*s.Series.Returns[t])
		}
	}
	volatility.Wide, volatility.Layers = true, banded(x, marginals, 100, medianAndBand, 0)
	returns, _ := s.overTime("returns", "Returns and jump days", "log return, %")
	returns.Wide, returns.Layers = true, []chart.Layer{{Colour: chart.Grey, X: x, Y: column(s.Series.Returns, func(y float64) float64 { return 100 * y })}, jumps}
	p.Charts = []chart.Chart{volatility, returns}
	return p
}

// tracksPart overlays the learners of one posterior, under the first of them.
func tracksPart(subjects []Subject, i int) part {
	const closeUp = 20
	s := subjects[i]
	isPeer := func(other Subject) bool { return len(other.Days) > 0 && s.Differs(other.Manifest) == "" }
	if slices.IndexFunc(subjects, isPeer) != i {
		return part{}
	}
	peers, move := slices.DeleteFunc(slices.Clone(subjects), func(other Subject) bool { return !isPeer(other) }), LargestMove(s.Series)
	p := part{Heading: "Parameters day by day", Text: fmt.Sprintf("Medians and 95%% bands, each from the data up to its day. "+
		"The close-ups show the largest move, %+.1f%% on %s.", 100*s.Series.Returns[move], s.Series.Label(move))}
	track := func(k int, name, title string, from, to int) chart.Chart {
		c, x := s.overTime(name, title, s.Prior.Names()[k])
		c.Bottom, c.Top = math.Inf(1), math.Inf(-1)
		for colour, peer := range peers {
			var marginals []posterior.Marginal
			for _, day := range peer.Days[from:to] {
				marginals = append(marginals, day.Parameters[k])
			}
			c.Layers = append(c.Layers, banded(x[from:to], marginals, 1, peer.Settings.Method, colour)...)
			// The first days' bands are the prior's, and would flatten the rest.
			for _, day := range peer.Days[max(from, min(to/5, move)):to] {
				c.Bottom, c.Top = min(c.Bottom, day.Parameters[k].Q025), max(c.Top, day.Parameters[k].Q975)
			}
		}
		return c
	}
	for k, name := range s.Prior.Names() {
		p.Charts = append(p.Charts, track(k, "track-"+name, name+": "+s.label(k), 0, len(s.Days)))
	}
	for k, name := range s.Prior.Names() {
		p.Charts = append(p.Charts, track(k, "close-up-"+name, name+" around "+s.Series.Label(move), max(move-closeUp, 0), min(move+closeUp, len(s.Days))))
	}
	return p
}

// LearntStates are a learner's own.
func LearntStates(days []sampler.Day) (states []forecast.Day) {
	for _, day := range days {
		states = append(states, forecast.Day{Volatility: day.Volatility, JumpProbability: day.JumpProbability, Transform: day.Transform})
	}
	return states
}

func comparisonPart(comparison report.Section, first Subject) part {
	p := part{Heading: "Comparison", Sections: []report.Section{comparison}}
	if models, ok := comparison.(report.Models); ok && models.Path != nil {
		c, x := first.overTime("bayes-factors", "Log Bayes factor against the best learn run", "nats")
		for _, run := range models.Runs {
			c.Layers = append(c.Layers, chart.Layer{
				Label: run.Model + run.Terms.String() + " by " + run.Method, Colour: len(c.Layers), X: x,
				Y: column(models.Path.Columns[run.Run], func(v jsonfloat.Value) float64 { return float64(v) }),
			})
		}
		c.Wide = true
		p.Charts = append(p.Charts, c)
	}
	return p
}
