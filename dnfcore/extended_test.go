package dnfcore

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// A termCase is a model with terms, at values in the order of its parameters.
type termCase struct {
	name, model string
	terms       model.Terms
	values      []float64
}

var termCases = []termCase{
	{"t", "logsv", model.Terms{StudentT: true}, []float64{-0.3, 0.97, 0.2, 8}},
	{"t-leverage", "logsvl", model.Terms{StudentT: true, Mean: model.AR1Mean}, []float64{-0.3, 0.97, 0.2, -0.7, 12, 0.05, 0.1}},
	{"df3-strong-leverage", "logsvl", model.Terms{StudentT: true}, []float64{0, 0.95, 0.35, -0.95, 3}},
	{"t-jumps", "logsvlj", model.Terms{StudentT: true}, []float64{0, 0.95, 0.25, -0.6, 0.05, -2, 3, 5}},
	{"t-jumps-no-leverage", "logsvj", model.Terms{StudentT: true}, []float64{0, 0.95, 0.25, 0.05, -2, 3, 5}},
	{"t-leverage-realized", "logsvl", model.Terms{StudentT: true, Mean: model.ConstantMean, Realized: "rv"}, []float64{-0.3, 0.97, 0.22, -0.7, 20, 0.05, -1, 0.5, 0.3}},
	{"sharp-realized", "logsvl", model.Terms{StudentT: true, Realized: "rv"}, []float64{0, 0.95, 0.3, -0.9, 3, -0.5, 0.05, 0.1}},
	{"regressors", "logsv", model.Terms{StudentT: true, Regressors: []string{"x"}, VarianceRegressors: []string{"x"}, Realized: "rv"}, []float64{0, 0.9, 0.3, 6, 0.5, 0.8, -0.5, 0.3, 0}},
	{"regressors-jumps", "logsvlj", model.Terms{VarianceRegressors: []string{"x"}}, []float64{0, 0.95, 0.25, -0.6, 0.05, -2, 3, 0.8}},
	{"extreme-leverage", "logsvl", model.Terms{StudentT: true}, []float64{0, 0.9, 0.8, -0.97, 4}},
	{"square-root", "svyj", model.Terms{Mean: model.AR1Mean, Regressors: []string{"x"}}, []float64{0.05, 5, 0.04, 0.4, -0.6, 5, -0.02, 0.02, 0.2, 0.5}},
}

// simulate returns the case's model on a series of its own, in which every seventh realized variance is missing.
func (c termCase) simulate(days int) (*model.Model, []float64) {
	m, random := testenv.Must(testenv.Must(model.Lookup(c.model, model.TradingDays)).WithTerms(c.terms)), rng.New(7)
	var columns [][]float64
	for _, column := range m.Columns() {
		values := slices.Repeat([]float64{math.NaN()}, days)
		for t := 0; t < days && !column.Observed; t++ {
			values[t] = random.NormFloat64()
		}
		columns = append(columns, values)
	}
	path, columns, err := model.SimulateColumns(testenv.Must(testenv.Must(m.WithColumns(columns)).Dynamics(c.values)), days, random)
	testenv.Must(0, err)
	returns := make([]float64, days)
	for t := range returns {
		returns[t] = path[t].Return
		if c.terms.Realized != "" && t%7 == 3 {
			columns[len(columns)-1][t] = math.NaN()
		}
	}
	return testenv.Must(m.WithColumns(columns)), returns
}

func TestGridAndParticlesAgreeOnEveryTerm(t *testing.T) {
	const days, replications = 60, 8
	for _, c := range termCases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m, returns := c.simulate(days)
			got := testenv.Must(testenv.Must(NewLikelihood(m, returns, Settings{})).At(c.values))
			estimates := make([]float64, replications)
			for i := range estimates {
				l := testenv.Must(particle.NewLikelihood(m, returns, particle.Settings{Method: particle.Adapted, Particles: 2500, Seed: uint64(i)}))
				estimates[i] = floats.Sum(testenv.Must(l.Daily(t.Context(), c.values)))
			}
			mean, variance := stat.MeanVariance(estimates, nil)
			want, standardError := mean+variance/2, math.Sqrt(variance/replications)
			if !(standardError < 0.25) || !testenv.Near(got, want, 5*standardError) {
				t.Errorf("got %.3f, want %.3f ± %.3f", got, want, standardError)
			}
		})
	}
}

// slowly hides the type of extended dynamics, so that they take the general path,
// which integrates over τ by another rule. It gives them their days itself.
type slowly struct {
	model.General
	days    model.Days
	returns []float64
}

func (s slowly) LogDensity(level float64, day model.Day) float64 {
	return s.General.LogDensity(level, s.days.At(s.returns, day.Index))
}

func (s slowly) Next(law []model.Component, level float64, day model.Day) []model.Component {
	return s.General.Next(law, level, s.days.At(s.returns, day.Index))
}

func (s slowly) VolatilityOn(level float64, day model.Day) float64 {
	return model.VolatilityOn(s.General, level, s.days.At(s.returns, day.Index))
}

func (slowly) Step(*rand.Rand, *model.State, model.Day) model.Period { panic("not simulated") }

func TestTheFastPathOfTermsIsTheirGeneralLaw(t *testing.T) {
	for _, c := range termCases {
		if !strings.HasPrefix(c.model, "log") {
			continue
		}
		m, returns := c.simulate(250)
		if c.terms.Realized == "" {
			returns[100] = -0.2
		}
		d := testenv.Must(m.Dynamics(c.values))
		core, days := model.Split(d)
		general, _ := core.(model.General)
		slow := slowly{general, days, returns}
		fast, exact := testenv.Must(NewFilter(d, Settings{})), testenv.Must(NewFilter(slow, Settings{Accuracy: 3}))
		testenv.Must(0, fast.Run(returns))
		testenv.Must(0, exact.Run(returns))
		if !testenv.Near(fast.LogLikelihood(), exact.LogLikelihood(), 0.01) {
			t.Errorf("%s: got %.4f, want %.4f", c.name, fast.LogLikelihood(), exact.LogLikelihood())
		}
		got, want := testenv.Must(Smooth(d, returns[:120], Settings{})), testenv.Must(Smooth(slow, returns[:120], Settings{}))
		for day := range 120 {
			g, w := got[day], want[day]
			ratio := stat.Mean(g.Volatilities, g.Probabilities) / stat.Mean(w.Volatilities, w.Probabilities)
			if !testenv.Near(ratio, 1, 5e-3) || !testenv.Near(g.JumpProbability, w.JumpProbability, 2e-3) || !testenv.Near(g.ReturnJump, w.ReturnJump, 2e-4) {
				t.Fatalf("%s on day %d: the volatilities have the ratio %.4f, and the jumps are %.4f of %.4f and %.4f of %.4f",
					c.name, day, ratio, g.JumpProbability, g.ReturnJump, w.JumpProbability, w.ReturnJump)
			}
		}
	}
}

func BenchmarkTerms(b *testing.B) {
	for _, c := range append(termCases, termCase{"none", "logsv", model.Terms{}, []float64{-0.3, 0.97, 0.2}}) {
		m, returns := c.simulate(1260)
		l := testenv.Must(NewLikelihood(m, returns, Settings{Unchecked: true}))
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(l.At(c.values))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(returns)), "ns/day")
		})
	}
}
