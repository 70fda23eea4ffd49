package mh_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

func TestNoErrorOfADraftReachesTheResult(t *testing.T) {
	exact, _ := conjugate().Likelihood.(formula)
	for _, c := range []struct {
		name  string
		draft formula
		// isKept says that the draft should do the warm-up.
		isKept bool
	}{
		{"a little off", func(v []float64) float64 { return exact(v) + 0.3*math.Sin(20*v[1]) + 0.2 }, true},
		{"elsewhere", func(v []float64) float64 { return exact([]float64{v[0] - 1, v[1]}) }, false},
		{"without a tail", func(v []float64) float64 { return exact(v) - 40*max(0.4-v[1], 0) }, false},
		{"unresolved", func([]float64) float64 { return math.NaN() }, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			inFull := 0
			target := conjugate()
			target.Draft = c.draft
			target.Likelihood = formula(func(v []float64) float64 {
				inFull++
				return exact(v)
			})
			result := testenv.Must(mh.Sampler{}.Sample(t.Context(), target))
			if phi := result.Draws.Summaries()[1]; !testenv.Near(phi.Mean, 2*35/46.5-1, 4*phi.MCSEMean) || !result.Audit.Passes() {
				t.Errorf("phi is %+v, and the audit %+v", phi, result.Audit)
			}
			if e, want := result.Evidence, logNormal(3, 0, 100)+logBeta(35, 11.5)-logBeta(5, 1.5); !testenv.Near(e.Log, want, 4*e.Error) {
				t.Errorf("log evidence %+v, want %v", e, want)
			}
			const burnInAndChecks = 300
			if isKept := inFull < result.Proposals+burnInAndChecks; isKept != c.isKept {
				t.Errorf("%d likelihoods in full for %d draws", inFull, result.Proposals)
			}
		})
	}
}
