package forecast_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// Even a narrow jump far from the centre, with poor guesses at both, is held, and is stored exactly.
func TestALawHoldsAnyMixtureOfTwoNormals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		calm := distuv.Normal{Sigma: math.Exp(rapid.Float64Range(-9, -2).Draw(t, "log sd"))}
		jump := distuv.Normal{Mu: calm.Sigma * rapid.Float64Range(-30, 30).Draw(t, "mean"), Sigma: calm.Sigma * rapid.Float64Range(1, 20).Draw(t, "sd")}
		share := rapid.Float64Range(0, 0.3).Draw(t, "share")
		cdf := func(y float64) float64 { return (1-share)*calm.CDF(y) + share*jump.CDF(y) }
		law := testenv.Must(forecast.Tabulate(cdf, calm.Sigma*rapid.Float64Range(-1, 1).Draw(t, "centre"), calm.Sigma*rapid.Float64Range(0.2, 5).Draw(t, "scale")))
		for _, p := range []float64{0.001, 0.01, 0.025, 0.05, 0.5, 0.95, 0.99} {
			y := law.Quantile(p)
			if !testenv.Near(cdf(y), p, 2e-3*min(p, 1-p)) || !testenv.Near(law.CDF(y), p, 1e-12) {
				t.Fatalf("the quantile at %v is %v, which has %v below it, and %v by the law", p, y, cdf(y), law.CDF(y))
			}
		}
		var read forecast.Law
		if err := read.UnmarshalBinary(testenv.Must(law.MarshalBinary())); err != nil || !reflect.DeepEqual(read, law) {
			t.Fatalf("the law was not read back: %v", err)
		}
	})
}

func TestALawThatIsNoNumberIsRefused(t *testing.T) {
	inTheTail := func(y float64) float64 { return distuv.UnitNormal.CDF(y) + 0*math.Sqrt(y+3) }
	for _, c := range []struct {
		cdf           func(float64) float64
		centre, scale float64
	}{{inTheTail, 0, 1}, {distuv.UnitNormal.CDF, math.NaN(), 1}, {distuv.UnitNormal.CDF, 0, math.NaN()}} {
		if _, err := forecast.Tabulate(c.cdf, c.centre, c.scale); !errors.Is(err, forecast.ErrNoLaw) {
			t.Errorf("got %v", err)
		}
	}
}

// ruleByHand is the feedback as the documentation writes it. It gives the model's score at a reported one.
func ruleByHand(transforms []float64) func(z float64) float64 {
	ps := []float64{0.01, 0.025, 0.05, 0.1, 0.9, 0.95, 0.975, 0.99}
	z, c := forecast.Scores(ps), forecast.Scores(ps)
	for _, u := range transforms[250:] {
		for i, p := range ps {
			if forecast.Score(u) < c[i] {
				c[i] -= 0.04
			}
			c[i] += 0.04 * p
		}
	}
	slices.Sort(c)
	z, c = slices.Insert(z, 4, 0), slices.Insert(c, 4, 0)
	return func(x float64) float64 {
		inside := min(max(x, z[0]), z[8])
		i := min(max(slices.IndexFunc(z, func(knot float64) bool { return knot >= inside }), 1), 8)
		return x - inside + c[i-1] + (c[i]-c[i-1])*(inside-z[i-1])/(z[i]-z[i-1])
	}
}

func TestAdjustedRisksAreThoseOfTheRule(t *testing.T) {
	// The market falls further than the model says, and rises less.
	random, transforms := rng.New(1), make([]float64, 900)
	for i := range transforms {
		transforms[i] = distuv.UnitNormal.CDF(random.NormFloat64() - 0.2*random.ExpFloat64())
	}
	model := distuv.StudentsT{Mu: 0.001, Sigma: 0.02, Nu: 3}
	law, rule := testenv.Must(forecast.Tabulate(model.CDF, 0, 0.02)), ruleByHand(transforms)
	adjustment := forecast.Adjustments(transforms)[len(transforms)]
	for _, side := range []forecast.Side{forecast.Long, forecast.Short} {
		for _, got := range law.Risks([]float64{0.8, 0.95, 0.96, 0.99, 0.995}, side, adjustment) {
			modelAt := func(tail float64) float64 { return distuv.UnitNormal.CDF(rule(-side.Sign() * forecast.Score(tail))) }
			lossAt := func(tail float64) float64 {
				return min(side.Loss(model.Quantile(modelAt(tail))), side.LargestLoss(got.ValueAtRisk))
			}
			// The midpoint rule in the root of the probability.
			const points = 4000
			tail, shortfall := 1-got.Level, 0.0
			for k := 0.5; k < points; k++ {
				shortfall += lossAt(tail*k*k/points/points) * 2 * k / points / points
			}
			own := side.Loss(model.Quantile(side.Tail(tail)))
			if !testenv.Near(got.ValueAtRisk/lossAt(tail), 1, 1e-4) || !testenv.Near(got.Shortfall/shortfall, 1, 2e-4) || !testenv.Near(got.ModelValueAtRisk/own, 1, 1e-4) {
				t.Errorf("%s: got %+v, want %v and %v, and %v of the model", side, got, lossAt(tail), shortfall, own)
			}
			if back := side.Tail(adjustment.Transform(modelAt(tail))); !testenv.Near(back, tail, 1e-9) {
				t.Errorf("%s: the loss at %v has a reported tail of %v", side, got.Level, back)
			}
		}
	}
}

func TestFeedbackKeepsTheRateOfAWrongModel(t *testing.T) {
	const days = 5000
	random, transforms := rng.New(2), make([]float64, forecast.FeedbackStart+days)
	for i := range transforms {
		transforms[i] = distuv.UnitNormal.CDF(1.25*random.NormFloat64() - 0.2)
	}
	adjustments := forecast.Adjustments(transforms)
	if adjustments[forecast.FeedbackStart] != (forecast.Adjustment{}) || adjustments[forecast.FeedbackStart+1] == (forecast.Adjustment{}) {
		t.Error("the feedback does not begin with the day after the 250th")
	}
	for _, p := range []float64{0.01, 0.05, 0.95, 0.99} {
		below := 0.0
		for i := forecast.FeedbackStart; i < len(transforms); i++ {
			if adjustments[i].Transform(transforms[i]) < p {
				below++
			}
		}
		// The count is off by the threshold's move over its step, but for days on which thresholds have crossed.
		if want := p*days - adjustments[len(transforms)].Shift(p)/0.04; !testenv.Near(below, want, 1) {
			t.Errorf("%v days fell below the quantile at %v, want %v", below, p, want)
		}
	}
}

// A right model's transforms are independent uniforms.
func TestTheAdjustmentOfARightModelAveragesZero(t *testing.T) {
	const series, days = 200, 2000
	ps := []float64{0.01, 0.025, 0.05, 0.95, 0.99}
	means := make([][]float64, len(ps))
	for seed := range uint64(series) {
		random, sums := rng.New(3, seed), make([]float64, len(ps))
		var feedback forecast.Feedback
		for range days {
			feedback.Add(random.Float64())
			for i, p := range ps {
				sums[i] += distuv.UnitNormal.CDF(forecast.Score(p)+feedback.Adjustment().Shift(p)) - p
			}
		}
		for i := range ps {
			means[i] = append(means[i], sums[i]/days)
		}
	}
	for i, p := range ps {
		// The rule holds the probability. Its thresholds start at no spread, which is worth a fifth of an exceedance in all.
		if mean, sd := stat.MeanStdDev(means[i], nil); !(math.Abs(mean) < 4*sd/math.Sqrt(series)+0.25/days) {
			t.Errorf("at %v the probability is moved by %v ± %v", p, mean, sd/math.Sqrt(series))
		}
	}
}
