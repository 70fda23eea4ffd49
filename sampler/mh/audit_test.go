package mh

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

// A ridge is a likelihood whose posterior is known: ln omega has two humps, and
// alpha and delta shrink as omega grows. The evidence is one.
type ridge struct{ prior *priors.Prior }

const farShare, farFrom = 0.2, 50

func (l ridge) Evaluate(_ context.Context, sets [][]float64) ([]model.Evaluation, error) {
	normal := func(x, mean, sd float64) float64 { return distuv.Normal{Mu: mean, Sigma: sd}.Prob(x) }
	results := make([]model.Evaluation, len(sets))
	for i, values := range sets {
		free := l.prior.Free(values)
		omega, alpha, delta := free[0], free[1], free[2]
		joint := ((1-farShare)*normal(math.Log(omega), 1.5, 0.7) + farShare*normal(math.Log(omega), 5, 0.4)) / omega
		joint *= normal(alpha, -0.04/omega, 0.01/math.Sqrt(omega))
		joint *= normal(math.Log(delta), math.Log(0.02/math.Sqrt(omega)), 0.1) / delta
		results[i].LogLikelihood = math.Log(joint) - l.prior.LogDensity(values)
	}
	return results, nil
}

func ridgeTarget() sampler.Target {
	fixed := map[string]float64{"mu": 0, "kappa": 5, "theta": 0.04, "sigma": 0.3, "rho": 0}
	prior := testenv.Must(priors.New(testenv.Must(model.Lookup("svyj", model.TradingDays)), nil, fixed))
	return sampler.Target{Prior: prior, Likelihood: ridge{prior}, Guess: prior.Set([]float64{3, -0.01, 0.01})}
}

func checkRidge(t *testing.T, result sampler.Result) {
	t.Helper()
	var far [][]float64
	for _, chain := range result.Draws.Chains {
		var indicators []float64
		for _, values := range chain.Values {
			indicators = append(indicators, math.Min(math.Floor(values[0]/farFrom), 1))
		}
		far = append(far, indicators)
	}
	if s := posterior.Summarize("far", far); !testenv.Near(s.Mean, farShare, 4*s.MCSEMean) {
		t.Errorf("the far hump has %.3f ± %.3f of the draws, want %g", s.Mean, s.MCSEMean, farShare)
	}
	if e := result.Evidence; !testenv.Near(e.Log, 0, 4*e.Error) || !result.Audit.Passes() {
		t.Errorf("log evidence %+v, want 0; audit %+v", e, result.Audit)
	}
}

func TestFindsBothEndsOfARidge(t *testing.T) {
	for seed := range uint64(5) {
		checkRidge(t, testenv.Must(Sampler{Plan: sampler.Plan{Seed: seed}}.Sample(t.Context(), ridgeTarget())))
	}
}

// blindState is that of a warm-up which saw only the near hump, and fitted it well.
func blindState(t *testing.T, plan sampler.Plan) []byte {
	target := ridgeTarget()
	r := run{Sampler: Sampler{Plan: testenv.Must(chains.Complete(plan))}, target: density.Target(target)}
	testenv.Must(0, r.findModes(t.Context()))
	random := rng.New(plan.Seed)
	var points [][]float64
	var weights []float64
	for range 3000 {
		omega := math.Exp(1.5 + 0.7*random.NormFloat64())
		alpha := -0.04/omega + 0.01/math.Sqrt(omega)*random.NormFloat64()
		delta := 0.02 / math.Sqrt(omega) * math.Exp(0.1*random.NormFloat64())
		points = append(points, target.Prior.Unconstrain(target.Prior.Set([]float64{omega, alpha, delta})))
		weights = append(weights, 1.0/3000)
	}
	near := mixture.Fit(random, points, weights, 5, 100)
	r.Adaptation = adaptation{
		Proposal: near, Core: near, Halo: near, Efficiency: 0.7, Done: true,
		Map: explore.Map{Modes: r.Adaptation.Map.Modes[:1]},
	}
	return testenv.Must(snapshot.Encode(&r.state))
}

func TestTheAuditSeesWhatWarmupMissed(t *testing.T) {
	for seed := range uint64(20) {
		plan := sampler.Plan{Seed: seed, Draws: 600}
		result := testenv.Must(Sampler{Plan: plan, Control: sampler.Control{Resume: blindState(t, plan)}}.Sample(t.Context(), ridgeTarget()))
		if !(result.Audit.MissedShare > result.Audit.Limit) {
			t.Errorf("seed %d: got %+v, though a fifth of the posterior is never proposed", seed, result.Audit)
		}
	}
}

func TestWhatTheAuditFindsIsSampled(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	plan := sampler.Plan{Seed: 1}
	checkRidge(t, testenv.Must(Sampler{Plan: plan, Control: sampler.Control{Resume: blindState(t, plan)}}.Sample(t.Context(), ridgeTarget())))
}

// A mixture whose weights fall short of one draws from another density than the one it reports.
func TestTheWeightsOfLeadsSumToOne(t *testing.T) {
	plan := sampler.Plan{Seed: 1, Draws: 600}
	r := run{Sampler: Sampler{Plan: testenv.Must(chains.Complete(plan))}, target: density.Target(ridgeTarget())}
	control := sampler.Control{Resume: blindState(t, plan)}
	testenv.Must(0, snapshot.Run(control, &r.state, r.fits, func() (bool, error) { return r.step(t.Context()) }))
	for range 2 { // The second time there are earlier leads.
		r.Adaptation.Leads = r.leads()
		total := 0.0
		for _, lead := range r.Adaptation.Leads {
			total += lead.Weight
		}
		if !testenv.Near(total, 1, 1e-12) {
			t.Errorf("the weights of %d leads sum to %v", len(r.Adaptation.Leads), total)
		}
	}
}
