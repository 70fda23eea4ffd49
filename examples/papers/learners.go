package main

import (
	"context"
	"fmt"

	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
)

func johannesTable() {
	returns, prior := window("1984", "2001"), must(priors.New(lookup("logsvj"), nil, map[string]float64{"sigma_v": 0.1}))
	heading("Johannes, Polson and Stroud, Table 1: S&P 500, 1984 to 2001; means (sds)", append([]string{"method"}, prior.Names()...)...)
	row("MCMC, theirs", "-0.0035 (0.0017)", "0.9905 (0.0020)", "0.0064 (0.0027)", "-2.3399 (1.3053)", "4.2906 (1.0294)")
	cells := []string{"`gibbs`"}
	for _, s := range must(gibbs.Sampler{Plan: sampler.Plan{Seed: 1}}.Sample(context.Background(), prior, returns)).Draws.Summaries() {
		cells = append(cells, fmt.Sprintf("%.4f (%.4f)", s.Mean, s.SD))
	}
	row(cells...)
	learnerRow("`ibis`", must(ibis.New(prior, ibis.Settings{Seed: 1})), returns)
	row("particle, theirs", "-0.0039 (0.0017)", "0.9905 (0.0020)", "0.0063 (0.0012)", "-2.1298 (0.6737)", "3.3077 (0.4902)")
	learnerRow("`storvik`", must(storvik.New(prior, storvik.Settings{Seed: 1})), returns)
	row("practical, theirs", "-0.0039 (0.0016)", "0.9881 (0.0021)", "0.0040 (0.0009)", "-1.3049 (1.4416)", "6.5391 (1.1087)")
	learnerRow("`practical`", must(practical.New(prior, practical.Settings{Seed: 1})), returns)
	learnerRow("`practical --no-refresh`", must(practical.New(prior, practical.Settings{Seed: 1, NoRefresh: true})), returns)
}

func learnerRow(name string, learner sampler.Learner, returns []float64) {
	var day sampler.Day
	for range returns {
		day = must(learner.Step(context.Background(), returns))
	}
	cells := []string{name}
	for _, m := range day.Parameters {
		cells = append(cells, fmt.Sprintf("%.4f (%.4f)", m.Mean, m.SD))
	}
	row(cells...)
}
