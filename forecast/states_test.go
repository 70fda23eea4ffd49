package forecast_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
)

func at(s reference.Simulation) forecast.Posterior {
	return forecast.Posterior{Model: s.Model, Returns: s.Returns, Sets: [][]float64{s.Values}}
}

// Every error below has mean zero over independent series, if the states' laws are right.
func TestStatesAreCalibratedOnSimulatedSeries(t *testing.T) {
	const replications, days = 40, 120
	for _, name := range reference.DiscreteModels() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			errors := map[string][]float64{}
			for seed := range uint64(replications) {
				s := reference.Simulate(name, days, seed)
				sums := map[string]float64{}
				for kind, states := range map[string][]forecast.Day{"filtered": testenv.Must(at(s).Filter(t.Context(), 0)), "smoothed": testenv.Must(at(s).Smooth(t.Context()))} {
					if len(states) != days {
						t.Fatalf("there are %d %s days, want %d", len(states), kind, days)
					}
					for day, d := range states {
						truth, covered := s.Path[day], 0.0
						if truth.Volatility > d.Volatility.Q025 && truth.Volatility < d.Volatility.Q975 {
							covered = 1
						}
						miss := truth.Volatility - d.Volatility.Mean
						for what, e := range map[string]float64{
							"coverage": covered - 0.95, "volatility": miss, "spread": miss*miss - d.Volatility.SD*d.Volatility.SD,
							"intensity": truth.Intensity - d.Intensity, "jump": min(float64(truth.Jumps), 1) - d.JumpProbability,
							"return jump": (truth.ReturnJump - d.ReturnJump) * truth.Return, "variance jump": truth.VarianceJump - d.VarianceJump,
						} {
							sums[kind+" "+what] += e / days
						}
						sums["gain"] += map[string]float64{"filtered": 1, "smoothed": -1}[kind] * miss * miss
					}
				}
				for what, sum := range sums {
					errors[what] = append(errors[what], sum)
				}
			}
			for what, values := range errors {
				mean, sd := stat.MeanStdDev(values, nil)
				if what == "gain" && !(mean > 0) || what != "gain" && !testenv.Near(mean, 0, 4*sd/math.Sqrt(replications)+1e-12) {
					t.Errorf("%s: mean %g, standard error %g", what, mean, sd/math.Sqrt(replications))
				}
			}
		})
	}
}

// calibration returns the tests of the transforms, of which there must be some.
func calibration(t *testing.T, transforms []float64) []forecast.Test {
	t.Helper()
	tests := forecast.Calibration(transforms)
	if len(transforms) == 0 || len(tests) == 0 {
		t.Fatalf("%d transforms gave %d tests", len(transforms), len(tests))
	}
	return tests
}

func TestTransformsOfSimulatedSeriesAreUniform(t *testing.T) {
	for _, name := range append(reference.DiscreteModels(), "bates-sv", "bates-svj2") {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var transforms []float64
			for _, day := range testenv.Must(at(reference.Simulate(name, 2500, 7)).Filter(t.Context(), 0)) {
				transforms = append(transforms, day.Transform)
			}
			for _, test := range calibration(t, transforms) {
				if !(test.PValue > 1e-3) {
					t.Errorf("got %+v", test)
				}
			}
		})
	}
}

func TestCalibrationRejectsWhatItShould(t *testing.T) {
	random, transforms := rng.New(1), make([]float64, 2000)
	for i := range transforms {
		transforms[i] = math.Pow(random.Float64(), 3)
	}
	transforms[0] = 1e-40
	for _, test := range calibration(t, slices.Sorted(slices.Values(transforms))) {
		if !(test.PValue < 1e-6) {
			t.Errorf("got %+v", test)
		}
	}
}

func TestASetThatFailsLateHasNoPartInEarlierDays(t *testing.T) {
	s := reference.Simulate("logsvj", 1100, 1)
	s.Returns[1090] = -0.9
	// Without jumps, and with a variance that hardly moves, nothing explains that day.
	rigid := slices.Clone(s.Values)
	rigid[slices.Index(s.Model.ParameterNames(), "lambda")] = 0
	rigid[slices.Index(s.Model.ParameterNames(), "sigma_v")] = 0.002
	both, warnings := at(s), 0
	both.Sets, both.LeftOut = append(both.Sets, rigid), func(error) { warnings++ }
	got, want := testenv.Must(both.Filter(t.Context(), 0)), testenv.Must(at(s).Filter(t.Context(), 0))
	if warnings != 1 || len(got) != len(want) {
		t.Fatalf("got %d warnings and %d days, want 1 and %d", warnings, len(got), len(want))
	}
	for day := range want {
		if !testenv.Near(got[day].Volatility.Mean, want[day].Volatility.Mean, 1e-12) || !testenv.Near(got[day].Transform, want[day].Transform, 1e-12) {
			t.Fatalf("day %d: got %+v, want %+v", day, got[day], want[day])
		}
	}
	both.Returns = s.Returns[:1090]
	if testenv.Must(both.Filter(t.Context(), 0)); warnings != 1 {
		t.Error("the set fails before that day")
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
