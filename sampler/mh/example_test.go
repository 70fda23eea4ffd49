package mh_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/series"
)

func ExampleSampler_Sample() {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987", To: "1987"})
	if err != nil {
		log.Fatal(err)
	}
	m, err := model.Lookup("logsv", model.TradingDays)
	if err != nil {
		log.Fatal(err)
	}
	prior, err := priors.New(m, nil, map[string]float64{"mu": 0, "phi": 0.95})
	if err != nil {
		log.Fatal(err)
	}
	likelihood, err := dnfcore.NewLikelihood(m, data.Returns, dnfcore.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	target := sampler.Target{Prior: prior, Likelihood: likelihood, Guess: m.Guess(data.Returns)}
	plan := sampler.Plan{Seed: 1}
	result, err := mh.Sampler{Plan: plan}.Sample(context.Background(), target)
	if err != nil {
		log.Fatal(err)
	}
	// A nil error does not say that the chains converged: check the goal and the audit.
	summaries := result.Draws.Summaries()
	fmt.Println("converged:", plan.Goal.Shortfall(summaries) == "" && result.Audit.Passes())
	fmt.Printf("%s %.1f\n", summaries[0].Name, summaries[0].Mean)
	// Output:
	// converged: true
	// sigma 0.4
}
