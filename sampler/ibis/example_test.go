package ibis_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/series"
)

func ExampleLearner_Step() {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987-09", To: "1987-10"})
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
	learner, err := ibis.New(prior, ibis.Settings{Seed: 1, Particles: 200})
	if err != nil {
		log.Fatal(err)
	}
	var day sampler.Day
	logEvidence := 0.0
	for learner.Days() < len(data.Returns) {
		day, err = learner.Step(context.Background(), data.Returns)
		if err != nil {
			log.Fatal(err)
		}
		logEvidence += day.LogPredictive
	}
	fmt.Printf("after %d days: sigma %.1f, log evidence %.0f\n", learner.Days(), day.Parameters[0].Mean, logEvidence)
	// Output: after 43 days: sigma 0.8, log evidence 94
}
