package posterior_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/posterior"
)

func TestEvidenceByHand(t *testing.T) {
	inf, nan := math.Inf(1), math.NaN()
	for _, c := range []struct {
		logWeights []float64
		log, error float64
	}{
		{[]float64{0, math.Log(3)}, math.Ln2, 0.5},
		{[]float64{5000, 5000}, 5000, 0},
		{[]float64{-5000, -inf}, -5000 - math.Ln2, 1},
		{[]float64{-inf, -inf}, -inf, nan},
		{[]float64{2}, 2, nan},
		{[]float64{0, nan}, nan, nan},
		{[]float64{0, inf}, nan, nan},
		{nil, nan, nan},
	} {
		if got := posterior.ImportanceEvidence(c.logWeights); !near(got.Log, c.log, 1e-12) || !near(got.Error, c.error, 1e-12) {
			t.Errorf("%v: got %+v, want %g and %g", c.logWeights, got, c.log, c.error)
		}
	}
}

// Log weights from N(m, s²) have mean weight exp(m + s²/2), and a squared
// coefficient of variation of exp(s²) - 1.
func TestEvidenceOfLognormalWeights(t *testing.T) {
	const n, m, s = 50000, 4000, 0.7
	r := rng.New(4)
	logWeights := make([]float64, n)
	for i := range logWeights {
		logWeights[i] = m + s*r.NormFloat64()
	}
	got, wantError := posterior.ImportanceEvidence(logWeights), math.Sqrt(math.Expm1(s*s)/n)
	if !testenv.Near(got.Log, m+s*s/2, 4*wantError) || !near(got.Error, wantError, 0.05) {
		t.Errorf("got %+v, want %g and %g", got, m+s*s/2, wantError)
	}
}
