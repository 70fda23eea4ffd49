package ibis_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
)

// The first jumps are up and the later ones down, and a model with one size of jump has a mode at each.
func TestParticlesReachAModeThatTheFirstDaysRuledOut(t *testing.T) {
	random, returns := rng.New(1), make([]float64, 500)
	for day := range returns {
		returns[day] = 0.01 * random.NormFloat64()
		if day%12 == 5 {
			returns[day] += math.Copysign(0.035, float64(150-day))
		}
	}
	m := testenv.Must(model.Lookup("logsvj", model.TradingDays))
	fixed := map[string]float64{"alpha_v": 0, "beta_v": 0.5, "sigma_v": 0.3, "lambda": 0.08, "sigma_z": 0.3}
	prior := testenv.Must(priors.New(m, []priors.Statement{testenv.Must(priors.Parse("mu_z=uniform(-6,6)"))}, fixed))

	likelihood := testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}))
	var sizes, logLikelihoods []float64
	for size := -5.95; size < 6; size += 0.1 {
		sizes = append(sizes, size)
		logLikelihoods = append(logLikelihoods, testenv.Must(likelihood.At(prior.Set([]float64{size}))))
	}
	total, want := floats.LogSumExp(logLikelihoods), 0.0
	for i, size := range sizes {
		want += size * math.Exp(logLikelihoods[i]-total)
	}

	const particles = 200
	learner := testenv.Must(ibis.New(prior, ibis.Settings{Seed: 1, Particles: particles}))
	var day sampler.Day
	for range returns {
		day = testenv.Must(learner.Step(t.Context(), returns))
	}
	got := day.Parameters[0]
	if !(want < -2) || !testenv.Near(got.Mean, want, 4*got.SD/math.Sqrt(particles/2)) {
		t.Errorf("the size of a jump is %.2f ± %.2f, and by quadrature %.2f", got.Mean, got.SD, want)
	}
}
