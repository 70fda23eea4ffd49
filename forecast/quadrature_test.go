package forecast_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

// Simulated series cannot show a bias of one percent. Two days of logsv are a double integral, which can.
func TestStatesOfTwoDaysMatchQuadrature(t *testing.T) {
	const mu, phi, sigma = 0.2, 0.9, 0.4
	returns := []float64{0.008, -0.035}
	start := distuv.Normal{Mu: mu, Sigma: sigma / math.Sqrt(1-phi*phi)}
	returnAt := func(x float64) distuv.Normal { return distuv.Normal{Sigma: math.Exp(x/2) / 100} }
	volatility := func(x float64) float64 { return returnAt(x).Sigma * math.Sqrt(model.TradingDays) }

	// The weights are the joint density of the two states with none, one and both of the returns.
	var firsts, seconds, givenNone, givenOne, givenBoth []float64
	nodes := floats.Span(make([]float64, 160), -7, 7)
	for _, first := range nodes {
		for _, second := range nodes {
			firsts, seconds = append(firsts, first), append(seconds, second)
			prior := start.Prob(first) * distuv.Normal{Mu: mu + phi*(first-mu), Sigma: sigma}.Prob(second)
			withFirst := prior * returnAt(first).Prob(returns[0])
			givenNone = append(givenNone, prior)
			givenOne = append(givenOne, withFirst)
			givenBoth = append(givenBoth, withFirst*returnAt(second).Prob(returns[1]))
		}
	}
	mean := func(f func(float64) float64, states, weights []float64) float64 {
		values := make([]float64, len(states))
		for i, x := range states {
			values[i] = f(x)
		}
		return stat.Mean(values, weights)
	}
	below := func(y float64) func(float64) float64 {
		return func(x float64) float64 { return returnAt(x).CDF(y) }
	}

	p := forecast.Posterior{Model: testenv.Must(model.Lookup("logsv", model.TradingDays)), Returns: returns, Sets: [][]float64{{mu, phi, sigma}}}
	filtered, smoothed := testenv.Must(p.Filter(t.Context(), 0)), testenv.Must(p.Smooth(t.Context()))
	for _, c := range []struct {
		what      string
		got, want float64
	}{
		{"first filtered volatility", filtered[0].Volatility.Mean, mean(volatility, firsts, givenOne)},
		{"second filtered volatility", filtered[1].Volatility.Mean, mean(volatility, seconds, givenBoth)},
		{"first smoothed volatility", smoothed[0].Volatility.Mean, mean(volatility, firsts, givenBoth)},
		{"second smoothed volatility", smoothed[1].Volatility.Mean, mean(volatility, seconds, givenBoth)},
		{"first transform", filtered[0].Transform, mean(below(returns[0]), firsts, givenNone)},
		{"second transform", filtered[1].Transform, mean(below(returns[1]), seconds, givenOne)},
	} {
		if !testenv.Near(c.got, c.want, 1e-3*c.want) {
			t.Errorf("%s: got %v, want %v", c.what, c.got, c.want)
		}
	}
}

func TestPValuesOfUniformTransformsAverageAHalf(t *testing.T) {
	const replications, days = 400, 1000
	random, sums := rng.New(1), map[string]float64{}
	for range replications {
		transforms := make([]float64, days)
		for i := range transforms {
			transforms[i] = random.Float64()
		}
		for _, test := range calibration(t, transforms) {
			sums[test.Name] += test.PValue
		}
	}
	for name, sum := range sums {
		if mean := sum / replications; !testenv.Near(mean, 0.5, 4/math.Sqrt(12*replications)) {
			t.Errorf("%s: the p-values average %v", name, mean)
		}
	}
}
