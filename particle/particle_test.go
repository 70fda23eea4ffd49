package particle_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// agrees checks the mean of twelve estimates, less the bias of a log, against
// the grid filter, within four standard errors. It returns their sd.
func agrees(t *testing.T, s reference.Simulation, method particle.Method) float64 {
	t.Helper()
	const replications, gridError = 12, 0.01
	estimates := make([]float64, replications)
	for i := range estimates {
		l := testenv.Must(particle.NewLikelihood(s.Model, s.Returns, particle.Settings{Method: method, Particles: 3000, Seed: uint64(i)}))
		estimates[i] = floats.Sum(testenv.Must(l.Daily(t.Context(), s.Values)))
	}
	mean, sd := stat.MeanStdDev(estimates, nil)
	want := testenv.Must(testenv.Must(dnfcore.NewLikelihood(s.Model, s.Returns, dnfcore.Settings{})).At(s.Values))
	if !testenv.Near(mean+sd*sd/2, want, gridError+4*sd/math.Sqrt(replications)) {
		t.Errorf("got %.3f with an sd of %.3f, want %.3f", mean, sd, want)
	}
	return sd
}

func TestEstimatesAgreeWithTheGrid(t *testing.T) {
	for _, name := range reference.DiscreteModels() {
		for _, method := range []particle.Method{particle.Bootstrap, particle.Adapted, particle.Smooth} {
			t.Run(fmt.Sprint(name, "_", method), func(t *testing.T) {
				t.Parallel()
				s := reference.Simulate(name, 150, 1)
				_, isLog := s.Model.Example().(model.LogVariance)
				if _, err := particle.NewLikelihood(s.Model, s.Returns, particle.Settings{Method: method}); method == particle.Smooth && !isLog {
					if !errors.Is(err, model.ErrWrongFilter) {
						t.Errorf("got %v", err)
					}
					return
				}
				agrees(t, s, method)
			})
		}
	}
}

func TestAdaptedFilterSurvivesACrash(t *testing.T) {
	for _, name := range []string{"svyj", "svcj", "svcjsi"} {
		s := reference.Simulate(name, 60, 2)
		s.Returns[40] = -0.23
		if sd := agrees(t, s, particle.Adapted); !(sd <= 0.5) {
			t.Errorf("%s: the estimate has an sd of %v", name, sd)
		}
	}
}

func TestSmoothFilterIsContinuous(t *testing.T) {
	s := reference.Simulate("logsvlj", 200, 3)
	l := testenv.Must(particle.NewLikelihood(s.Model, s.Returns, particle.Settings{Method: particle.Smooth, Particles: 200}))
	for i, name := range s.Model.ParameterNames() {
		// A discontinuous filter moves by its Monte Carlo error, about 0.5, at any step.
		before := floats.Sum(testenv.Must(l.Daily(t.Context(), s.Values)))
		s.Values[i] += 1e-6
		if after := floats.Sum(testenv.Must(l.Daily(t.Context(), s.Values))); !testenv.Near(after, before, 2e-3) {
			t.Errorf("a step of 1e-6 in %s moves the estimate by %g", name, after-before)
		}
	}
}

func TestRefusalsSayWhatWouldWork(t *testing.T) {
	for _, c := range []struct {
		model  string
		method particle.Method
		want   string
	}{
		{"bates-sv", particle.Bootstrap, "characteristic-function"},
		{"sv", particle.Smooth, "adapted"},
		{"sv", particle.Smooth + 1, "choose Bootstrap"},
	} {
		_, err := particle.NewLikelihood(testenv.Must(model.Lookup(c.model, model.TradingDays)), []float64{0.01}, particle.Settings{Method: c.method})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func BenchmarkBootstrap(b *testing.B) {
	const particles, days = 10000, 250
	for _, name := range reference.DiscreteModels() {
		s := reference.Simulate(name, days, 1)
		l := testenv.Must(particle.NewLikelihood(s.Model, s.Returns, particle.Settings{Particles: particles}))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(l.Daily(b.Context(), s.Values))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*particles*days), "ns/particle-day")
		})
	}
}
