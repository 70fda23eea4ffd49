package scoring

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

const sd = 0.01

// normalForecasts forecasts every return as normal with mean 0 and deviation sd.
func normalForecasts(returns []float64) []Day {
	law := distuv.Normal{Sigma: sd}
	var risks []forecast.Risk
	for _, level := range Levels() {
		q := law.Quantile(1 - level)
		risks = append(risks, forecast.Risk{Level: level, ValueAtRisk: forecast.Long.Loss(q), Shortfall: 1 - math.Exp(sd*sd/2)*law.CDF(q-sd*sd)/(1-level)})
	}
	days := make([]Day, len(returns))
	for t, y := range returns {
		days[t] = Day{Loss: forecast.Long.Loss(y), Tail: law.CDF(y), Risks: risks}
	}
	return days
}

func normals(n int, scale float64, random *rand.Rand) []float64 {
	values := make([]float64, n)
	for t := range values {
		values[t] = scale * random.NormFloat64()
	}
	return values
}

// rejections are the shares of seeded trials in which each p-value is below 5%.
func rejections(t *testing.T, trials int, pValues func(*rand.Rand) []float64) (shares []float64) {
	t.Helper()
	for trial := range trials {
		for i, p := range pValues(rng.New(1, uint64(trial))) {
			if !(p >= 0 && p <= 1) {
				t.Fatalf("trial %d has a p-value of %v", trial, p)
			}
			if trial == 0 {
				shares = append(shares, 0)
			}
			if p < 0.05 {
				shares[i] += 1 / float64(trials)
			}
		}
	}
	t.Log(shares)
	return shares
}

const trials = 2000

// tolerance is three Monte Carlo errors of a share of 5%.
var tolerance = 3 * math.Sqrt(0.05*0.95/trials)

// The places of the p-values of riskTests.
const (
	kupiec95 = iota
	christoffersen95
	kupiec99
	christoffersen99
	shortfall
)

func riskTests(returns []float64) []float64 {
	tails := Tails(normalForecasts(returns))
	at95, at99 := forecast.BacktestOf(tails, 0.95).Tests, forecast.BacktestOf(tails, 0.99).Tests
	return []float64{at95[0].PValue, at95[1].PValue, at99[0].PValue, at99[1].PValue, shortfallOf(tails).PValue}
}

func TestRiskTestsRejectARightModelAtTheirNominalRate(t *testing.T) {
	shares := rejections(t, trials, func(random *rand.Rand) []float64 { return riskTests(normals(4000, sd, random)) })
	for _, test := range []int{kupiec95, christoffersen95, kupiec99, shortfall} {
		if !testenv.Near(shares[test], 0.05, tolerance) {
			t.Errorf("test %d rejects %v", test, shares[test])
		}
	}
	// Two exceedances in a row are so rare at 99% that this test rejects less often than it may.
	if !(shares[christoffersen99] > 0 && shares[christoffersen99] < 0.05) {
		t.Errorf("Christoffersen's test at 99%% rejects %v", shares[christoffersen99])
	}
	// The shortfall's p-value is exact, so one year is enough for it.
	shares = rejections(t, trials, func(random *rand.Rand) []float64 { return riskTests(normals(250, sd, random)) })
	if !testenv.Near(shares[shortfall], 0.05, tolerance) {
		t.Errorf("on 250 days the shortfall's test rejects %v", shares[shortfall])
	}
}

func TestRiskTestsRejectWrongModels(t *testing.T) {
	const days, enough = 1000, 0.8
	for _, scale := range []float64{0.75, 1.25} {
		shares := rejections(t, 100, func(random *rand.Rand) []float64 { return riskTests(normals(days, scale*sd, random)) })
		if !(shares[kupiec95] > enough && shares[kupiec99] > enough && shares[shortfall] > enough) {
			t.Errorf("with %v times the volatility the tests reject %v", scale, shares)
		}
	}
	clustered := rejections(t, 100, func(random *rand.Rand) []float64 {
		returns := normals(days, sd, random)
		for t := 1; t < days; t++ {
			returns[t] = 0.6*returns[t-1] + 0.8*returns[t]
		}
		return riskTests(returns)
	})
	if !(clustered[christoffersen95] > enough) {
		t.Errorf("with clustered losses the tests reject %v", clustered)
	}
	// As many exceedances as forecast, but deeper ones.
	deeper := rejections(t, 100, func(random *rand.Rand) []float64 {
		returns := normals(days, sd, random)
		for t, y := range returns {
			if y < -1.96*sd {
				returns[t] *= 1.5
			}
		}
		return riskTests(returns)
	})
	if !(deeper[shortfall] > enough && deeper[kupiec95] < 0.15) {
		t.Errorf("with deeper losses the tests reject %v", deeper)
	}
}

func TestUniformSumTailsAgreeWithTheClosedForm(t *testing.T) {
	count := distuv.Binomial{N: 12, P: 0.3}
	for _, x := range []float64{0.2, 1, 2.7, 6.1} {
		want := count.Prob(0)
		for k := 1.0; k <= count.N; k++ {
			for j := 0.0; j <= min(x, k); j++ {
				want += count.Prob(k) * math.Pow(-1, j) * math.Pow(x-j, k) / math.Gamma(j+1) / math.Gamma(k-j+1)
			}
		}
		if atMost, atLeast := uniformSumTails(count, x); !testenv.Near(atMost, want, 1e-10) || !testenv.Near(atLeast, 1-want, 1e-10) {
			t.Errorf("at %v the tails are %v and %v, want %v and the rest", x, atMost, atLeast, want)
		}
	}
}

func TestShortfallComparesLossesWithTheirForecast(t *testing.T) {
	returns := []float64{0.01, math.Log(0.97), 0, math.Log(0.95)}
	days := normalForecasts(returns)
	if loss, shortfall := MeanShortfalls(days); !testenv.Near(loss, 0.04, 1e-12) || !testenv.Near(shortfall, days[0].RiskAt(ShortfallLevel).Shortfall, 1e-12) {
		t.Errorf("got %v and %v", loss, shortfall)
	}
	calm := normalForecasts(make([]float64, 200))
	loss, _ := MeanShortfalls(calm)
	if s := shortfallOf(Tails(calm)); !math.IsNaN(loss) || s.Ratio != 0 || !testenv.Near(s.PValue, 2*math.Pow(0.975, 200), 1e-12) {
		t.Errorf("with no exceedance: %+v", s)
	}
}

// gains follow one another with a correlation, and have variance 1.
func gains(n int, mean, correlation float64, random *rand.Rand) []float64 {
	values, x := make([]float64, n), random.NormFloat64()
	for t := range values {
		x = correlation*x + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
		values[t] = mean + x
	}
	return values
}

func TestDieboldMarianoHasItsSizeAndPower(t *testing.T) {
	cases := []struct {
		days        int
		correlation float64
	}{{LeastDays, 0}, {250, 0}, {250, 0.3}, {2000, 0.5}}
	for _, c := range cases {
		share := rejections(t, trials, func(random *rand.Rand) []float64 {
			return []float64{DifferenceOf(gains(c.days, 0, c.correlation, random)).PValue}
		})[0]
		if !testenv.Near(share, 0.05, tolerance) {
			t.Errorf("%+v: equally good forecasts are told apart in %v of the trials", c, share)
		}
	}
	// The mean is four standard errors, which a test with a known variance finds in 98% of the trials.
	power := rejections(t, 200, func(random *rand.Rand) []float64 { return []float64{DifferenceOf(gains(400, 0.2, 0, random)).PValue} })[0]
	if !(power > 0.9) {
		t.Errorf("the power is %v", power)
	}
}

func TestDifferencesThatCannotBeTested(t *testing.T) {
	if d := DifferenceOf(slices.Repeat([]float64{1}, LeastDays-1)); d.Sum != LeastDays-1 || !math.IsNaN(d.PValue) {
		t.Errorf("too few days: %+v", d)
	}
	if d := DifferenceOf(make([]float64, 100)); d != (Difference{PValue: 1}) {
		t.Errorf("the same forecasts: %+v", d)
	}
}

func TestTheBaselRules(t *testing.T) {
	// Each series begins with its exceedances, so that those of a longer one drop out.
	cases := []struct {
		days, at99, at975 int
		want              Basel
	}{
		{250, 4, 0, Basel{250, 4, 4, Green, Passed}}, {250, 5, 0, Basel{250, 5, 5, Yellow, Passed}}, {250, 9, 0, Basel{250, 9, 9, Yellow, Passed}},
		{250, 10, 0, Basel{250, 10, 10, Red, Passed}}, {250, 12, 18, Basel{250, 12, 30, Red, Passed}}, {250, 13, 0, Basel{250, 13, 13, Red, Failed}},
		{250, 0, 31, Basel{250, 0, 31, Green, Failed}}, {260, 12, 0, Basel{250, 2, 2, Green, Passed}},
		{249, 1, 0, Basel{249, 1, 1, "", ""}}, {100, 13, 0, Basel{100, 13, 13, "", Failed}},
	}
	for _, c := range cases {
		tails := slices.Concat(slices.Repeat([]float64{0.005}, c.at99), slices.Repeat([]float64{0.02}, c.at975), slices.Repeat([]float64{0.03}, c.days-c.at99-c.at975))
		if got := baselOf(tails, true); got != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestARightModelSeldomFails(t *testing.T) {
	for _, days := range []int{250, 2000} {
		share := rejections(t, 500, func(random *rand.Rand) []float64 {
			if RecordOf(Tails(normalForecasts(normals(days, sd, random))), true).Passes() {
				return []float64{1}
			}
			return []float64{0}
		})[0]
		// Bonferroni's bound on the seven tests that are not made of others.
		if !(share > 0 && share < 7*RejectBelow) {
			t.Errorf("on %d days %v of right models fail", days, share)
		}
	}
}

func TestQuantileLossIsThatOfTheNormalLaw(t *testing.T) {
	const days, level = 100_000, 0.95
	// It is about sd times the density at the quantile. A day's charge has a standard deviation under a fifth of sd.
	want := sd * distuv.UnitNormal.Prob(forecast.Score(level))
	if got := LossesAt(normalForecasts(normals(days, sd, rng.New(1))), level).Quantile; !testenv.Near(got, want, 4*0.2*sd/math.Sqrt(days)) {
		t.Errorf("got %v, want %v", got, want)
	}
}
