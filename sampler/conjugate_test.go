package sampler_test

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/series"
)

// renamedAndReversed is logsvj under other names, with its parameters in the opposite order.
func renamedAndReversed(float64) model.Definition {
	form := model.ConjugateForm{
		Intercept: "a", Persistence: "b", ShockDeviation: "s",
		JumpProbability: "p", JumpMean: "m", JumpDeviation: "d",
	}
	return model.Definition{
		Name: "reversed", Dynamics: form.Dynamics, Conjugate: &form,
		Parameters: []model.Parameter{
			{Name: "d", Upper: math.Inf(1), Prior: "d^2=invgamma(2.25,25)", Guess: func(model.DataScale) float64 { return 4 }},
			model.Unbounded("m", "", "normal(-2,sqrt(0.5)*d)", -2),
			model.Between(0, 1, "p", "", "beta(1,100)", 0.01),
			{Name: "s", Upper: math.Inf(1), Prior: "s^2=invgamma(2.5,0.025)", Guess: func(model.DataScale) float64 { return 0.15 }},
			model.Unbounded("b", "", "normal(0.99,s)", 0.96),
			model.Unbounded("a", "", "normal(0.001,s)", 0),
		},
	}
}

func TestConjugateMethodsNeedNoNamesAndNoOrder(t *testing.T) {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987-10", To: "1987-10"})
	if err != nil {
		t.Fatal(err)
	}
	// means gives the posterior means of the free parameters by a method.
	means := func(method string, prior *priors.Prior) (means []float64) {
		if method == "gibbs" {
			s := gibbs.Sampler{Plan: sampler.Plan{Draws: 50, Warmup: 50}}
			for _, summary := range testenv.Must(s.Sample(t.Context(), prior, data.Returns)).Draws.Summaries() {
				means = append(means, summary.Mean)
			}
			return means
		}
		learner := testenv.Must(newLearner(method, prior, 100, 1))
		var day sampler.Day
		for range data.Returns {
			day = testenv.Must(learner.Step(t.Context(), data.Returns))
		}
		for _, marginal := range day.Parameters {
			means = append(means, marginal.Mean)
		}
		return means
	}
	own := testenv.Must(model.New(renamedAndReversed, model.TradingDays))
	ownPrior := testenv.Must(priors.New(own, nil, map[string]float64{"p": 0.02}))
	builtIn := priorOf("logsvj", map[string]float64{"lambda": 0.02})
	for _, method := range []string{"gibbs", "storvik", "practical"} {
		got := means(method, ownPrior)
		slices.Reverse(got)
		if want := means(method, builtIn); len(got) != 5 || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", method, got, want)
		}
	}
}
