package sampler_test

import (
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/gibbs"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/sampler/pmmh"
)

// quadratureError bounds the references' own error: in nats for an evidence,
// and in standard deviations for a mean.
const quadratureError = 0.005

// checkMeans allows four standard errors, and wants those small enough for that to be a test.
func checkMeans(t *testing.T, result sampler.Result, ref reference.Posterior) {
	t.Helper()
	summaries := result.Draws.Summaries()
	if len(summaries) != len(ref.Parameters) {
		t.Fatalf("got %d parameters, want %d", len(summaries), len(ref.Parameters))
	}
	for _, got := range summaries {
		want := ref.Parameters[got.Name]
		slack := quadratureError * want.SD
		meanAgrees := testenv.Near(got.Mean, want.Mean, 4*got.MCSEMean+slack)
		sdAgrees := testenv.Near(got.SD, want.SD, 4*got.MCSESD+slack)
		if !meanAgrees || !sdAgrees || !(got.MCSEMean <= 0.05*want.SD) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func checkEvidence(t *testing.T, result sampler.Result, ref reference.Posterior) {
	t.Helper()
	got := result.Evidence
	t.Logf("log evidence off by %+.4f ± %.4f", got.Log-ref.LogEvidence, got.Error)
	if !testenv.Near(got.Log, ref.LogEvidence, 4*got.Error+quadratureError) || !(got.Error <= 0.05) {
		t.Errorf("log evidence: got %+v, want %v", got, ref.LogEvidence)
	}
}

func TestSamplersOnTheDJIA(t *testing.T) {
	for _, ref := range reference.OnDJIA(t).Posteriors {
		m, returns := ref.Open(t)
		prior, chains := priorOf(ref.Model, ref.Fix), mh.Sampler{Plan: sampler.Plan{Seed: 1, Draws: 2000}}
		t.Run("mh_"+ref.Model, func(t *testing.T) {
			likelihood := testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}))
			target := sampler.Target{Prior: prior, Likelihood: likelihood, Guess: m.Guess(returns)}
			result := testenv.Must(chains.Sample(t.Context(), target))
			checkMeans(t, result, ref)
			checkEvidence(t, result, ref)
		})
		switch ref.Model {
		case "svyj":
			t.Run("pmmh_svyj", func(t *testing.T) {
				result := testenv.Must(pmmh.Sampler{Sampler: chains, Method: particle.Adapted}.Sample(t.Context(), prior, returns))
				checkMeans(t, result.Result, ref)
				checkEvidence(t, result.Result, ref)
			})
		case "logsvj":
			t.Run("gibbs_logsvj", func(t *testing.T) {
				plan := sampler.Plan{Seed: 1, Draws: 8000}
				checkMeans(t, testenv.Must(gibbs.Sampler{Plan: plan}.Sample(t.Context(), prior, returns)), ref)
			})
		}
	}
}

func TestLearnersOnTheDJIA(t *testing.T) {
	for _, ref := range reference.OnDJIA(t).Posteriors {
		// The errors are in standard deviations for a mean, and in nats for the evidence.
		// The practical filter is an approximation, so it is allowed more.
		for _, c := range []struct {
			method                   string
			particles                int
			meanError, evidenceError float64
		}{{"ibis", 2000, 0.15, 0.3}, {"storvik", 80000, 0.15, 0.3}, {"practical", 1000, 0.3, 0.5}} {
			// The conjugate methods are for logsvj alone, and IBIS is slow on svyj.
			if ref.Model == "svyj" || c.method != "ibis" && ref.Model != "logsvj" {
				continue
			}
			t.Run(c.method+"_"+ref.Model, func(t *testing.T) {
				_, returns := ref.Open(t)
				prior := priorOf(ref.Model, ref.Fix)
				days := learn(testenv.Must(newLearner(c.method, prior, c.particles, 0)), returns)
				for i, name := range prior.Names() {
					got, want := days[len(days)-1].Parameters[i], ref.Parameters[name]
					if !testenv.Near(got.Mean, want.Mean, c.meanError*want.SD) {
						t.Errorf("%s: got %+v, want %+v", name, got, want)
					}
				}
				t.Logf("log evidence off by %+.3f", evidenceOf(days)-ref.LogEvidence)
				if got := evidenceOf(days); !testenv.Near(got, ref.LogEvidence, c.evidenceError) {
					t.Errorf("log evidence: got %v, want %v", got, ref.LogEvidence)
				}
			})
		}
	}
}
