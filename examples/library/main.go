// Command library samples a posterior and prices a put under it, with the
// exported packages alone. Copy it into a module of your own to start from.
//
//	go run ./examples/library
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/series"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1997", To: "1999"})
	returns := must(data, err).Returns

	m := must(model.Lookup("sv", model.TradingDays))
	prior := must(priors.New(m, []priors.Statement{must(priors.Parse("kappa=lognormal(ln(5),0.5)"))}, map[string]float64{"mu": 0.1}))
	likelihood := must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}))
	result := must(mh.Sampler{Plan: sampler.Plan{Seed: 1}}.Sample(ctx, sampler.Target{Prior: prior, Likelihood: likelihood, Guess: m.Guess(returns), Returns: returns}))
	for _, s := range result.Draws.Summaries() {
		fmt.Printf("%-6s %7.3f ± %.3f\n", s.Name, s.Mean, s.SD)
	}

	posterior := forecast.Posterior{Model: m, Returns: returns, Sets: prior.Sets(result.Draws.Spaced(200))}
	var pricers []option.Pricer
	for _, c := range must(posterior.Cases(ctx, 1, 1)) {
		pricers = append(pricers, must(option.New(c.Dynamics, c.States[0], option.Simulation{})))
	}
	quote := must(option.Market{Spot: 100}.Smile(ctx, pricers, 91, []float64{90}, 0))[0]
	fmt.Printf("A 91-day put at 90 costs %.2f, a volatility of %.3f (%.3f to %.3f).\n", quote.Put, quote.Volatility, quote.Low, quote.High)
}
