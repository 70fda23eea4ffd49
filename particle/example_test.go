package particle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/series"
)

func ExampleLikelihood_Evaluate() {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1988", To: "1988"})
	if err != nil {
		log.Fatal(err)
	}
	m, err := model.Lookup("logsv", model.TradingDays)
	if err != nil {
		log.Fatal(err)
	}
	likelihood, err := particle.NewLikelihood(m, data.Returns, particle.Settings{Method: particle.Adapted, Particles: 5000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	results, err := likelihood.Evaluate(context.Background(), [][]float64{{0, 0.9, 0.3}}) // mu, phi, sigma
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %v\n", results[0].LogLikelihood, results[0].Err)
	// Output: 790 <nil>
}
