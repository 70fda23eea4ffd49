package page

import (
	"slices"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// learner is a learn run of three days, each with the same log predictive density.
func learner(name, model string, logPredictive float64) Subject {
	const days = 3
	run := &runstore.Run{Dir: name, Manifest: runstore.Manifest{
		Command: runstore.Learn, Problem: runstore.Problem{Model: model, PeriodsPerYear: 252},
		Data: runstore.Data{N: days}, Settings: runstore.Settings{Method: "ibis"},
		Outcome: &runstore.Outcome{LogEvidence: jsonfloat.Value(days * logPredictive)},
	}}
	run.Prior = testenv.Must(run.Problem.Prior())
	run.Series.Returns = []float64{0.01, -0.02, 0.005}
	day := sampler.Day{LogPredictive: logPredictive, Parameters: make([]posterior.Marginal, run.Prior.Dim())}
	for range days {
		run.AddDay(day, forecast.OneDay{})
	}
	return Subject{Run: run}
}

func TestAPageOfDifferentModelsOpensWithTheirComparison(t *testing.T) {
	worse, better := learner("worse", "logsv", 2), learner("better", "logsvj", 3)
	models := report.NewModels([]*runstore.Run{worse.Run, better.Run}, make([]report.LateEvidence, 2))
	p := New([]Subject{worse, better}, Comparisons{Tables: []report.Comparison{models}})
	if p.Parts[0].Heading != "Comparison" {
		t.Fatalf("the page opens with %q", p.Parts[0].Heading)
	}
	isAboutJumps := func(p part) bool { return strings.HasPrefix(p.Heading, "What was learnt about jumps") }
	if !slices.ContainsFunc(p.Appendices[1].Parts, isAboutJumps) {
		t.Error("the run with jumps has lost their tracks")
	}
	layers := p.Parts[0].Charts[0].Layers
	for i, want := range [][]float64{{-1, -2, -3}, {0, 0, 0}} {
		if layers[i].Colour != i || !slices.Equal(layers[i].Y, want) {
			t.Errorf("run %d has the colour %d and the log Bayes factors %v, want %v", i, layers[i].Colour, layers[i].Y, want)
		}
	}

	if p := New([]Subject{better, learner("again", "logsvj", 3)}, Comparisons{}); !isAboutJumps(p.Parts[0]) {
		t.Errorf("a page of one model opens with %q", p.Parts[0].Heading)
	}
}
