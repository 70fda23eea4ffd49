package dnfcore

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
)

func lookup(name string) *model.Model { return testenv.Must(model.Lookup(name, model.TradingDays)) }

func at(m *model.Model, values, returns []float64, accuracy float64) (float64, error) {
	return testenv.Must(NewLikelihood(m, returns, Settings{Accuracy: accuracy})).At(values)
}

// simulate returns a series and the highest volatility behind it.
func simulate(d model.Dynamics, days int, seed uint64) (returns []float64, top float64) {
	for _, p := range testenv.Must(model.Simulate(d, days, rng.New(seed))) {
		returns, top = append(returns, p.Return), max(top, p.Volatility)
	}
	return returns, top
}

func TestReferenceLikelihoodsOnEveryInstructionSet(t *testing.T) {
	defer func(best *vecmath.Kernels) { kernels = best }(kernels)
	for _, ref := range reference.Load(t).Discrete() {
		t.Run(ref.String(), func(t *testing.T) {
			m, returns := ref.Open(t)
			var first float64
			for i, k := range vecmath.Available() {
				kernels = k
				got := testenv.Must(at(m, testenv.Must(m.Set(ref.Params)), returns, 0))
				if i == 0 {
					first = got
				}
				if !testenv.Near(got, ref.Loglik, ref.Tolerance) || !testenv.Near(got, first, 1e-4) {
					t.Errorf("%s: got %.5f, want %.3f; the first kernels gave %.5f", k.Name, got, ref.Loglik, first)
				}
			}
		})
	}
}

func TestADraftIsWithinHalfANatOfTheReferences(t *testing.T) {
	for _, ref := range reference.Load(t).Discrete() {
		m, returns := ref.Open(t)
		draft := testenv.Must(NewLikelihood(m, returns, Settings{}.Draft()))
		if got := testenv.Must(draft.At(testenv.Must(m.Set(ref.Params)))); !testenv.Near(got, ref.Loglik, 0.5) {
			t.Errorf("%v: got %.3f, want %.3f", ref, got, ref.Loglik)
		}
	}
}

// The step is small beside the variance jumps. The sampler gives up a draft that is 1.5 nats off.
func TestADraftHoldsWhereJumpsMoveTheVariance(t *testing.T) {
	m, returns := lookup("svcj"), dowJones("1990", "1992")
	draft := testenv.Must(NewLikelihood(m, returns, Settings{}.Draft()))
	for _, values := range [][]float64{
		{0.03, 4.6, 0.005, 0.05, -0.93, 5.5, -0.002, 0.017, 0.0075, -0.3},
		{0.03, 7, 0.007, 0.16, -0.99, 7.5, -0.002, 0.016, 0.0075, 0.4},
		{0.03, 0.2, 0.5, 0.1, -0.5, 3, -0.002, 0.016, 0.005, 0},
	} {
		if got, want := testenv.Must(draft.At(values)), testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, 0.75) {
			t.Errorf("at %v: got %.3f, want %.3f", values, got, want)
		}
	}
}

// slowTolerance is the two filters' grid errors on a short series, in nats.
const slowTolerance = 0.02

func TestAgreesWithSlowFilterOverThePapersRanges(t *testing.T) {
	// Bégin and Boudreault (2019), section 4.1.
	ranges := [][2]float64{{-0.2, 0.2}, {0, 10}, {0, 0.1}, {0.1, 1}, {-0.95, 0.95}, {0, 25}, {-0.05, 0.05}, {0, 0.1}, {0, 0.03}, {-5, 5}}
	for _, c := range []struct {
		model       string
		cases, days int
	}{{"sv", 30, 252}, {"svyj", 15, 126}, {"svcj", 6, 40}} {
		for seed := range uint64(c.cases) {
			t.Run(fmt.Sprint(c.model, "_", seed), func(t *testing.T) {
				t.Parallel()
				m, random := lookup(c.model), rng.New(seed, uint64(c.days))
				values := make([]float64, len(m.Parameters()))
				for i := range values {
					values[i] = ranges[i][0] + (ranges[i][1]-ranges[i][0])*random.Float64()
				}
				d := testenv.Must(m.Dynamics(values))
				returns, top := simulate(d, c.days, seed)
				want := slowSquareRoot(d.(model.SquareRoot), returns, 0.8+3*top)
				if got := testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, slowTolerance) {
					t.Errorf("at %.3g: got %.4f, want %.4f", values, got, want)
				}
			})
		}
	}
}

func TestAgreesWithSlowFilterAtAnyVolatility(t *testing.T) {
	for _, volatility := range []float64{0.03, 0.3, 1, 3} {
		t.Run(fmt.Sprint(volatility), func(t *testing.T) {
			t.Parallel()
			variance, daily := volatility*volatility, volatility/16
			level := 2 * math.Log(100*daily)
			for _, c := range []struct {
				model  string
				days   int
				values []float64
			}{
				{"sv", 500, []float64{0.05, 5, variance, 3 * volatility, -0.7}},
				{"svyj", 200, []float64{0.05, 5, variance, 2 * volatility, -0.6, 6, -2 * daily, 3 * daily}},
				{"svcj", 50, []float64{0.05, 5, variance, 2 * volatility, -0.5, 12, -daily, 2 * daily, variance / 3, -2 * daily / variance}},
				{"logsv", 500, []float64{level, 0.97, 0.2}},
				{"logsvl", 500, []float64{level, -0.5, 1.2, 0.6}},
				{"logsvlj", 500, []float64{level, 0.95, 0.25, -0.8, 0.02, -200 * daily, 400 * daily}},
				{"logsvj", 500, []float64{0.05 * level, 0.95, 0.15, 0.02, -200 * daily, 400 * daily}},
			} {
				m := lookup(c.model)
				d := testenv.Must(m.Dynamics(c.values))
				returns, top := simulate(d, c.days, 3)
				var want float64
				switch d := d.(type) {
				case model.SquareRoot:
					want = slowSquareRoot(d, returns, 3*top+3*volatility)
				case model.LogVariance:
					want = slowLogVariance(d, returns)
				}
				if got := testenv.Must(at(m, c.values, returns, 0)); !testenv.Near(got, want, slowTolerance) {
					t.Errorf("%s: got %.4f, want %.4f", c.model, got, want)
				}
			}
		})
	}
}

func TestAgreesWithSlowFilterThroughTheCrash(t *testing.T) {
	m, values := lookup("logsvj"), []float64{-0.004, 0.99, 0.1, 0.006, -2.3, 4.1}
	returns := reference.SP500(t, "1984", "2001").Returns
	want := slowLogVariance(testenv.Must(m.Dynamics(values)).(model.LogVariance), returns)
	if got := testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, slowTolerance) {
		t.Errorf("got %.4f, want %.4f", got, want)
	}
}

func TestVanishingSigmaGivesTheNormalLikelihood(t *testing.T) {
	returns, _ := simulate(testenv.Must(lookup("logsv").Dynamics([]float64{0, 0.9, 0.05})), 300, 5)
	normal := func(mean, variance float64) (sum float64) {
		for _, y := range returns {
			sum += distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}.LogProb(y)
		}
		return sum
	}
	for _, sigma := range []float64{1e-5, 1e-9, 1e-100} {
		if got, want := testenv.Must(at(lookup("sv"), []float64{0.1, 4, 0.03, sigma, -0.5}, returns, 0)), normal(0.085/252, 0.03/252); !testenv.Near(got, want, 2e-3) {
			t.Errorf("sv at sigma = %g: got %.4f, want %.4f", sigma, got, want)
		}
		if got, want := testenv.Must(at(lookup("logsv"), []float64{0.2, 0.9, sigma}, returns, 0)), normal(0, 1e-4*math.Exp(0.2)); !testenv.Near(got, want, 2e-3) {
			t.Errorf("logsv at sigma = %g: got %.4f, want %.4f", sigma, got, want)
		}
	}
}

func TestFinerSettingsAreFinerAtAnyAccuracy(t *testing.T) {
	for accuracy, want := range map[float64]float64{0: 3, MinAccuracy: 3, MaxAccuracy: 3 * MaxAccuracy} {
		if r := testenv.Must(Settings{Accuracy: accuracy, Unchecked: true}.Finer().resolution()); r.Accuracy != want || r.Unchecked {
			t.Errorf("at accuracy %g: got %+v", accuracy, r)
		}
	}
}

func TestModelsNest(t *testing.T) {
	small := []float64{0.04, 6, 0.03, 0.5, -0.7, 4, -0.02, 0.03}
	returns, _ := simulate(testenv.Must(lookup("svyj").Dynamics(small)), 400, 8)
	want := testenv.Must(at(lookup("svyj"), small, returns, 0))
	for _, nu := range []float64{0, 1e-12} {
		if got := testenv.Must(at(lookup("svcj"), append(small[:8:8], nu, -2), returns, 0)); !testenv.Near(got, want, 1e-4) {
			t.Errorf("svcj at nu = %g gives %.6f, svyj %.6f", nu, got, want)
		}
	}
	got, want := testenv.Must(at(lookup("svyj"), append(small[:5:5], 0, -0.02, 0.03), returns, 0)), testenv.Must(at(lookup("sv"), small[:5], returns, 0))
	if got != want {
		t.Errorf("svyj at omega = 0 gives %v, sv %v", got, want)
	}
}

func TestPredictiveDensityIntegratesToOne(t *testing.T) {
	d := testenv.Must(lookup("svcj").Dynamics([]float64{0.04, 2, 0.01, 0.6, -0.7, 20, -0.01, 0.02, 0.02, -1.5}))
	returns, _ := simulate(d, 30, 2)
	f := testenv.Must(NewFilter(d, Settings{}))
	if err := f.Run(returns); err != nil {
		t.Fatal(err)
	}
	// The substitution y = mean + sinh(s)/10000 resolves the peak and the tails.
	const step = 0.05
	total := 0.0
	for s := -9.5; s < 8.5; s += step {
		y := d.(model.Discrete).Law(model.State{Intensity: 20}, 0).ReturnMean + math.Sinh(s)/1e4
		total += math.Exp(testenv.Must(f.Clone().Step(append(returns[:30:30], y)))) * math.Cosh(s) / 1e4 * step
	}
	if !testenv.Near(total, 1, 1e-4) {
		t.Errorf("the density integrates to %v", total)
	}
}

func TestLikelihoodIsSmoothInTheParameters(t *testing.T) {
	m, values := lookup("svyj"), []float64{0.04, 6, 0.03, 0.5, -0.7, 4, -0.02, 0.03}
	returns, _ := simulate(testenv.Must(m.Dynamics(values)), 1000, 4)
	l := testenv.Must(NewLikelihood(m, returns, Settings{}))
	var path []float64
	for range 100 {
		values[3] += 5e-4
		path = append(path, testenv.Must(l.At(values)))
	}
	for i := 3; i < len(path); i++ {
		if third := path[i] - 3*path[i-1] + 3*path[i-2] - path[i-3]; !testenv.Near(third, 0, 1e-4) {
			t.Errorf("third difference %d is %g", i, third)
		}
	}
}

func TestExtremeParametersGiveARightNumberOrNone(t *testing.T) {
	testenv.SkipUnlessThorough(t)
	returns, _ := simulate(testenv.Must(lookup("svyj").Dynamics([]float64{0.04, 6, 0.03, 0.5, -0.7, 4, -0.02, 0.03})), 25, 6)
	inSupport, compared := map[string]int{}, map[string]int{}
	names := []string{"sv", "svyj", "svcj", "svcjsi", "logsvlj", "logsvj"}
	testenv.Property(t, 100, func(t *rapid.T) {
		m := lookup(rapid.SampledFrom(names).Draw(t, "model"))
		values := m.Guess(returns)
		i := rapid.IntRange(0, len(values)-1).Draw(t, "parameter")
		p := m.Parameters()[i]
		edge := rapid.SampledFrom([]float64{max(p.Lower, -1e3), min(p.Upper, 1e3)}).Draw(t, "edge")
		decades := rapid.IntRange(0, 12).Draw(t, "decades")
		values[i] = edge + (values[i]-edge)*math.Pow(10, -float64(decades))
		if m.Check(values) != nil {
			return
		}
		inSupport[m.Name()]++
		got, err := at(m, values, returns, 0)
		// At zero decades the values are the ordinary guess, which must have a likelihood.
		if errors.Is(err, model.ErrUnresolved) && decades > 0 {
			return
		}
		if err != nil || math.IsNaN(got) || math.IsInf(got, 0) {
			t.Fatalf("%s at %v: got %v, %v", m.Name(), values, got, err)
		}
		want, err := at(m, values, returns, 3)
		if errors.Is(err, model.ErrUnresolved) {
			return
		}
		if err != nil || !testenv.Near(got, want, 0.1) {
			t.Fatalf("%s at %v: got %v; a finer grid gives %v, %v", m.Name(), values, got, want, err)
		}
		compared[m.Name()]++
	})
	// A refusal is no wrong number, but refusing everything must not pass. Most of
	// logsvj's extremes make its variance explode, and are rightly refused.
	for _, name := range names {
		leastShare := 0.5
		if name == "logsvj" {
			leastShare = 0.2
		}
		if share := float64(compared[name]) / float64(inSupport[name]); !(share >= leastShare) {
			t.Errorf("%s has a likelihood at only %d of %d sets", name, compared[name], inSupport[name])
		}
	}
}

// Strong leverage asks for close nodes, and large variance jumps for a wide range. A sampler's likelihood confirms
// neither, and with the spacing doubled throughout it would be nats too high, which a chain would never leave.
func TestAnUncheckedLikelihoodHoldsWhereVarianceJumpsReachFar(t *testing.T) {
	m, returns := lookup("svcj"), dowJones("2008-03", "2008-12")
	d := testenv.Must(m.Dynamics([]float64{-0.047, 2.82, 0.0261, 0.275, -0.982, 1.19, -0.0427, 0.00966, 0.203, 0.0705}))
	unchecked, whole := testenv.Must(NewFilter(d, Settings{Unchecked: true})), testenv.Must(NewFilter(d, Settings{}))
	whole.engine.resolution.MaxNodes *= 16
	testenv.Must(0, unchecked.Skim(returns))
	testenv.Must(0, whole.Run(returns))
	if unchecked.Now.Window.Grade.Knee == 0 || whole.Now.Window.isCoarse() {
		t.Fatalf("the filters end on the lattices %+v and %+v", unchecked.Now.Window.Grade, whole.Now.Window.Grade)
	}
	if got, want := unchecked.LogLikelihood(), whole.LogLikelihood(); !testenv.Near(got, want, agreement) {
		t.Errorf("got %.3f, and %.3f with every node", got, want)
	}
	checkCopies(t, d, returns)
}
