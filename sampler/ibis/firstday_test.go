package ibis_test

import (
	"math"
	"testing"

	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/ibis"
)

// A variance that is all but zero puts no mass below a negative return, and a huge one half of it.
func TestTheFirstTransformHoldsBeyondTheGrid(t *testing.T) {
	m := testenv.Must(model.Lookup("logsv", model.TradingDays))
	for statement, want := range map[string]float64{"mu=uniform(-900,900)": 0.25, "mu=uniform(-300,900)": 0.375} {
		prior := testenv.Must(priors.New(m, []priors.Statement{testenv.Must(priors.Parse(statement))}, map[string]float64{"phi": 0.9, "sigma": 0.3}))
		learner := testenv.Must(ibis.New(prior, ibis.Settings{Seed: 1, Particles: 300}))
		day := testenv.Must(learner.Step(t.Context(), []float64{-0.01}))
		// 25 particles give 0 or 1/2 each, so the error is at most 0.05.
		if !(math.Abs(day.Transform-want) <= 0.15) {
			t.Errorf("%s: got %v, want %v", statement, day.Transform, want)
		}
	}
}
