package mh_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
	"github.com/jumpvol/jumpvol/series"
)

// formula is a likelihood given in closed form. NaN stands for unresolved.
type formula func(values []float64) float64

func (f formula) Evaluate(_ context.Context, sets [][]float64) ([]model.Evaluation, error) {
	results := make([]model.Evaluation, len(sets))
	for i, values := range sets {
		if results[i].LogLikelihood = f(values); math.IsNaN(results[i].LogLikelihood) {
			results[i].Err = model.ErrUnresolved
		}
	}
	return results, nil
}

func defaultPrior(name string, fixed map[string]float64) *priors.Prior {
	return testenv.Must(priors.New(testenv.Must(model.Lookup(name, model.TradingDays)), nil, fixed))
}

func logNormal(x, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.LogProb(x) }

// conjugate observes logsvl's mu with normal noise, and 30 heads in 40 tosses
// of a coin whose bias is (phi+1)/2. It says nothing of sigma and rho.
func conjugate() sampler.Target {
	return sampler.Target{Prior: defaultPrior("logsvl", nil), Likelihood: formula(func(v []float64) float64 {
		return logNormal(3, v[0], 0.01) + 30*math.Log((1+v[1])/2) + 10*math.Log((1-v[1])/2)
	})}
}

func logBeta(a, b float64) float64 { return math.Log(math.Gamma(a) * math.Gamma(b) / math.Gamma(a+b)) }

func TestRecoversAConjugatePosterior(t *testing.T) {
	result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 5000}}.Sample(t.Context(), conjugate()))
	coin := distuv.Beta{Alpha: 35, Beta: 11.5}
	for i, want := range [][2]float64{
		{3, 0.01}, {2*coin.Mean() - 1, 2 * coin.StdDev()}, {math.Sqrt(2 / math.Pi), math.Sqrt(1 - 2/math.Pi)}, {0, 1.0 / 3},
	} {
		if s := result.Draws.Summaries()[i]; !testenv.Near(s.Mean, want[0], 4*s.MCSEMean) || !testenv.Near(s.SD, want[1], 4*s.MCSESD) {
			t.Errorf("got %+v, want mean and sd %v", s, want)
		}
	}
	want := logNormal(3, 0, 100) + logBeta(35, 11.5) - logBeta(5, 1.5)
	if e := result.Evidence; !testenv.Near(e.Log, want, 4*e.Error) {
		t.Errorf("log evidence %+v, want %v", e, want)
	}
}

func TestFlatLikelihoodGivesBackThePrior(t *testing.T) {
	for _, name := range model.Names() {
		target := sampler.Target{Prior: defaultPrior(name, nil), Likelihood: formula(func([]float64) float64 { return 0 })}
		result := testenv.Must(mh.Sampler{}.Sample(t.Context(), target))
		if e := result.Evidence; !testenv.Near(e.Log, 0, 4*e.Error) {
			t.Errorf("%s: log evidence %+v, want 0", name, e)
		}
		if shortfall := (sampler.Goal{}).OrDefault().Shortfall(result.Draws.Summaries()); shortfall != "" {
			t.Errorf("%s: %s", name, shortfall)
		}
	}
}

func TestCountsWhatTheFilterCutsOff(t *testing.T) {
	target := sampler.Target{Prior: defaultPrior("logsv", nil), Likelihood: formula(func(v []float64) float64 {
		if v[2] < 0.1 {
			return math.NaN()
		}
		return 0
	})}
	if result := testenv.Must(mh.Sampler{}.Sample(t.Context(), target)); result.Unresolved == 0 || !(result.UnresolvedShare >= 1e-3) {
		t.Errorf("%d unresolved, share %v, although 8%% of the posterior is cut off", result.Unresolved, result.UnresolvedShare)
	}
	target.Likelihood = formula(func([]float64) float64 { return math.NaN() })
	if _, err := (mh.Sampler{}).Sample(t.Context(), target); !errors.Is(err, mh.ErrNoDensity) {
		t.Errorf("with no likelihood anywhere: %v", err)
	}
}

func TestGivesUpOnALikelihoodThatIsFarFromExact(t *testing.T) {
	for offset, refused := range map[float64]bool{0.5: false, -10: true, math.NaN(): true} {
		target := conjugate()
		target.Finer = formula(func(v []float64) float64 { return conjugate().Likelihood.(formula)(v) + offset })
		if _, err := (mh.Sampler{}).Sample(t.Context(), target); errors.Is(err, model.ErrUnresolved) != refused {
			t.Errorf("off by %v: got %v", offset, err)
		}
		if _, err := (mh.Sampler{Plan: sampler.Plan{Warmup: 100}}).Sample(t.Context(), target); err != nil {
			t.Errorf("off by %v, with a given warm-up: got %v", offset, err)
		}
	}
}

func TestANearlyNormalPosteriorTakesFewLikelihoods(t *testing.T) {
	target := conjugate()
	target.Prior = defaultPrior("logsvl", map[string]float64{"sigma": 0.2})
	result := testenv.Must(mh.Sampler{}.Sample(t.Context(), target))
	accepted := stat.Mean(result.Draws.Chains[0].Acceptance, nil)
	if e, want := result.Evidence, logNormal(3, 0, 100)+logBeta(35, 11.5)-logBeta(5, 1.5); !testenv.Near(e.Log, want, 4*e.Error) || !(accepted >= 0.95) || result.Evaluations > 2200 {
		t.Errorf("log evidence %+v, want %v; %d likelihoods, %.2f accepted", e, want, result.Evaluations, accepted)
	}
}

func TestRefusesAnIncompleteTarget(t *testing.T) {
	whole := conjugate()
	for _, target := range []sampler.Target{{Prior: whole.Prior}, {Likelihood: whole.Likelihood}, {Prior: whole.Prior, Likelihood: whole.Likelihood, Guess: []float64{1}}} {
		if _, err := (mh.Sampler{}).Sample(t.Context(), target); err == nil {
			t.Errorf("no error for %+v", target)
		}
	}
}

func TestStopsAtItsBudget(t *testing.T) {
	result := testenv.Must(mh.Sampler{Plan: sampler.Plan{MaxDraws: 50}}.Sample(t.Context(), conjugate()))
	if n := len(result.Draws.Chains[0].Values); n != 50 || (sampler.Goal{}).OrDefault().Shortfall(result.Draws.Summaries()) == "" {
		t.Errorf("%d draws, and no shortfall", n)
	}
}

func TestResumingWithMoreDrawsEqualsOneRun(t *testing.T) {
	var state []byte
	keep := sampler.Control{Checkpoint: func(s []byte) error { state = s; return nil }}
	testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 70}, Control: keep}.Sample(t.Context(), conjugate()))
	got := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 300}, Control: sampler.Control{Resume: state}}.Sample(t.Context(), conjugate()))
	if want := testenv.Must(mh.Sampler{Plan: sampler.Plan{Draws: 300}}.Sample(t.Context(), conjugate())); !reflect.DeepEqual(got, want) {
		t.Error("the resumed run differs")
	}
	if _, err := (mh.Sampler{Plan: sampler.Plan{Chains: 3}, Control: sampler.Control{Resume: state}}).Sample(t.Context(), conjugate()); !errors.Is(err, sampler.ErrCheckpoint) {
		t.Errorf("with other chains: %v", err)
	}
}

// batched asks for batches of a size, and counts the sets that came in such.
type batched struct {
	model.Likelihood
	size, inFullBatches int
}

func (b *batched) BatchSize() int { return b.size }

func (b *batched) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	if len(sets) >= b.size {
		b.inFullBatches += len(sets)
	}
	return b.Likelihood.Evaluate(ctx, sets)
}

func TestBatchSizeDoesNotChangeTheChainsAfterWarmup(t *testing.T) {
	target, s := conjugate(), mh.Sampler{Plan: sampler.Plan{Warmup: 200, Draws: 700}}
	want := testenv.Must(s.Sample(t.Context(), target))
	target.Guide, target.Likelihood = target.Likelihood, &batched{Likelihood: target.Likelihood, size: 1000}
	if got := testenv.Must(s.Sample(t.Context(), target)); !reflect.DeepEqual(got.Draws, want.Draws) || *got.Evidence != *want.Evidence {
		t.Error("the results differ")
	}
}

func TestFillsBatchesAndKeepsThePosterior(t *testing.T) {
	for _, size := range []int{500, 896, 5000} {
		target := conjugate()
		likelihood := &batched{Likelihood: target.Likelihood, size: size}
		target.Likelihood = likelihood
		result := testenv.Must(mh.Sampler{}.Sample(t.Context(), target))
		// One step in 32 is a random walk, which cannot be proposed ahead.
		if independent := result.Proposals * 31 / 32; likelihood.inFullBatches < independent {
			t.Errorf("size %d: %d sets came in full batches, but the chains took %d", size, likelihood.inFullBatches, independent)
		}
		want := logNormal(3, 0, 100) + logBeta(35, 11.5) - logBeta(5, 1.5)
		if e := result.Evidence; !testenv.Near(e.Log, want, 4*e.Error) || !(e.Error < 0.03) || !result.Audit.Passes() {
			t.Errorf("size %d: log evidence %+v, want %v; audit %+v", size, e, want, result.Audit)
		}
		if s := result.Draws.Summaries()[2]; !testenv.Near(s.Mean, math.Sqrt(2/math.Pi), 4*s.MCSEMean) || !(s.ESSBulk >= 1000) {
			t.Errorf("size %d: got %+v", size, s)
		}
	}
}

func TestWarmupFillsBatchesAfterItsFirstRound(t *testing.T) {
	target := conjugate()
	guide := &batched{Likelihood: target.Likelihood, size: 500}
	target.Guide = guide
	testenv.Must(mh.Sampler{Plan: sampler.Plan{Warmup: 700, Draws: 32}}.Sample(t.Context(), target))
	// Of the 2,800 proposals the first round takes 192, and the last what is left.
	if guide.inFullBatches != 2500 {
		t.Errorf("%d sets came in full batches", guide.inFullBatches)
	}
}

func onGrid(prior *priors.Prior, returns []float64) sampler.Target {
	likelihood := testenv.Must(dnfcore.NewLikelihood(prior.Model(), returns, dnfcore.Settings{Unchecked: true}))
	draft := testenv.Must(dnfcore.NewLikelihood(prior.Model(), returns, dnfcore.Settings{}.Draft()))
	return sampler.Target{Prior: prior, Likelihood: likelihood, Draft: draft, Guess: prior.Model().Guess(returns)}
}

func TestReferencePosteriors(t *testing.T) {
	for _, ref := range reference.Load(t).Posteriors {
		t.Run(ref.String(), func(t *testing.T) {
			_, returns := ref.Open(t)
			if len(returns) > 2000 {
				testenv.SkipUnlessSlow(t)
			}
			result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: 1}}.Sample(t.Context(), onGrid(defaultPrior(ref.Model, ref.Fix), returns)))
			for _, s := range result.Draws.Summaries() {
				if want := ref.Parameters[s.Name]; !(math.Abs(s.Median-want.Median) <= 0.2*want.SD && s.ESSBulk >= 1000 && s.RHat <= 1.01) {
					t.Errorf("got %+v, want %+v", s, want)
				}
			}
			if !testenv.Near(result.Evidence.Log, ref.LogEvidence, 0.3) {
				t.Errorf("log evidence %+v, want %v", result.Evidence, ref.LogEvidence)
			}
		})
	}
}

func TestReferenceRidgesOnTenSeeds(t *testing.T) {
	testenv.SkipUnlessSlow(t)
	for _, ref := range reference.Load(t).Ridges {
		_, returns := ref.Open(t)
		prior := defaultPrior(ref.Model, nil)
		omega := slices.Index(prior.Names(), "omega")
		for seed := range uint64(10) {
			result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: seed + 1}}.Sample(t.Context(), onGrid(prior, returns)))
			var over, all float64
			for _, chain := range result.Draws.Chains {
				for _, values := range chain.Values {
					if all++; values[omega] > 50 {
						over++
					}
				}
			}
			s := result.Draws.Summaries()[omega]
			t.Logf("seed %d: evidence %.3f ± %.3f, omega %.1f ± %.1f with q95 %.0f, %.3f over 50, %d likelihoods",
				seed+1, result.Evidence.Log, result.Evidence.Error, s.Mean, s.MCSEMean, s.Q95, over/all, result.Evaluations)
			converged := sampler.Goal{}.Shortfall(result.Draws.Summaries()) == "" && result.Audit.Passes()
			if !converged || !testenv.Near(result.Evidence.Log, ref.LogEvidence, 0.15) || !testenv.Near(over/all, ref.OmegaOver50, 0.06) {
				t.Errorf("seed %d: converged is %v; want %+v", seed+1, converged, ref)
			}
		}
	}
}

func TestSVCJConvergesThroughTheCrash(t *testing.T) {
	testenv.SkipUnlessSlow(t)
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1985", To: "1989"})
	if err != nil {
		t.Fatal(err)
	}
	result := testenv.Must(mh.Sampler{Plan: sampler.Plan{Seed: 1}}.Sample(t.Context(), onGrid(defaultPrior("svcj", nil), data.Returns)))
	if shortfall := (sampler.Goal{}).OrDefault().Shortfall(result.Draws.Summaries()); shortfall != "" || !(result.UnresolvedShare <= 1e-3) || !result.Audit.Passes() {
		t.Errorf("short: %s; unresolved share %v", shortfall, result.UnresolvedShare)
	}
}
