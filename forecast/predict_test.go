package forecast_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

func TestRiskOfANormalWalk(t *testing.T) {
	cases := []forecast.Case{{Dynamics: model.LogVariance{PeriodsPerYear: 252}, States: make([]model.State, 100_000)}}
	risk := testenv.Must(forecast.Predict(t.Context(), cases, 4, []float64{0.99}, 1, 0))[3].Risks[0]
	const sd = 0.02
	z := distuv.UnitNormal.Quantile(0.01)
	wantRisk, wantShortfall := -math.Expm1(sd*z), 1-math.Exp(sd*sd/2)*distuv.UnitNormal.CDF(z-sd)/0.01
	wantError := math.Sqrt(0.01*0.99/1e5) * sd / distuv.UnitNormal.Prob(z)
	if !(math.Abs(risk.ValueAtRisk-wantRisk) < 4*wantError && math.Abs(risk.Shortfall-wantShortfall) < 5*wantError && math.Abs(risk.Error/wantError-1) < 0.5) {
		t.Errorf("got %+v, want %v ± %v and %v", risk, wantRisk, wantError, wantShortfall)
	}
}

func TestShortfallErrorIsTheScatterOverSeeds(t *testing.T) {
	const seeds = 200
	cases := []forecast.Case{{Dynamics: model.LogVariance{PeriodsPerYear: 252}, States: make([]model.State, 2000)}}
	var shortfalls, errs []float64
	for seed := range uint64(seeds) {
		risk := testenv.Must(forecast.Predict(t.Context(), cases, 1, []float64{0.95}, seed, 1))[0].Risks[0]
		shortfalls, errs = append(shortfalls, risk.Shortfall), append(errs, risk.ShortfallError)
	}
	if ratio := stat.Mean(errs, nil) / stat.StdDev(shortfalls, nil); !(math.Abs(ratio-1) <= 4/math.Sqrt(2*seeds)) {
		t.Errorf("the error is %.2f times the scatter", ratio)
	}
}

func TestFirstVolatilityDoesNotSnapToANode(t *testing.T) {
	s := reference.Simulate("sv", 60, 1)
	median := func(accuracy float64) posterior.Marginal {
		p := forecast.Posterior{Model: s.Model, Returns: s.Returns, Sets: [][]float64{s.Values}, Grid: dnfcore.Settings{Accuracy: accuracy}}
		return testenv.Must(forecast.Predict(t.Context(), testenv.Must(p.Cases(t.Context(), 1, 100_000)), 1, nil, 1, 0))[0].Volatility
	}
	// Nodes are some tenths of an sd apart, and the error of a median is 0.004 sd.
	for _, accuracy := range []float64{1, 1.2, 1.4} {
		if got, want := median(accuracy), median(16); !(math.Abs(got.Median-want.Median) <= 0.025*want.SD) {
			t.Errorf("at accuracy %g: got %+v, want %+v", accuracy, got, want)
		}
	}
}

func TestOneDayRiskIsTheFiltersQuantile(t *testing.T) {
	const paths = 100_000
	for _, name := range reference.DiscreteModels() {
		s := reference.Simulate(name, 60, 1)
		p := forecast.Posterior{Model: s.Model, Returns: s.Returns, Sets: [][]float64{s.Values}}
		cases := testenv.Must(p.Cases(t.Context(), 1, paths))
		risk := testenv.Must(forecast.Predict(t.Context(), cases, 1, []float64{0.99}, 1, 0))[0].Risks[0]
		f := testenv.Must(dnfcore.NewFilter(cases[0].Dynamics, dnfcore.Settings{}))
		if err := f.Run(s.Returns); err != nil {
			t.Fatal(err)
		}
		if got := f.CDF(math.Log1p(-risk.ValueAtRisk)); !(math.Abs(got-0.01) < 4*math.Sqrt(0.01/paths)) {
			t.Errorf("%s: the value at risk is exceeded with probability %v", name, got)
		}
	}
}

func TestBacktestSeesTooManyAndClusteredExceedances(t *testing.T) {
	transforms := slices.Repeat([]float64{0.5}, 250)
	copy(transforms[100:], slices.Repeat([]float64{0.001}, 8))
	b := forecast.BacktestOf(transforms, 0.99)
	want := 2 * (8*math.Log(0.032/0.01) + 242*math.Log(0.968/0.99))
	if b.Exceedances != 8 || !(math.Abs(b.Tests[0].Statistic-want) <= 1e-9) || !(b.Tests[1].PValue < 1e-6) {
		t.Errorf("got %+v, want 8 clustered exceedances and a first statistic of %v", b, want)
	}
}

func TestBacktestPassesNothingThatItCannotJudge(t *testing.T) {
	for _, b := range []forecast.Backtest{
		forecast.BacktestOf(nil, 0.99), forecast.BacktestOf([]float64{0.5, math.NaN()}, 0.99), forecast.BacktestOf([]float64{0.5, 0.2}, 99),
	} {
		if slices.ContainsFunc(b.Tests, func(test forecast.Test) bool { return !math.IsNaN(test.PValue) }) {
			t.Errorf("got %+v", b)
		}
	}
}

func TestPosteriorRefusesDaysAndSetsThatItLacks(t *testing.T) {
	for _, name := range []string{"sv", "bates-sv"} {
		p := at(reference.Simulate(name, 5, 1))
		for _, first := range []int{-1, 6} {
			if _, err := p.Filter(t.Context(), first); err == nil || !strings.Contains(err.Error(), "outside the series") {
				t.Errorf("%s from day %d: got %v", name, first, err)
			}
		}
		p.Sets = nil
		if _, err := p.Cases(t.Context(), 1, 1); err == nil || !strings.HasPrefix(err.Error(), "there are no parameter sets") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestUnresolvedSetsAreCounted(t *testing.T) {
	p := at(reference.Simulate("sv", 20, 1))
	p.Sets = append(slices.Repeat(p.Sets[:1], 19), []float64{0, 1, 1e-12, 1e-8, 0})
	var leftOut error
	p.LeftOut = func(err error) { leftOut = err }
	cases := testenv.Must(p.Cases(t.Context(), 1, 1))
	if len(cases) != 19 || !errors.Is(leftOut, model.ErrUnresolved) || !strings.Contains(leftOut.Error(), "1 of 20") {
		t.Errorf("got %d cases, and heard %v", len(cases), leftOut)
	}
}
