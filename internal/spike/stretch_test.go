package spike_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/internal/spike"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// centre is the mu at which the first return of spiked is its own mean.
const centre = 0.1

// spiked is sv with only mu free, where the first variance has the given shape.
func spiked(shape float64, prior string) sampler.Target {
	m := testenv.Must(model.Lookup("sv", model.TradingDays))
	fixed := map[string]float64{"kappa": 2, "theta": 0.04, "sigma": math.Sqrt(2 * 2 * 0.04 / shape), "rho": -0.3}
	returns, random := []float64{centre / model.TradingDays, 0.001, -0.002}, rng.New(1)
	for range 17 {
		returns = append(returns, 0.006*random.NormFloat64())
	}
	return sampler.Target{
		Prior:      testenv.Must(priors.New(m, []priors.Statement{testenv.Must(priors.Parse(prior))}, fixed)),
		Likelihood: testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{})), Returns: returns,
	}
}

func logPosterior(t *testing.T, target sampler.Target, mu float64) float64 {
	values := target.Prior.Set([]float64{mu})
	result := testenv.Must(target.Likelihood.Evaluate(t.Context(), [][]float64{values}))[0]
	return testenv.Must(result.LogLikelihood, result.Err) + target.Prior.LogDensity(values)
}

// The reference is the midpoint rule in the log of the distance, and below 1e-8 the power law.
func TestASpikedPosteriorAgreesWithQuadrature(t *testing.T) {
	const step, near, gridError = 0.01, 1e-3, 0.01
	for _, prior := range []string{"mu=normal(0.05,0.2)", "mu=uniform(-0.4,0.15)"} {
		for _, shape := range []float64{0.005, 0.08, 0.3} {
			target := spiked(shape, prior)
			var total, inside float64
			for _, side := range []float64{-1, 1} {
				tail := 1e-8 / (2 * shape) * math.Exp(logPosterior(t, target, centre+side*1e-8))
				total, inside = total+tail, inside+tail
				for d := 1e-8 * math.Exp(step/2); d < 2; d *= math.Exp(step) {
					mass := step * d * math.Exp(logPosterior(t, target, centre+side*d))
					if total += mass; d < near {
						inside += mass
					}
				}
			}
			result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 1000}}.Sample(t.Context(), target))
			if e := result.Evidence; math.Abs(e.Log-math.Log(total)) > 4*e.Error+gridError || e.Error > 0.03 || result.Unresolved > 0 {
				t.Errorf("%s, shape %g: evidence %+v with %d unresolved, want %.3f", prior, shape, *e, result.Unresolved, math.Log(total))
			}
			var isNear []float64
			for _, draw := range result.Draws.Spaced(4000) {
				isNear = append(isNear, math.Floor(min(near/math.Abs(draw[0]-centre), 1)))
			}
			want, ess := inside/total, result.Draws.Summaries()[0].ESSBulk
			if got := stat.Mean(isNear, nil); math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/ess) || ess < 1000 {
				t.Errorf("%s, shape %g: %.3f of the draws are in the spike at an ESS of %.0f, want %.3f", prior, shape, got, ess, want)
			}
		}
	}
}

func TestTheStretchKeepsOrderSupportAndDensity(t *testing.T) {
	testenv.Property(t, 60, func(r *rapid.T) {
		target := spiked(rapid.Float64Range(0.002, 0.6).Draw(r, "shape"), "mu=uniform(-0.4,0.15)")
		stretch := testenv.Must(spike.For(target))
		low := rapid.Float64Range(-0.39, 0.13).Draw(r, "mu")
		var previous float64
		for i, mu := range []float64{low, low + 0.01} {
			values := target.Prior.Set([]float64{mu})
			inCoordinates := func(target sampler.Target, values []float64) float64 {
				_, logPrior := target.Prior.Constrain(target.Prior.Unconstrain(values))
				return logPosterior(t, target, values[0]) - target.Prior.LogDensity(values) + logPrior
			}
			actual, logDensity := stretch.Undo(values, inCoordinates(stretch.Of(target), values))
			if want := inCoordinates(target, actual); !(math.Abs(logDensity-want) < 1e-9) || i > 0 && actual[0] < previous {
				r.Fatalf("mu %g became %g after %g, with a log density of %g, want %g", mu, actual[0], previous, logDensity, want)
			}
			previous = actual[0]
		}
	})
}
