package modeltest_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/modeltest"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/series"
)

// measured is logsvlj written out as a user would. It also has an observed column,
// which is the state plus noise, and a given one, which shifts the return.
type measured struct {
	noise float64
	slip  string
}

const phi, sigma, rho, lambda, jumpMean, jumpDeviation = 0.95, 0.25, -0.6, 0.02, -0.03, 0.02

func (measured) Domain() model.Domain   { return model.Real }
func (measured) MeanIntensity() float64 { return lambda * model.TradingDays }
func (measured) Volatility(x float64) float64 {
	return math.Exp(x/2) / 100 * math.Sqrt(model.TradingDays)
}
func (measured) Start() model.Start { return distuv.Normal{Sigma: sigma / math.Sqrt(1-phi*phi)} }

func (m measured) unless(slip string, right, wrong float64) float64 {
	if m.slip == slip {
		return wrong
	}
	return right
}

func (m measured) parts(x float64, day model.Day) (calm, jump, u, deviation float64) {
	u, deviation = day.Return-day.Columns[1], math.Exp(x/2)/100*m.unless("deviation", 1, 1.05)
	calm = (1 - lambda) * distuv.Normal{Sigma: deviation}.Prob(u)
	jump = lambda * distuv.Normal{Mu: jumpMean, Sigma: math.Hypot(deviation, jumpDeviation)}.Prob(u)
	return calm, jump, u, deviation
}

func (m measured) LogDensity(x float64, day model.Day) float64 {
	calm, jump, _, _ := m.parts(x, day)
	logDensity := math.Log(calm+jump) + m.unless("constant", 0, 0.01)
	if !math.IsNaN(day.Columns[0]) || m.slip == "missing" {
		logDensity += distuv.Normal{Mu: x, Sigma: m.noise * m.unless("noise", 1, 1.3)}.LogProb(day.Columns[0])
	}
	return logDensity
}

func (m measured) Next(law []model.Component, x float64, day model.Day) []model.Component {
	calm, jump, u, deviation := m.parts(x, day)
	leverage, variance := m.unless("leverage", rho, 0), deviation*deviation+jumpDeviation*jumpDeviation
	shock, told := (u-jumpMean)*deviation/variance, deviation*deviation/variance
	return append(law,
		model.Component{Weight: calm / (calm + jump), Mean: phi*x + sigma*leverage*u/deviation, Deviation: sigma * math.Sqrt(1-leverage*leverage)},
		model.Component{
			Weight: jump / (calm + jump), Mean: phi*x + sigma*leverage*shock, Deviation: sigma * math.Sqrt(1-leverage*leverage*told),
			Jumps: 1, ReturnJump: u - deviation*shock,
		})
}

func (m measured) Step(random *rand.Rand, state *model.State, day model.Day) model.Period {
	x, shock := state.Level, random.NormFloat64()
	p := model.Period{Return: day.Columns[1] + math.Exp(x/2)/100*shock}
	if random.Float64() < lambda {
		p.Return += jumpMean + jumpDeviation*random.NormFloat64()
	}
	day.Columns[0] = x + m.noise*random.NormFloat64()
	state.Level = phi*x + sigma*(rho*shock+math.Sqrt(1-rho*rho)*random.NormFloat64())
	return p
}

func define(dynamics model.Dynamics) *model.Model {
	return testenv.Must(model.New(func(float64) model.Definition {
		return model.Definition{
			Name: "measured", Columns: []model.Column{{Name: "measure", Observed: true}, {Name: "shift"}},
			Dynamics: func(model.Values) model.Dynamics { return dynamics },
		}
	}, model.TradingDays))
}

// unmeasured gives the model that many days on which the measure is missing.
func unmeasured(m *model.Model, days int, shift float64) *model.Model {
	return testenv.Must(m.WithColumns([][]float64{slices.Repeat([]float64{math.NaN()}, days), slices.Repeat([]float64{shift}, days)}))
}

func TestSlipsAreFound(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	for slip, want := range map[string]string{
		"": "", "constant": "integrates to 1.01", "deviation": "the return that Step draws", "leverage": "does not follow Next",
		"noise": `in the column "measure"`, "missing": "columns that are NaN",
	} {
		err := modeltest.Check(t.Context(), unmeasured(define(measured{0.3, slip}), 100, 0.001), nil)
		if (err == nil) != (slip == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("with the slip %q: got %v, want %q", slip, err, want)
		}
	}
}

func crash() []float64 {
	data, _, err := series.Open("builtin:djia", nil, series.Options{From: "1987-06", To: "1988-03"})
	return testenv.Must(data, err).Returns
}

func TestAMixtureFollowsTheBuiltInModelThroughTheCrash(t *testing.T) {
	const shift = 0.002
	returns, shifted := crash(), crash()
	for i := range shifted {
		shifted[i] += shift
	}
	own := forecast.Posterior{Model: unmeasured(define(measured{noise: 1}), len(returns)+1, shift), Returns: shifted, Sets: [][]float64{{}}}
	builtIn := forecast.Posterior{
		Model: testenv.Must(model.Lookup("logsvlj", model.TradingDays)), Returns: returns,
		Sets: [][]float64{{0, phi, sigma, rho, lambda, 100 * jumpMean, 100 * jumpDeviation}},
	}
	loglik := func(p forecast.Posterior) float64 {
		return testenv.Must(testenv.Must(dnfcore.NewLikelihood(p.Model, p.Returns, dnfcore.Settings{})).At(p.Sets[0]))
	}
	if got, want := loglik(own), loglik(builtIn); !testenv.Near(got, want, 0.01) {
		t.Errorf("got the log-likelihood %.4f, want %.4f", got, want)
	}
	got, want := testenv.Must(own.Smooth(t.Context())), testenv.Must(builtIn.Smooth(t.Context()))
	for day := range returns {
		g, w := got[day], want[day]
		if !testenv.Near(g.JumpProbability, w.JumpProbability, 1e-3) || !testenv.Near(g.ReturnJump, w.ReturnJump, 1e-4) || !testenv.Near(g.Transform, w.Transform, 1e-3) {
			t.Errorf("day %d: got %+v, want %+v", day, g, w)
		}
	}
	var missing *model.MissingColumnsError
	if _, err := own.Forecast(t.Context(), forecast.Request{Periods: 2, Paths: 100}); !errors.As(err, &missing) || missing.Known != 1 {
		t.Errorf("a forecast beyond the given column: got %v", err)
	}
}

// A measure that is far sharper than the state's step needs nodes that the steps alone would not give.
func TestTheGridRefinesItselfForASharpMeasure(t *testing.T) {
	const days = 150
	m := unmeasured(define(measured{noise: 0.02}), days, 0)
	path, columns, err := model.SimulateColumns(testenv.Must(m.Dynamics(nil)), days, rng.New(1))
	m = testenv.Must(m.WithColumns(testenv.Must(columns, err)))
	var returns []float64
	for _, period := range path {
		returns = append(returns, period.Return)
	}
	estimator := testenv.Must(particle.NewLikelihood(m, returns, particle.Settings{Particles: 40_000}))
	estimate := testenv.Must(estimator.Estimate(t.Context(), nil))
	want, variance := 0.0, 0.0
	for day, logDensity := range estimate.LogDensities {
		want += logDensity
		variance += 1 / estimate.ESS[day]
	}
	whole := testenv.Must(dnfcore.NewFilter(testenv.Must(m.Dynamics(nil)), dnfcore.Settings{}))
	testenv.Must(0, whole.Run(returns[:100]))
	restored := testenv.Must(dnfcore.NewFilter(testenv.Must(m.Dynamics(nil)), dnfcore.Settings{}))
	testenv.Must(0, restored.UnmarshalBinary(testenv.Must(whole.MarshalBinary())))
	testenv.Must(0, errors.Join(whole.Run(returns), restored.Run(returns)))
	if got := whole.LogLikelihood(); !(variance < 0.3) || !testenv.Near(got, want, 4*math.Sqrt(variance)) || restored.LogLikelihood() != got {
		t.Errorf("got %.3f, and %.3f after saving; want %.3f ± %.3f", got, restored.LogLikelihood(), want, math.Sqrt(variance))
	}
	fine := testenv.Must(testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Accuracy: 16})).At(nil))
	if !testenv.Near(whole.LogLikelihood(), fine, 0.01) {
		t.Errorf("got %.4f, and %.4f on a fine grid", whole.LogLikelihood(), fine)
	}
}

// widened embeds built-in dynamics, whose fast path must not hide its own density.
type widened struct {
	model.LogVariance
	logDensity float64
}

func (w widened) LogDensity(float64, model.Day) float64 { return w.logDensity }

func (w widened) Next(law []model.Component, x float64, _ model.Day) []model.Component {
	return append(law, model.Component{Weight: 1, Mean: w.Phi * x, Deviation: w.Sigma})
}

func TestFiltersUseAModelsOwnDensityOrRefuse(t *testing.T) {
	returns := []float64{0.01, -0.02, 0.005}
	for _, logDensity := range []float64{-2, math.NaN(), math.Inf(1)} {
		m := testenv.Must(model.New(func(float64) model.Definition {
			return model.Definition{Name: "widened", Dynamics: func(model.Values) model.Dynamics {
				return widened{model.LogVariance{Phi: 0.9, Sigma: 0.3, StartDeviation: 1, PeriodsPerYear: 252}, logDensity}
			}}
		}, model.TradingDays))
		for _, l := range []model.Likelihood{
			testenv.Must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{})), testenv.Must(particle.NewLikelihood(m, returns, particle.Settings{})),
		} {
			got := testenv.Must(l.Evaluate(t.Context(), [][]float64{{}}))[0]
			if logDensity == -2 && (got.Err != nil || !testenv.Near(got.LogLikelihood, -6, 1e-4)) || logDensity != -2 && got.Err == nil {
				t.Errorf("%T at a log density of %g: got %+v", l, logDensity, got)
			}
		}
	}
}

func TestColumnsThatWereNeverGivenAreRefused(t *testing.T) {
	m := define(measured{noise: 1})
	_, onGrid := dnfcore.NewLikelihood(m, crash(), dnfcore.Settings{})
	_, byParticles := particle.NewLikelihood(m, crash(), particle.Settings{})
	_, _, simulated := model.SimulateColumns(m.Example(), 5, rng.New(1))
	_, notANumber := m.WithColumns([][]float64{{1}, {math.NaN()}})
	if onGrid == nil || byParticles == nil || simulated == nil || notANumber == nil {
		t.Errorf("got %v; %v; %v; %v", onGrid, byParticles, simulated, notANumber)
	}
}
