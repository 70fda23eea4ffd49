package mh_test

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// Three funnels are more than a mixture can fit, so this target needs the
// screen. Each observes a normal parameter times a lognormal one.
func TestScreenedProposalsRecoverFunnels(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	const noise = 0.15
	// The places of the two parameters, and their priors' means and sds.
	funnels := []struct {
		normal, scale               int
		mean, sd, logMean, logScale float64
	}{{0, 2, 0.05, 0.2, math.Log(0.04), 1.5}, {6, 5, 0, 0.05, math.Log(3), 1}, {9, 7, 0, 2, math.Log(0.02), 1}}
	target := sampler.Target{Prior: defaultPrior("svcj", map[string]float64{"nu": 1e-4}), Likelihood: formula(func(v []float64) (sum float64) {
		for _, f := range funnels {
			sum += logNormal(0, (v[f.normal]-f.mean)/f.sd*v[f.scale]/math.Exp(f.logMean), noise)
		}
		return sum
	})}
	result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: 1, Draws: 2000}}.Sample(t.Context(), target))

	t.Run("on one thread", func(t *testing.T) {
		testenv.SkipUnlessSlow(t)
		if alone := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: 1, Draws: 2000}, Threads: 1}.Sample(t.Context(), target)); !reflect.DeepEqual(alone, result) {
			t.Error("one thread gives another result")
		}
	})

	logEvidence, summaries := 0.0, result.Draws.Summaries()
	for _, f := range funnels {
		moment := func(power float64) float64 {
			return quad.Fixed(func(z float64) float64 {
				return math.Exp(logNormal(z, 0, 1) + logNormal(0, 0, math.Hypot(noise, math.Exp(f.logScale*z))) + power*(f.logMean+f.logScale*z))
			}, -9, 9, 200, nil, 0)
		}
		logEvidence += math.Log(moment(0))
		if s := summaries[f.scale]; !testenv.Near(s.Mean, moment(1)/moment(0), 4*s.MCSEMean) || !(s.ESSBulk >= 2000) {
			t.Errorf("got %+v, want a mean of %v", s, moment(1)/moment(0))
		}
	}
	if e := result.Evidence; !testenv.Near(e.Log, logEvidence, 4*e.Error) {
		t.Errorf("log evidence %+v, want %v", e, logEvidence)
	}
}

// A Gaussian process screens this target. The evidence's error then has two parts, from
// the weights and from the share that passes, and must still be the spread between seeds.
func TestAScreenedEvidenceHasItsStatedError(t *testing.T) {
	t.Run("few seeds", func(t *testing.T) { checkEvidenceErrors(t, 5) })
	t.Run("many seeds", func(t *testing.T) {
		testenv.SkipUnlessSlow(t)
		checkEvidenceErrors(t, 60)
	})
}

func checkEvidenceErrors(t *testing.T, seeds uint64) {
	t.Helper()
	want := logNormal(3, 0, 100) + logBeta(35, 11.5) - logBeta(5, 1.5)
	squares := 0.0
	for seed := range seeds {
		result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: seed}}.Sample(t.Context(), conjugate()))
		if result.Candidates < 4*result.Proposals {
			t.Errorf("seed %d: %d candidates for %d proposals, so there was no screen", seed, result.Candidates, result.Proposals)
		}
		z := (result.Evidence.Log - want) / result.Evidence.Error
		squares += z * z
	}
	t.Logf("the root mean square of z is %.2f", math.Sqrt(squares/float64(seeds)))
	if p := (distuv.ChiSquared{K: float64(seeds)}).CDF(squares); !(p > 0.001 && p < 0.999) {
		t.Errorf("the squares of z sum to %.1f over %d seeds", squares, seeds)
	}
}
