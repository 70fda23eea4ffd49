package mle_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/model"
)

func TestReferenceFits(t *testing.T) {
	for _, ref := range reference.Load(t).Fits {
		t.Run(ref.String(), func(t *testing.T) {
			m, returns := ref.Open(t)
			l := testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Unchecked: true}))
			fit := testenv.Must(mle.Maximize(t.Context(), mle.Problem{Model: m, Returns: returns, Likelihood: l, Daily: l, Fixed: ref.Fix}))
			if !(fit.LogLikelihood >= ref.Loglik-0.15) {
				t.Errorf("the maximum is %v, want %v", fit.LogLikelihood, ref.Loglik)
			}
			// Bégin and Boudreault (2019), Table 3: estimates and standard errors.
			table3 := [][2]float64{{0.041, 0.017}, {5.923, 0.405}, {0.031, 0.002}, {0.514, 0.017}, {-0.692, 0.024}}
			for i, e := range fit.Estimates {
				if e.Status != mle.Interior || !(e.SE > 0 && e.OuterSE > 0) || ref.Model == "sv" && !testenv.Near(e.Value, table3[i][0], table3[i][1]) {
					t.Errorf("got %+v", e)
				}
			}
		})
	}
}

// independent treats each observation as a normal with logsvlj's mu as its mean and sigma as its sd.
type independent struct {
	data []float64
	// extra is added to the first day's log density.
	extra func(values []float64) float64
}

func (l independent) Daily(_ context.Context, values []float64) (densities []float64, _ error) {
	for _, x := range l.data {
		densities = append(densities, distuv.Normal{Mu: values[0], Sigma: values[2]}.LogProb(x))
	}
	densities[0] += l.extra(values)
	return densities, nil
}

func (l independent) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return evaluate.Each(ctx, 1, sets, func(values []float64) (float64, error) {
		densities, err := l.Daily(ctx, values)
		return floats.Sum(densities), err
	})
}

func TestClosedFormErrorsBoundariesAndFlatDirections(t *testing.T) {
	const n = 4000
	// Lambda is best at zero, rho has no effect, and only the sum of mu_z and sigma_z has one.
	l := independent{extra: func(v []float64) float64 { return -50*v[4] - 100*(v[6]+v[5])*(v[6]+v[5]) - 100*(v[1]-0.5)*(v[1]-0.5) }}
	for random := rng.New(1); len(l.data) < n; {
		l.data = append(l.data, 1+0.5*random.NormFloat64())
	}
	m := testenv.Must(model.Lookup("logsvlj", model.TradingDays))
	fit := testenv.Must(mle.Maximize(t.Context(), mle.Problem{Model: m, Returns: l.data, Likelihood: l, Daily: l}))
	for i, want := range []mle.Status{mle.Interior, mle.Interior, mle.Interior, mle.Unidentified, mle.Boundary, mle.Unidentified, mle.Unidentified} {
		if e := fit.Estimates[i]; e.Status != want || math.IsNaN(e.SE) != (want != mle.Interior) {
			t.Errorf("got %+v, want %s", e, want)
		}
	}
	if fit.CurvesUpward {
		t.Error("a flat direction was taken for one that rises")
	}
	mean, sd := stat.PopMeanStdDev(l.data, nil)
	for i, want := range map[int][2]float64{0: {mean, sd / math.Sqrt(n)}, 2: {sd, sd / math.Sqrt(2*n)}} {
		if e := fit.Estimates[i]; !testenv.Near(e.Value, want[0], 0.05*want[1]) || !testenv.Near(e.SE/want[1], 1, 0.01) {
			t.Errorf("got %+v, want %v", e, want)
		}
	}
	if want := 7*math.Log(n) - 2*fit.LogLikelihood; !testenv.Near(fit.BIC, want, 1e-9) || !testenv.Near(fit.AIC, 14-2*fit.LogLikelihood, 1e-9) {
		t.Errorf("AIC %v and BIC %v", fit.AIC, fit.BIC)
	}

	// For a normal sample the outer product estimates the same information, with an error of 1/√n times a few.
	l.extra = func([]float64) float64 { return 0 }
	fixed := map[string]float64{"phi": 0, "rho": 0, "lambda": 0, "mu_z": 0, "sigma_z": 1}
	for _, e := range testenv.Must(mle.Maximize(t.Context(), mle.Problem{Model: m, Returns: l.data, Likelihood: l, Daily: l, Fixed: fixed})).Estimates {
		if !(math.Abs(e.OuterSE/e.SE-1) < 8/math.Sqrt(n)) {
			t.Errorf("got %+v", e)
		}
	}
}

func TestASaddleIsNotPassedOffAsAMaximum(t *testing.T) {
	// The likelihood falls along phi and along rho, but rises along their diagonal.
	l := independent{data: []float64{-1, 1}, extra: func(v []float64) float64 {
		phi, rho := v[1]-0.5, v[3]+0.3
		return 1e4 * (3*phi*rho - phi*phi - rho*rho)
	}}
	fit := testenv.Must(mle.Maximize(t.Context(), mle.Problem{
		Model: testenv.Must(model.Lookup("logsvl", model.TradingDays)), Returns: l.data, Likelihood: l,
		Start: []float64{0, 0.5, 1, -0.3}, Fixed: map[string]float64{"mu": 0, "sigma": 1},
	}))
	if !fit.CurvesUpward {
		t.Errorf("got %+v", fit)
	}
}

func TestIncompleteProblemsAreRefused(t *testing.T) {
	m := testenv.Must(model.Lookup("logsv", model.TradingDays))
	l := independent{[]float64{-1, 0.5, 2, 0, 1, -0.5}, func([]float64) float64 { return 0 }}
	for want, p := range map[string]mle.Problem{
		"set its Model":  {Model: m, Returns: l.data},
		"no returns":     {Model: m, Likelihood: l},
		"takes 3 values": {Model: m, Returns: l.data, Likelihood: l, Start: []float64{1}},
		"same returns":   {Model: m, Returns: l.data[1:], Likelihood: l, Daily: l},
	} {
		if _, err := mle.Maximize(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// With Feller's condition badly violated the first variance is mostly next to
// zero. Without its floor, the likelihood would be infinite where mu explains the first return.
func TestTheFirstReturnDoesNotCaptureTheEstimate(t *testing.T) {
	m := testenv.Must(model.Lookup("sv", model.TradingDays))
	var returns []float64
	for _, p := range testenv.Must(model.Simulate(testenv.Must(m.Dynamics([]float64{0.1, 2, 0.04, 2, 0})), 40, rng.New(1))) {
		returns = append(returns, p.Return)
	}
	fit := testenv.Must(mle.Maximize(t.Context(), mle.Problem{
		Model: m, Returns: returns, Likelihood: testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Unchecked: true})),
		Fixed: map[string]float64{"kappa": 2, "theta": 0.04, "sigma": 2, "rho": 0},
	}))
	if mu := fit.Estimates[0]; !(mu.SE > 0.01 && math.Abs(mu.Value-0.1) <= 4*mu.SE) {
		t.Errorf("got %+v, want 0.1", mu)
	}
}

func TestAnEstimateThatItsErrorCannotTellFromABoundLiesOnIt(t *testing.T) {
	// Rho is best a seventh of a standard error from -1, and the likelihood has a cliff beyond.
	l := independent{data: []float64{0.5, 1, 2}, extra: func(v []float64) float64 {
		if v[3] < -0.99999 {
			return -1
		}
		return -(v[3] + 0.97) * (v[3] + 0.97) / (2 * 0.2 * 0.2)
	}}
	m, fixed := testenv.Must(model.Lookup("logsvl", model.TradingDays)), map[string]float64{"mu": 1, "phi": 0.5, "sigma": 1}
	fit := testenv.Must(mle.Maximize(t.Context(), mle.Problem{Model: m, Returns: l.data, Likelihood: l, Fixed: fixed, Start: []float64{1, 0.5, 1, -0.97}}))
	if rho := fit.Estimates[0]; rho.Status != mle.Boundary || !math.IsNaN(rho.SE) {
		t.Errorf("got %+v", rho)
	}
}
