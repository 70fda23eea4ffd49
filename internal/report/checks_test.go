package report

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// soundRun has independent draws of omega, and returns that its model simulated.
func soundRun(t *testing.T, alpha float64, omega func(uniform, normal float64) float64) *runstore.Run {
	fixed := map[string]float64{"mu": 0, "kappa": 5, "theta": 0.04, "sigma": 0.3, "rho": -0.5, "alpha": alpha, "delta": 0.004}
	run := &runstore.Run{Manifest: runstore.Manifest{
		Command: runstore.Sample, Problem: runstore.Problem{Model: "svyj", PeriodsPerYear: 252, Fixed: fixed},
		Settings: runstore.Settings{Method: "mh", Filter: "dnf", Accuracy: 1, Chains: 2},
		Outcome:  &runstore.Outcome{Proposals: 4000, Audit: &runstore.Audit{Limit: 0.01}, GridError: &runstore.GridError{Draws: 16}},
	}}
	run.Prior = testenv.Must(run.Problem.Prior())
	random, draws := rng.New(1), posterior.Draws{Names: run.Prior.Names(), Chains: make([]posterior.Chain, 2)}
	for i := range 4000 {
		draws.Chains[i%2].Values = append(draws.Chains[i%2].Values, []float64{omega(random.Float64(), random.NormFloat64())})
	}
	run.SetDraws(draws)
	dynamics := testenv.Must(run.Prior.Model().Dynamics(run.Prior.Set([]float64{3})))
	for _, period := range testenv.Must(model.Simulate(dynamics, 100, rng.New(2))) {
		run.Series.Returns = append(run.Series.Returns, period.Return)
	}
	testenv.Must(0, run.Examine(t.Context(), 1))
	return run
}

func fewJumps(_, normal float64) float64 { return 3 * math.Exp(normal/2) }

func TestAMissingFigureIsNoConvergence(t *testing.T) {
	if p := NewPosterior(soundRun(t, -0.05, fewJumps)); !p.Converged || !p.Checks.Passed() || len(p.Warnings) > 0 {
		t.Fatalf("a sound run has %+v", p.Checks)
	}
	nan := math.NaN()
	for name, spoil := range map[string]func(*runstore.Run){
		"no grid check":  func(r *runstore.Run) { r.Outcome.GridError = nil },
		"no grid draws":  func(r *runstore.Run) { r.Outcome.GridError.Draws = 0 },
		"grid mean":      func(r *runstore.Run) { r.Outcome.GridError.Mean = nan },
		"grid sd":        func(r *runstore.Run) { r.Outcome.GridError.SD = nan },
		"share":          func(r *runstore.Run) { r.Outcome.Unresolved, r.Outcome.UnresolvedShare = 1, nan },
		"evidence":       func(r *runstore.Run) { r.Outcome.LogEvidence = jsonfloat.Missing() },
		"evidence error": func(r *runstore.Run) { r.Outcome.LogEvidenceError = jsonfloat.Missing() },
		"audit":          func(r *runstore.Run) { r.Outcome.Audit.MissedShare = jsonfloat.Missing() },
		"missed region":  func(r *runstore.Run) { r.Outcome.Audit.MissedShare = 0.2 },
		"no noise":       func(r *runstore.Run) { r.Settings.Method = "pmmh" },
		"noise":          func(r *runstore.Run) { r.Outcome.Noise = &runstore.Noise{SD: jsonfloat.Missing()} },
		"lone chain":     func(r *runstore.Run) { r.Settings.Chain = 1 },
		"no draws":       func(r *runstore.Run) { r.SetDraws(posterior.Draws{}) },
	} {
		run := soundRun(t, -0.05, fewJumps)
		spoil(run)
		if p := NewPosterior(run); p.Converged || p.Checks.Passed() || len(p.Warnings) == 0 {
			t.Errorf("%s: converged is %v, with %+v", name, p.Converged, p.Checks)
		}
	}
}

func TestForecastsThatWereNotTestedDoNotPass(t *testing.T) {
	run := soundRun(t, -0.05, fewJumps)
	if run.SetDraws(run.Draws); ChecksOf(run).Passed() {
		t.Error("a run passes without having been examined")
	}
}

func TestSmallJumpsAndRegimesAreNamed(t *testing.T) {
	if got := Warnings(soundRun(t, -0.002, fewJumps)); len(got) != 1 || !strings.Contains(got[0], "no larger than an ordinary day") {
		t.Errorf("small jumps: got %q", got)
	}
	crashed := soundRun(t, -0.05, fewJumps)
	crashed.Series.Returns[50] = -0.7
	if checks := checkPosterior(crashed); !checks.Passed() {
		t.Errorf("one crash makes jumps of 5%% look small: %+v", checks)
	}
	p := NewPosterior(soundRun(t, -0.05, func(uniform, normal float64) float64 {
		if uniform < 0.2 {
			return 100 * math.Exp(normal/4)
		}
		return fewJumps(uniform, normal)
	}))
	if len(p.Regimes) != 2 || !strings.Contains(strings.Join(p.Warnings, ""), "two regimes") {
		t.Fatalf("got %d regimes, and %q", len(p.Regimes), p.Warnings)
	}
	// Four standard errors of a share of 4,000 draws, and of a median of 800.
	if r := p.Regimes[1]; !(math.Abs(r.Share-0.2) <= 0.026 && math.Abs(float64(r.Medians["omega"])-100) <= 4.5) {
		t.Errorf("got a share of %v around %v", r.Share, r.Medians)
	}
}

func TestJumpSizeIsThatOfSimulatedJumps(t *testing.T) {
	for _, d := range []model.Dynamics{
		model.SquareRoot{Kappa: 50, Theta: 0.04, Sigma: 0.3, Omega: 100, Alpha: -0.01, Delta: 0.01, Nu: 0.01, RhoZ: -1.5, Period: 1.0 / 252},
		model.LogVariance{Phi: 0.9, Sigma: 0.1, Lambda: 0.3, MuZ: -2, SigmaZ: 3, StartDeviation: 1, PeriodsPerYear: 252},
		model.Bates{Alpha: 0.2, Beta: 5, Sigma: 0.3, Lambda0: 100, Period: 1.0 / 252, Sizes: [2]model.JumpSize{
			{Weight: 0.8, Deviation: 0.01}, {Weight: 0.2, Mean: -0.05, Deviation: 0.02},
		}},
	} {
		var squares []float64
		for _, period := range testenv.Must(model.Simulate(d, 20_000, rng.New(1))) {
			if period.Jumps == 1 {
				squares = append(squares, period.ReturnJump*period.ReturnJump)
			}
		}
		mean, sd := stat.MeanStdDev(squares, nil)
		if size := jumpSize(d); !(math.Abs(size*size-mean) <= 4*stat.StdErr(sd, float64(len(squares)))) {
			t.Errorf("%T: got %v, simulated %v", d, size, math.Sqrt(mean))
		}
		// That has only 50 jumps, which is enough to tell them from an ordinary day.
		if size := simulatedJumpSize(d); !(math.Abs(size*size-mean) <= 4*stat.StdErr(sd, 50) && size > math.Sqrt(mean)/2) {
			t.Errorf("%T: got %v from single periods, want %v", d, size, math.Sqrt(mean))
		}
	}
}
