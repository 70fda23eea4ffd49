package forecast_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

func everyModel() []string {
	return append(slices.Clone(reference.DiscreteModels()), "bates-sv", "bates-svj0", "bates-svj1", "bates-svj2")
}

func nextPeriod(t *testing.T, p forecast.Posterior, levels ...float64) forecast.Forecast {
	t.Helper()
	paths := int(21 / (1 - slices.Max(levels)))
	return testenv.Must(p.Forecast(t.Context(), forecast.Request{Periods: 1, Paths: paths, Levels: levels, Seed: 1}))
}

// constantVolatilities has a parameter set for each standard deviation of the
// return, under which the return is normal with mean zero.
func constantVolatilities(sds ...float64) forecast.Posterior {
	p := forecast.Posterior{Model: testenv.Must(model.Lookup("logsv", model.TradingDays)), Returns: []float64{0}}
	for _, sd := range sds {
		p.Sets = append(p.Sets, []float64{2 * math.Log(100*sd), 0, 1e-3})
	}
	return p
}

func TestOneDayRiskOfAMixtureOfNormals(t *testing.T) {
	for _, sds := range [][]float64{{0.01}, {0.01, 0.01, 0.01, 0.05}, {1e-5, 2e-5}, {0.002, 0.6}} {
		for _, risk := range nextPeriod(t, constantVolatilities(sds...), 0.5, 0.95, 0.999).Horizons[0].Risks {
			y, tail := math.Log1p(-risk.ValueAtRisk), 1-risk.Level
			var probability, kept float64
			for _, sd := range sds {
				probability += distuv.UnitNormal.CDF(y/sd) / float64(len(sds))
				kept += math.Exp(sd*sd/2) * distuv.UnitNormal.CDF(y/sd-sd) / float64(len(sds))
			}
			if shortfall := 1 - kept/probability; !(math.Abs(probability/tail-1) < 1e-4 && math.Abs(risk.Shortfall/shortfall-1) < 1e-4) {
				t.Errorf("sds %v: got %+v, which is exceeded with probability %v and has a shortfall of %v", sds, risk, probability, shortfall)
			}
		}
	}
}

// plainReturns draws sums of returns by the dynamics' own Step, which shares nothing with a forecast's paths.
func plainReturns(cases []forecast.Case, periods int) (sums []float64) {
	random := rng.New(5)
	for _, c := range cases {
		_, days := model.Split(c.Dynamics)
		for _, state := range c.States {
			sum, last := 0.0, 0.0
			for t := range periods {
				last = model.AdvanceOn(c.Dynamics, days.Ahead(t, last), &state, random).Return
				sum += last
			}
			sums = append(sums, sum)
		}
	}
	return sums
}

// opaque hides which model it is, as one of a user's own does.
type opaque struct{ model.General }

func withTerms(t *testing.T) map[string]forecast.Posterior {
	t.Helper()
	s := reference.Simulate("logsvlj", 40, 1)
	m := testenv.Must(s.Model.WithTerms(model.Terms{StudentT: true, Mean: model.AR1Mean}))
	values := make([]float64, len(m.Parameters()))
	for i, parameter := range m.Parameters() {
		if j, err := s.Model.Index(parameter.Name); err == nil {
			values[i] = s.Values[j]
		} else {
			values[i] = map[string]float64{"df": 6, "b0": 0.1, "ar": 0.3}[parameter.Name]
		}
	}
	core, _ := model.Split(testenv.Must(m.Dynamics(values)))
	own := testenv.Must(model.New(func(float64) model.Definition {
		return model.Definition{Name: "opaque", Parameters: s.Model.Parameters()[:3], Dynamics: func(model.Values) model.Dynamics { return opaque{core.(model.General)} }}
	}, model.TradingDays))
	return map[string]forecast.Posterior{
		"terms":  {Model: m, Returns: s.Returns, Sets: [][]float64{values}},
		"opaque": {Model: own, Returns: s.Returns, Sets: [][]float64{s.Values[:3]}},
	}
}

func TestRisksAgreeWithPlainSimulation(t *testing.T) {
	const paths = 60_000
	all := withTerms(t)
	for _, name := range everyModel() {
		all[name] = at(reference.Simulate(name, 40, 1))
	}
	for name, p := range all {
		other := slices.Clone(p.Sets[0])
		other[2] *= 1.3
		p.Sets = [][]float64{p.Sets[0], other}
		cases := testenv.Must(p.Cases(t.Context(), 1, paths/2))
		plain := map[int][]float64{1: plainReturns(cases, 1), 6: plainReturns(cases, 6)}
		for _, side := range []forecast.Side{forecast.Long, forecast.Short} {
			f := testenv.Must(p.Forecast(t.Context(), forecast.Request{Periods: 6, Paths: 2 * paths, Levels: []float64{0.9, 0.99}, Side: side, Seed: 1}))
			for periods, sums := range plain {
				for _, risk := range f.Horizons[periods-1].Risks {
					wantRiskOfSample(t, fmt.Sprint(name, " ", side, " ", periods), risk, side, sums)
				}
			}
		}
	}
}

// wantRiskOfSample allows four standard errors of the sample and of the risk together. That has at most those of a sample twice as large.
func wantRiskOfSample(t *testing.T, what string, risk forecast.Risk, side forecast.Side, sample []float64) {
	t.Helper()
	n, tail := float64(len(sample)), 1-risk.Level
	exceeded, excesses := 0.0, make([]float64, len(sample))
	for i, y := range sample {
		if excess := min(side.Loss(y), side.LargestLoss(risk.ValueAtRisk)) - risk.ValueAtRisk; excess > 0 {
			exceeded, excesses[i] = exceeded+1, excess/tail
		}
	}
	mean, sd := stat.MeanStdDev(excesses, nil)
	errorOfShortfall := sd * math.Sqrt(1.5/n)
	errorOfCount := math.Sqrt(1.5 * n * tail)
	if !testenv.Near(exceeded, n*tail, 4*errorOfCount) || !testenv.Near(risk.ValueAtRisk+mean, risk.Shortfall, 4*errorOfShortfall) {
		t.Errorf("%s: %+v is exceeded %v times of %v, and the shortfall is %v ± %v", what, risk, exceeded, n*tail, risk.ValueAtRisk+mean, errorOfShortfall)
	}
}

func TestEveryHorizonOfANormalWalkHasThreeDigits(t *testing.T) {
	const sd, level = 0.02, 0.99
	f := testenv.Must(constantVolatilities(sd).Forecast(t.Context(), forecast.Request{Periods: 4, Levels: []float64{level}, Side: forecast.Short}))
	for i, h := range f.Horizons {
		deviation, z := sd*math.Sqrt(float64(i+1)), forecast.Score(level)
		valueAtRisk, shortfall := math.Expm1(deviation*z), math.Exp(deviation*deviation/2)*distuv.UnitNormal.CDF(deviation-z)/(1-level)-1
		if got := h.Risks[0]; !testenv.Near(got.ValueAtRisk/valueAtRisk, 1, 1e-4) || !testenv.Near(got.Shortfall/shortfall, 1, 1e-4) || !testenv.Near(h.Return.SD/deviation, 1, 1e-4) {
			t.Errorf("after %d: got %+v and %+v, want %v and %v", i+1, got, h.Return, valueAtRisk, shortfall)
		}
	}
}

func TestThreeDigitsHoldOverSeedsAndWhateverFollows(t *testing.T) {
	p := at(reference.Simulate("svcj", 30, 1))
	ahead := func(periods int, seed uint64) []forecast.Horizon {
		return testenv.Must(p.Forecast(t.Context(), forecast.Request{Periods: periods, Levels: []float64{0.99}, Seed: seed})).Horizons
	}
	first, second := ahead(3, 1), ahead(3, 2)
	for i := range first {
		// These are between 1% and 10%, so the third digit's unit is 1e-4. That is to be two standard errors, and four are allowed of a difference.
		if a, b := first[i].Risks[0], second[i].Risks[0]; !(a.Error < 5e-5 && a.ShortfallError < 5e-5) || !testenv.Near(a.ValueAtRisk, b.ValueAtRisk, 2e-4*math.Sqrt2) {
			t.Errorf("after %d: got %+v and %+v", i+1, a, b)
		}
	}
	if !reflect.DeepEqual(ahead(2, 1), first[:2]) {
		t.Error("a horizon depends on how many follow it")
	}
}

func TestFirstVolatilityDoesNotSnapToANode(t *testing.T) {
	p := at(reference.Simulate("sv", 60, 1))
	median := func(accuracy float64) posterior.Marginal {
		p.Grid.Accuracy = accuracy
		return nextPeriod(t, p, 0.9).Horizons[0].Volatility
	}
	// Nodes are some tenths of an sd apart.
	for _, accuracy := range []float64{1, 1.2, 1.4} {
		if got, want := median(accuracy), median(16); !(math.Abs(got.Median-want.Median) <= 0.025*want.SD) {
			t.Errorf("at accuracy %g: got %+v, want %+v", accuracy, got, want)
		}
	}
}

// predictiveDensity is that of the next return, by the filter's own step.
func predictiveDensity(d model.Dynamics, returns []float64) func(y float64) float64 {
	if _, ok := d.(model.Discrete); ok {
		f := testenv.Must(dnfcore.NewFilter(d, dnfcore.Settings{Accuracy: 2}))
		testenv.Must(0, f.Run(returns))
		return func(y float64) float64 {
			return math.Exp(testenv.Must(f.Clone().Step(append(slices.Clone(returns), y))))
		}
	}
	f := testenv.Must(charfn.NewFilter(d))
	for _, y := range returns {
		testenv.Must(f.Step(y))
	}
	return func(y float64) float64 { return math.Exp(testenv.Must(f.Clone().Step(y))) }
}

// The likelihood shares neither the CDF nor the put with the forecast, and
// checks them more finely than a simulation can.
func TestOneDayRiskIsThatOfTheLikelihood(t *testing.T) {
	const tail, tolerance, farthest = 0.01, 1e-3, 0.8
	for _, name := range everyModel() {
		s := reference.Simulate(name, 20, 2)
		risk := nextPeriod(t, at(s), 1-tail).Horizons[0].Risks[0]
		density := predictiveDensity(testenv.Must(s.Model.Dynamics(s.Values)), s.Returns)
		// In the log of the loss, so that the nodes crowd where the density is high.
		logs, weights := make([]float64, 32), make([]float64, 32)
		quad.Legendre{}.FixedLocations(logs, weights, math.Log(-math.Log1p(-risk.ValueAtRisk)), math.Log(farthest))
		var probability, loss float64
		for i := range logs {
			y := -math.Exp(logs[i])
			mass := weights[i] * -y * density(y)
			probability += mass
			loss -= mass * math.Expm1(y)
		}
		if !(math.Abs(probability/tail-1) < tolerance && math.Abs(loss/tail/risk.Shortfall-1) < tolerance) {
			t.Errorf("%s: got %+v, which is exceeded with probability %v and has a shortfall of %v", name, risk, probability, loss/tail)
		}
	}
}

func TestOneDayRiskIgnoresSeedPathsAndThreads(t *testing.T) {
	p := at(reference.Simulate("svcj", 30, 1))
	request := forecast.Request{Periods: 2, Paths: 2000, Levels: []float64{0.99}, Seed: 1}
	want := testenv.Must(p.Forecast(t.Context(), request)).Horizons
	request.Paths, request.Seed, p.Grid.Threads = 3000, 2, 3
	got := testenv.Must(p.Forecast(t.Context(), request)).Horizons
	if !reflect.DeepEqual(got[0].Risks, want[0].Risks) || got[0].Risks[0].Error != 0 || reflect.DeepEqual(got[1].Risks, want[1].Risks) {
		t.Errorf("got %+v and %+v: only the second day's risks should differ", got, want)
	}
}

// checkScatter compares stated standard errors with the scatter of the values.
func checkScatter(t *testing.T, name string, values, errs []float64) {
	t.Helper()
	ratio := stat.Mean(errs, nil) / stat.StdDev(values, nil)
	if !(math.Abs(ratio-1) < 4/math.Sqrt(2*float64(len(values)))) {
		t.Errorf("%s: the error is %.2f times the scatter", name, ratio)
	}
}

func TestDrawErrorIsTheScatterOverPosteriorSamples(t *testing.T) {
	var risks, riskErrors, shortfalls, shortfallErrors []float64
	for seed := range uint64(100) {
		// A chain that rejects three proposals in four.
		random, sds := rng.New(seed), make([]float64, 200)
		for i := range sds {
			sds[i] = 0.01 * math.Exp(0.1*random.NormFloat64())
			if i > 0 && random.Float64() < 0.75 {
				sds[i] = sds[i-1]
			}
		}
		f := nextPeriod(t, constantVolatilities(sds...), 0.95)
		risks, riskErrors = append(risks, f.Horizons[0].Risks[0].ValueAtRisk), append(riskErrors, f.DrawErrors[0].ValueAtRisk)
		shortfalls, shortfallErrors = append(shortfalls, f.Horizons[0].Risks[0].Shortfall), append(shortfallErrors, f.DrawErrors[0].Shortfall)
	}
	checkScatter(t, "value at risk", risks, riskErrors)
	checkScatter(t, "shortfall", shortfalls, shortfallErrors)
}

func TestSimulationErrorsAreTheScatterOverSeeds(t *testing.T) {
	p := at(reference.Simulate("sv", 20, 1))
	names := []string{"value at risk", "return's q975", "volatility's median", "shortfall"}
	values, errs := make([][]float64, len(names)), make([][]float64, len(names))
	for seed := range uint64(100) {
		h := testenv.Must(p.Forecast(t.Context(), forecast.Request{Periods: 3, Paths: 2000, Levels: []float64{0.95}, Seed: seed})).Horizons
		for i, pair := range [][2]float64{
			{h[2].Risks[0].ValueAtRisk, h[2].Risks[0].Error}, {h[2].Return.Q975, h[2].ReturnError.Q975},
			{h[2].Volatility.Median, h[2].VolatilityError.Median}, {h[2].Risks[0].Shortfall, h[2].Risks[0].ShortfallError},
		} {
			values[i], errs[i] = append(values[i], pair[0]), append(errs[i], pair[1])
		}
	}
	for i, name := range names {
		checkScatter(t, name, values[i], errs[i])
	}
}

func TestForecastCountsUnresolvedSets(t *testing.T) {
	p := at(reference.Simulate("sv", 20, 1))
	want := nextPeriod(t, p, 0.99).Horizons[0].Risks[0]
	good, bad := p.Sets[:1], [][]float64{{0, 1, 1e-12, 1e-8, 0}}
	p.Sets = slices.Concat(slices.Repeat(good, 9), bad, bad, slices.Repeat(good, 9))
	var heard error
	p.LeftOut = func(err error) { heard = err }
	f := nextPeriod(t, p, 0.99)
	if f.Used != 18 || f.LeftOut != 2 || !errors.Is(heard, model.ErrUnresolved) || !strings.Contains(heard.Error(), "2 of 20") {
		t.Errorf("used %d and left out %d, and heard %v", f.Used, f.LeftOut, heard)
	}
	if got := f.Horizons[0].Risks[0]; !(math.Abs(got.Shortfall/want.Shortfall-1) < 1e-6) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, p.Sets = range [][][]float64{bad, slices.Concat(good, bad, bad)} {
		if _, err := p.Forecast(t.Context(), forecast.Request{Periods: 1, Paths: 2000, Levels: []float64{0.99}}); !errors.Is(err, model.ErrUnresolved) {
			t.Errorf("with %d sets: got %v", len(p.Sets), err)
		}
	}
}

// broken draws returns that are no numbers from its second day on.
type broken struct{ model.General }

func (d broken) Step(random *rand.Rand, state *model.State, day model.Day) model.Period {
	p := d.General.Step(random, state, day)
	if day.Index > 40 {
		p.Return = math.NaN()
	}
	return p
}

func TestAPathThatIsNotANumberIsRefused(t *testing.T) {
	p := withTerms(t)["opaque"]
	sound := testenv.Must(p.Model.Dynamics(p.Sets[0])).(model.General)
	p.Model = testenv.Must(model.New(func(float64) model.Definition {
		return model.Definition{Name: "broken", Parameters: p.Model.Parameters(), Dynamics: func(model.Values) model.Dynamics { return broken{sound} }}
	}, model.TradingDays))
	if _, err := p.Forecast(t.Context(), forecast.Request{Periods: 3, Paths: 2000, Levels: []float64{0.99}}); err == nil || !strings.Contains(err.Error(), "not a number in period 2") {
		t.Errorf("got %v", err)
	}
}
