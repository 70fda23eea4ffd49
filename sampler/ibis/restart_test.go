package ibis_test

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/ibis"
)

// With one free parameter a grid gives the exact posterior, before the crash and after it.
func TestARestartFollowsACrashThatNoDrawExplains(t *testing.T) {
	m := testenv.Must(model.Lookup("logsvj", 252))
	fixed := map[string]float64{"alpha_v": 0, "beta_v": 0.9, "sigma_v": 0.1, "lambda": 0.1, "mu_z": 0}
	prior := testenv.Must(priors.New(m, nil, fixed))
	var returns []float64
	for day := range 100 {
		y := 0.01 * math.Sin(float64(day))
		if day%8 == 0 {
			y = 0.04 * math.Cos(math.Pi*float64(day/8))
		}
		returns = append(returns, y)
	}
	exact := func(returns []float64) []posterior.Weighted {
		var points []posterior.Weighted
		for size := 0.5; size < 30; size *= 1.02 {
			set := prior.Set([]float64{size})
			filter := testenv.Must(dnfcore.NewFilter(testenv.Must(m.Dynamics(set)), dnfcore.Settings{}))
			if err := filter.Skim(returns); err == nil {
				points = append(points, posterior.Weighted{Value: size, Weight: size * math.Exp(filter.LogLikelihood()+prior.LogDensity(set))})
			}
		}
		return points
	}
	draws := evenDraws(exact(returns), 100)
	shocked := slices.Concat(returns, []float64{-0.4})
	want := posterior.Describe(exact(shocked))
	if largest := draws[len(draws)-1][0]; !(largest < want.Q025) {
		t.Fatalf("a draw of %g explains the crash, after which the posterior is %+v", largest, want)
	}
	for seed := range uint64(2) {
		learner := testenv.Must(ibis.Restart(t.Context(), prior, ibis.Settings{Seed: seed, Particles: 200}, returns, draws))
		got := testenv.Must(learner.Step(t.Context(), shocked)).Parameters[0]
		// Four standard errors, with half the particles effective.
		if margin := 4 * want.SD / math.Sqrt(100); !(math.Abs(got.Mean-want.Mean) < margin && math.Abs(got.SD-want.SD) < margin) {
			t.Errorf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

// evenDraws takes values at evenly spaced quantiles.
func evenDraws(points []posterior.Weighted, count int) (draws [][]float64) {
	total, below := 0.0, 0.0
	for _, p := range points {
		total += p.Weight
	}
	for _, p := range points {
		below += p.Weight / total
		for (float64(len(draws))+0.5)/float64(count) < below {
			draws = append(draws, []float64{p.Value})
		}
	}
	return draws
}
