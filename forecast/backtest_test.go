package forecast_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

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

func TestPValuesAreThoseOfCountingEveryOutcome(t *testing.T) {
	const days, level = 10, 0.8
	var all []forecast.Backtest
	var chances []float64
	for pattern := range uint(1 << days) {
		transforms := make([]float64, days)
		for day := range transforms {
			transforms[day] = float64(1 - pattern>>day&1)
		}
		hits := float64(bits.OnesCount(pattern))
		all, chances = append(all, forecast.BacktestOf(transforms, level)), append(chances, math.Pow(1-level, hits)*math.Pow(level, days-hits))
	}
	for _, b := range all {
		for k, test := range b.Tests {
			var atLeast, total float64
			for i, other := range all {
				if isIndependence := k == 1; isIndependence && other.Exceedances != b.Exceedances {
					continue
				}
				total += chances[i]
				if other.Tests[k].Statistic > test.Statistic-1e-9 {
					atLeast += chances[i]
				}
			}
			if !testenv.Near(test.PValue, atLeast/total, 1e-9) {
				t.Fatalf("%+v: want a p-value of %v for %s", b, atLeast/total, test.Name)
			}
		}
	}
}
