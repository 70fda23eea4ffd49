package pmmh_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/sampler/pmmh"
	"github.com/jumpvol/jumpvol/series"
)

func TestAgreesWithTheGridThroughTheCrash(t *testing.T) {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987-07", To: "1987-12"})
	if err != nil {
		t.Fatal(err)
	}
	for name, fixed := range map[string]map[string]float64{"svyj": {"mu": 0, "kappa": 6, "rho": -0.5}, "logsvlj": {"phi": 0.95, "mu_z": -2}} {
		if name == "svyj" && !testenv.Slow() {
			continue // It takes the most particles.
		}
		m := testenv.Must(model.Lookup(name, model.TradingDays))
		prior, chains := testenv.Must(priors.New(m, nil, fixed)), mh.Sampler{Plan: sampler.Plan{Draws: 1200}}
		likelihood := testenv.Must(dnfcore.NewLikelihood(m, data.Returns, dnfcore.Settings{Unchecked: true}))
		want := testenv.Must(chains.Sample(t.Context(), sampler.Target{Prior: prior, Likelihood: likelihood, Guess: m.Guess(data.Returns)}))
		got := testenv.Must(pmmh.Sampler{Sampler: chains, Method: particle.Adapted}.Sample(t.Context(), prior, data.Returns))
		for i := range prior.Dim() {
			s := got.Draws.Summaries()[i]
			if w := want.Draws.Summaries()[i]; !testenv.Near(s.Median, w.Median, 4*math.Hypot(s.MCSEMedian, w.MCSEMedian)) || !(s.ESSBulk >= 200) {
				t.Errorf("%s: got %+v, want %+v", name, s, w)
			}
		}
		if !testenv.Near(got.Evidence.Log, want.Evidence.Log, 4*math.Hypot(got.Evidence.Error, want.Evidence.Error)) || !(got.Noise <= 1.1) {
			t.Errorf("%s: evidence %v, want %v; noise %v with %d particles", name, got.Evidence, want.Evidence, got.Noise, got.Particles)
		}
	}
}
