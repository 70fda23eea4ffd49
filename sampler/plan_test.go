package sampler_test

import (
	"math"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
)

func TestTheZeroGoalIsTheDefault(t *testing.T) {
	summaries := []posterior.Summary{{Name: "met", ESSBulk: 1000, RHat: 1.01}, {Name: "missed", ESSBulk: 999, RHat: 1}}
	if got, want := (sampler.Goal{}).Shortfall(summaries), "missed (bulk ESS 999, R-hat 1.000)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAGoalThatMeansNothingIsRefused(t *testing.T) {
	for _, goal := range []sampler.Goal{{ESS: -1}, {ESS: math.NaN()}, {RHat: 0.01}} {
		_, err := gibbs.Sampler{Plan: sampler.Plan{Goal: goal}}.Sample(t.Context(), priorOf("logsvj", nil), []float64{0.01})
		if err == nil || !strings.Contains(err.Error(), "such as 1.01") {
			t.Errorf("%+v: got %v", goal, err)
		}
	}
}

func TestCompareNeedsTheTargetsOwnDraws(t *testing.T) {
	prior := priorOf("logsv", nil)
	l := testenv.Must(dnfcore.NewLikelihood(prior.Model(), []float64{0.01}, dnfcore.Settings{}))
	for _, values := range [][][]float64{nil, {{0, 0.9}}} {
		draws := posterior.Draws{Chains: []posterior.Chain{{Values: values}}}
		if d, err := (sampler.Target{Prior: prior, Likelihood: l, Finer: l}).Compare(t.Context(), draws, 4); err == nil {
			t.Errorf("at %v: got %+v, want an error", values, d)
		}
	}
}
