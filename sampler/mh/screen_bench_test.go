package mh

import (
	"fmt"
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// BenchmarkScreen samples to the default goal with and without each surrogate, on one
// thread. Where omitting one leaves the likelihoods the same, the run did not use it.
func BenchmarkScreen(b *testing.B) {
	problems := []struct{ model, from, to string }{
		{"logsv", "1982", "1989"}, {"logsvl", "1982", "1989"},
		{"sv", "1985", "1989"}, {"svyj", "1985", "1989"},
		{"svcj", "1987", "1987"}, // This takes minutes a run.
	}
	variants := []struct {
		name    string
		omitted surrogates
	}{
		{"default", surrogates{}},
		{"no-polynomial", surrogates{polynomial: true}},
		{"no-screen", surrogates{polynomial: true, networks: true}},
	}
	for _, p := range problems {
		target := targetOnDJIA(b, p.model, p.from, p.to)
		for _, seed := range []uint64{1, 2} {
			for _, v := range variants {
				b.Run(fmt.Sprintf("%s/seed%d/%s", p.model, seed, v.name), func(b *testing.B) {
					measureSampling(b, target, seed, v.omitted)
				})
			}
		}
	}
}

func targetOnDJIA(b *testing.B, name, from, to string) sampler.Target {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: from, To: to})
	if err != nil {
		b.Fatal(err)
	}
	m := testenv.Must(model.Lookup(name, model.TradingDays))
	return sampler.Target{
		Prior:      testenv.Must(priors.New(m, nil, nil)),
		Likelihood: testenv.Must(dnfcore.NewLikelihood(m, data.Returns, dnfcore.Settings{Threads: 1})),
		Guess:      m.Guess(data.Returns),
	}
}

func measureSampling(b *testing.B, target sampler.Target, seed uint64, omitted surrogates) {
	s := Sampler{Plan: sampler.Plan{Seed: seed}, Threads: 1}
	var result sampler.Result
	start := cputime.Used()
	for b.Loop() {
		result = testenv.Must(s.sample(b.Context(), target, omitted))
	}
	b.ReportMetric((cputime.Used()-start).Seconds()/float64(b.N), "cpu-s/op")
	b.ReportMetric(float64(result.Evaluations), "likelihoods/op")
	leastESS := math.Inf(1)
	for _, summary := range result.Draws.Summaries() {
		leastESS = min(leastESS, summary.ESSBulk)
	}
	b.ReportMetric(leastESS, "ess")
	if s.Goal.Shortfall(result.Draws.Summaries()) != "" || !result.Audit.Passes() {
		b.Log("the run did not converge")
	}
}
