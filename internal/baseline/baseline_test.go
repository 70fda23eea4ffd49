package baseline

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/series"
)

var (
	plain, full = family{}, family{asymmetric: true, studentT: true}
	equity      = garch{mean: 4e-4, constant: 2e-6, rise: 0.02, fall: 0.16, memory: 0.89, freedom: 6}
)

func simulate(g garch, days int, random *rand.Rand) (returns []float64) {
	variance := g.constant / (1 - g.persistence())
	for range days {
		z := random.NormFloat64()
		if !math.IsInf(g.freedom, 1) {
			z *= math.Sqrt((g.freedom - 2) / distuv.ChiSquared{K: g.freedom, Src: random}.Rand())
		}
		y := g.mean + math.Sqrt(variance)*z
		returns = append(returns, y)
		variance = g.nextVariance(variance, y)
	}
	return returns
}

func djia(from, to string) []float64 {
	s, _, err := series.Open("builtin:djia", nil, series.Options{From: from, To: to})
	return testenv.Must(s, err).Returns
}

func judged(t *testing.T, b Baseline, returns []float64, first int) (days []scoring.Day) {
	t.Helper()
	for i, law := range testenv.Must(b.Forecasts(t.Context(), returns, first, 0)) {
		days = append(days, law.At(returns[first+i], forecast.Long))
	}
	if len(days) != len(returns)-first || slices.ContainsFunc(days, scoring.Day.IsBroken) {
		t.Fatalf("%s gives %d forecasts of %d days, or a broken one", b.Name, len(days), len(returns)-first)
	}
	return days
}

func TestTheLikelihoodAndItsGradient(t *testing.T) {
	returns := simulate(garch{constant: 0.05, rise: 0.05, fall: 0.15, memory: 0.85, freedom: 5}, 200, rng.New(1))
	for _, f := range []family{plain, full} {
		angles := f.anglesOf(garch{mean: 0.1, constant: 0.1, rise: 0.07, fall: 0.2, memory: 0.8, freedom: 7})
		g := f.at(angles)
		value, gradient := g.logLikelihood(returns)
		want, variance, shock := 0.0, g.firstVariance(returns), newShock(g.freedom)
		for _, y := range returns {
			want += Law{Mean: g.mean, SD: math.Sqrt(variance), shock: shock}.At(y, forecast.Long).LogDensity
			variance = g.nextVariance(variance, y)
		}
		if !testenv.Near(value, want, 1e-9) {
			t.Errorf("%+v: the likelihood is %v, and the days' densities sum to %v", f, value, want)
		}
		for i := range angleCount {
			const step = 1e-6
			moved := func(by float64) float64 {
				other := slices.Clone(angles)
				other[i] += by
				value, _ := f.at(other).logLikelihood(returns)
				return value
			}
			if got, want := f.byAngles(angles, gradient)[i], (moved(step)-moved(-step))/(2*step); !testenv.Near(got, want, 1e-5) {
				t.Errorf("%+v: derivative %d is %v, and by differences %v", f, i, got, want)
			}
		}
	}
}

func TestFitsAgreeWithFGarch(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	rscript := testenv.RPackage(t, "fGarch")
	for name, decimals := range map[string][]float64{"the Dow through 1987": djia("1984", "1989"), "simulated": simulate(equity, 1500, rng.New(2))} {
		var returns []float64
		var input strings.Builder
		for _, y := range decimals {
			returns = append(returns, 100*y)
			fmt.Fprintln(&input, 100*y)
		}
		command := exec.CommandContext(t.Context(), rscript, "testdata/fgarch.R")
		command.Stdin = strings.NewReader(input.String())
		lines := strings.Split(string(testenv.Must(command.Output())), "\n")
		for i, f := range []family{plain, full} {
			var theirs []float64
			for field := range strings.FieldsSeq(lines[i]) {
				theirs = append(theirs, testenv.Must(strconv.ParseFloat(field, 64)))
			}
			g := testenv.Must(f.fit(returns))
			value, _ := g.logLikelihood(returns)
			variance := g.firstVariance(returns)
			for _, y := range returns {
				variance = g.nextVariance(variance, y)
			}
			// With asymmetry fGarch starts from a slightly different first variance. The tolerances
			// of the parameters are about a tenth of their standard errors.
			figures := []struct {
				name                    string
				ours, theirs, tolerance float64
			}{
				{"mean", g.mean, theirs[0], 0.002}, {"constant", g.constant, theirs[1], 0.001},
				{"rise", g.rise, theirs[2], 0.002}, {"fall", g.fall, theirs[3], 0.002}, {"memory", g.memory, theirs[4], 0.002},
				{"1/freedom", 1 / g.freedom, 1 / theirs[5], 0.002}, {"log-likelihood", value, theirs[6], 0.1},
				{"next day's sd", math.Sqrt(variance), theirs[7], 0.002},
			}
			t.Logf("%s, %+v: %v", name, f, figures)
			for _, x := range figures {
				if !testenv.Near(x.ours, x.theirs, x.tolerance) {
					t.Errorf("%s, %+v: the %s is %v, and fGarch's %v", name, f, x.name, x.ours, x.theirs)
				}
			}
		}
	}
}

// Short windows, and those that end just after a crash, are where a likelihood has several maxima.
func TestRandomStartsFindNoHigherMaximum(t *testing.T) {
	all, random := djia("", ""), rng.New(3)
	windows := [][]float64{djia("1986", "1987-10-19"), djia("1987", "1987-10-30"), djia("1988", "1989-10-13")}
	for window := range slices.Chunk(all, 400) {
		windows = append(windows, window)
	}
	for i, window := range windows {
		var returns []float64
		for _, y := range window {
			returns = append(returns, 100*y)
		}
		for _, f := range []family{plain, full} {
			ours, _ := testenv.Must(f.fit(returns)).logLikelihood(returns)
			for range 10 {
				start := garch{constant: 0.01 + random.Float64()/2, rise: random.Float64() / 3, fall: random.Float64() / 3, memory: 0.99 * random.Float64(), freedom: 3 + 20*random.Float64()}
				if other, value := f.climb(returns, start); !(value < ours+0.01) {
					t.Errorf("window %d, %+v: the fit has %v, but %+v has %v", i, f, ours, other, value)
					break
				}
			}
		}
	}
}

func TestAForecastDependsOnlyOnEarlierReturns(t *testing.T) {
	const first = 150
	returns := simulate(equity, 230, rng.New(4))
	for _, b := range All() {
		whole := testenv.Must(b.Forecasts(t.Context(), returns, first, 2))
		// The days 180 and 183 are the first of a fit and one in its middle.
		for _, day := range []int{first, 180, 183} {
			changed := slices.Clone(returns)
			for i := day; i < len(changed); i++ {
				changed[i] = -0.1
			}
			known := whole[:day-first+1]
			afterChange := testenv.Must(b.Forecasts(t.Context(), changed, first, 1))
			if !reflect.DeepEqual(afterChange[:len(known)], known) {
				t.Errorf("%s: a change from day %d on changes a forecast up to that day", b.Name, day)
			}
			if reflect.DeepEqual(afterChange[len(known)], whole[len(known)]) {
				t.Errorf("%s: a crash on day %d does not change the next forecast", b.Name, day)
			}
			if !reflect.DeepEqual(testenv.Must(b.Forecasts(t.Context(), returns[:day+1], first, 1)), known) {
				t.Errorf("%s: ending on day %d changes a forecast", b.Name, day)
			}
			if !reflect.DeepEqual(testenv.Must(b.Forecasts(t.Context(), returns, day, 1)), whole[day-first:]) {
				t.Errorf("%s: starting on day %d changes a forecast", b.Name, day)
			}
		}
	}
}

func TestNoFitServesMoreThan250Days(t *testing.T) {
	const end = 100_000
	next := scoring.LeastPast
	for _, s := range schedule(scoring.LeastPast, end) {
		if s.from != next || s.to <= s.from || s.to-s.from > 250 {
			t.Fatalf("%+v follows day %d", s, next)
		}
		next = s.to
	}
	if next != end {
		t.Errorf("the schedule ends at %d", next)
	}
}

func TestTheMovingAverageIsRiskMetrics(t *testing.T) {
	returns := djia("1985", "1987-10-20")
	last, want := len(returns)-1, 0.0
	for age := range last {
		y := returns[last-1-age]
		want += 0.06 * math.Pow(0.94, float64(age)) * y * y
	}
	if law := testenv.Must(All()[0].Forecasts(t.Context(), returns, last, 1))[0]; law.Mean != 0 || !testenv.Near(law.SD, math.Sqrt(want), 1e-12) {
		t.Errorf("got %+v, want an sd of %v", law, math.Sqrt(want))
	}
}

func TestRisksAgreeWithTheDensity(t *testing.T) {
	for _, freedom := range []float64{2.1, 4, 30, 500, math.Inf(1)} {
		law := Law{Mean: 0.001, SD: 0.03, shock: newShock(freedom)}
		for _, level := range scoring.Levels() {
			risk := law.At(0, forecast.Long).RiskAt(level)
			quantile := math.Log1p(-risk.ValueAtRisk)
			// The midpoint rule for the value that is left, which is nothing far down the tail.
			const step, depth = 1e-4, 12.0
			left := 0.0
			for y := quantile - step/2; y > -depth; y -= step {
				left += math.Exp(y+law.shock.LogProb((y-law.Mean)/law.SD)) / law.SD * step
			}
			want := 1 - left/(1-level)
			if !testenv.Near(law.At(quantile, forecast.Long).Tail, 1-level, 1e-9) || !testenv.Near(risk.Shortfall, want, 2e-5) {
				t.Errorf("%v degrees of freedom: %+v has a tail of %v, and the density gives a shortfall of %v", freedom, risk, law.At(quantile, forecast.Long).Tail, want)
			}
		}
	}
}

func TestTheBaselineThatMadeTheDataWins(t *testing.T) {
	const first = 1000
	normal := garch{mean: 4e-4, constant: 2e-5, rise: 0.3, fall: 0.3, memory: 0.5, freedom: math.Inf(1)}
	cases := []struct {
		truth  garch
		winner int
	}{{normal, 1}, {equity, 2}}
	for _, c := range cases {
		returns := simulate(c.truth, 2500, rng.New(5))
		best := judged(t, All()[c.winner], returns, first)
		for _, simpler := range All()[:c.winner] {
			if d := scoring.DifferenceOf(scoring.Gains(best, judged(t, simpler, returns, first))); !(d.Sum > 0 && d.PValue < 0.05) {
				t.Errorf("%s against %s: %+v", All()[c.winner].Name, simpler.Name, d)
			}
		}
		if p := scoring.RecordOf(scoring.Tails(best), true).Shortfall.PValue; !(p > 0.01) {
			t.Errorf("the shortfall of %s has p = %v", All()[c.winner].Name, p)
		}
	}
}

func TestAwkwardSeries(t *testing.T) {
	thin, peg := simulate(equity, 120, rng.New(6)), simulate(equity, 120, rng.New(7))
	for i := range thin {
		if i%3 != 0 {
			thin[i] = 0
		}
		peg[i] /= 1000
	}
	peg[100] = -0.2
	for _, b := range All() {
		judged(t, b, thin, scoring.LeastPast)
		judged(t, b, peg, 90)
		if _, err := b.Forecasts(t.Context(), append(make([]float64, 30), 0.01), 30, 1); !errors.Is(err, ErrNoVariance) {
			t.Errorf("%s after a flat past: %v", b.Name, err)
		}
		if _, err := b.Forecasts(t.Context(), thin, scoring.LeastPast-1, 1); err == nil {
			t.Errorf("%s takes too short a past", b.Name)
		}
	}
}

func TestLongerForecastsAreThoseOfTheRecursion(t *testing.T) {
	const days, paths = 5, 100_000
	g := garch{mean: 0.001, constant: 2e-6, rise: 0.02, fall: 0.15, memory: 0.88, freedom: 6}
	law := Law{Mean: g.mean, SD: 0.02, shock: newShock(g.freedom), fitted: &g}
	shock := distuv.StudentsT{Sigma: math.Sqrt(1 - 2/g.freedom), Nu: g.freedom, Src: rng.New(1)}
	sums := make([]float64, paths)
	for i := range sums {
		for day, variance := 0, law.SD*law.SD; day < days; day++ {
			y := g.mean + math.Sqrt(variance)*shock.Rand()
			sums[i], variance = sums[i]+y, g.nextVariance(variance, y)
		}
	}
	for _, side := range []forecast.Side{forecast.Long, forecast.Short} {
		for _, risk := range testenv.Must(law.Over(days, 0, side)).Risks {
			exceeded, tail := 0.0, 1-risk.Level
			for _, sum := range sums {
				if side.Loss(sum) > risk.ValueAtRisk {
					exceeded += 1.0 / paths
				}
			}
			if !testenv.Near(exceeded, tail, 4*math.Sqrt(tail/8192+tail/paths)) {
				t.Errorf("%s: %+v is exceeded with probability %v", side, risk, exceeded)
			}
		}
	}
	short := law.At(0, forecast.Short).RiskAt(0.99)
	if tail := law.At(math.Log1p(short.ValueAtRisk), forecast.Short).Tail; !(short.ValueAtRisk > 0 && short.Shortfall > short.ValueAtRisk) || !testenv.Near(tail, 0.01, 1e-9) {
		t.Errorf("a short position has %+v, with a tail of %v", short, tail)
	}
}
