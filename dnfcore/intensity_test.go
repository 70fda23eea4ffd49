package dnfcore

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

var intensityValues = []float64{0.035, 4.3, 0.034, 0.45, -0.67, 6, -0.014, 0.005, 0.011, -1.4, 2.7, 7, -0.41}

func TestIntensityAgreesWithParticles(t *testing.T) {
	const replications, gridError = 8, 0.03
	for name, intensity := range map[string][]float64{
		"typical": {6, 2.7, 7, -0.41}, "Feller violated": {1, 1, 15, 0.5}, "Feller met": {20, 20, 6, -0.7},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m, values := lookup("svcjsi"), slices.Concat(intensityValues[:5], intensity[:1], intensityValues[6:10], intensity[1:])
			d := testenv.Must(m.Dynamics(values)).(model.SquareRoot)
			returns, _ := simulate(d, 50, 1)
			returns[20], returns[23] = -0.05, -0.04
			estimates := make([]float64, replications)
			for i := range estimates {
				estimates[i] = particleEstimate(d, returns, 40000, rng.New(uint64(i)))
			}
			want, sd := stat.MeanStdDev(estimates, nil)
			if got := testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, gridError+4*sd/math.Sqrt(replications)) {
				t.Errorf("got %.3f; particles give %.3f with an sd of %.3f", got, want, sd)
			}
		})
	}
}

func TestIntensityHoldsUpOverThePrior(t *testing.T) {
	m := lookup("svcjsi")
	prior := testenv.Must(priors.New(m, nil, nil))
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			values := testenv.Must(prior.Rand(rng.New(seed)))
			returns, _ := simulate(testenv.Must(m.Dynamics(values)), 100, seed)
			got, want := testenv.Must(at(m, values, returns, 0)), testenv.Must(at(m, values, returns, 3))
			if !testenv.Near(got, want, 0.1) {
				t.Errorf("at %.3g: got %.3f, and %.3f on finer grids", values, got, want)
			}
		})
	}
}

// These lie far out in the prior, where a sampler's warm-up goes. With small
// return jumps, a variance jump gives the return's density a sharp edge.
func TestWildIntensitiesGiveARightNumberOrNone(t *testing.T) {
	m := lookup("svcjsi")
	returns, _ := simulate(testenv.Must(lookup("sv").Dynamics([]float64{0.1, 2, 0.17, 0.2, -0.3})), 30, 1)
	resolved := 0
	for _, values := range [][]float64{
		{-0.672, 2.35, 0.147, 0.448, 0.801, 15.2, 0.15, 0.00261, 0.00219, -0.934, 2.7, 17.2, -0.128},
		{-0.495, 2.49, 0.172, 0.9, 0.5, 9.4, 0.06, 0.000225, 0.00433, -2.46, 0.9, 17, 0.28},
		{-0.552, 2.68, 0.199, 0.618, 0.207, 4.33, 0.142, 0.00078, 0.000706, 1.74, 1.6, 37.2, 0.884},
		{-0.552, 2.68, 0.199, 0.618, 0.207, 4.33, 0.25, 0.00078, 0.000706, 1.74, 1.6, 60, 0.95},
	} {
		got, err := testenv.Must(NewLikelihood(m, returns, Settings{Unchecked: true})).At(values)
		if errors.Is(err, model.ErrUnresolved) {
			continue
		}
		resolved++
		estimates := make([]float64, 6)
		for i := range estimates {
			estimates[i] = particleEstimate(testenv.Must(m.Dynamics(values)).(model.SquareRoot), returns, 20000, rng.New(uint64(i)))
		}
		if want, sd := stat.MeanStdDev(estimates, nil); !testenv.Near(got, want, roughAgreement+4*sd/math.Sqrt(6)) {
			t.Errorf("at %v: got %.3f, %v; particles give %.3f with an sd of %.3f", values, got, err, want, sd)
		}
	}
	if resolved != 3 {
		t.Errorf("%d sets were resolved; only the last is too coupled", resolved)
	}
}

func TestVanishingXiGivesSVCJ(t *testing.T) {
	values := slices.Clone(intensityValues)
	returns, _ := simulate(testenv.Must(lookup("svcjsi").Dynamics(values)), 500, 2)
	want := exactly(testenv.Must(lookup("svcj").Dynamics(values[:10])), returns)
	for _, xi := range []float64{1e-2, 1e-3, 1e-5, 1e-9, 0} {
		values[11] = xi
		if got := exactly(testenv.Must(lookup("svcjsi").Dynamics(values)), returns); !testenv.Near(got, want, 1e-4+xi) {
			t.Errorf("at xi = %g: got %.5f, want %.5f", xi, got, want)
		}
	}
}

func TestIntensityFilterIsCopiedAndSavedExactly(t *testing.T) {
	d := testenv.Must(lookup("svcjsi").Dynamics(intensityValues))
	_, returns := crashSeries()
	checkCopies(t, d, returns)
}

// On its first grid this intensity misjudges the crash by 0.4 nats, with only mild cancellation.
func TestAFilterConfirmsItsIntensityDayByDay(t *testing.T) {
	m, values := lookup("svcjsi"), slices.Concat(intensityValues[:5], []float64{2.3, -0.075, 0.012, 0.0083, -1.8, 6.1, 14, 0.63})
	d := testenv.Must(m.Dynamics(values))
	_, returns := crashSeries()
	got, want := floats.Sum(steps(testenv.Must(NewFilter(d, Settings{})), returns)), testenv.Must(at(m, values, returns, 4))
	if !testenv.Near(got, want, 2*agreement) {
		t.Errorf("the days add up to %.3f, and a finer grid gives %.3f", got, want)
	}
	checkCopies(t, d, returns)
}

// The returns all but tell this intensity's shock, which three moments cannot carry.
func TestACoupledIntensityAgreesWithParticles(t *testing.T) {
	const replications = 4
	m, values := lookup("svcjsi"), []float64{0.159, 15.4, 0.021, 0.277, -0.317, 4.99, -0.0335, 0.0114, 0.0114, -1.73, 4.17, 25.4, -0.928}
	returns, estimates := dowJones("1988-10", "1989-03"), make([]float64, replications)
	for i := range estimates {
		estimates[i] = particleEstimate(testenv.Must(m.Dynamics(values)).(model.SquareRoot), returns, 15000, rng.New(uint64(i)))
	}
	want, sd := stat.MeanStdDev(estimates, nil)
	if got := testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, agreement+4*sd/math.Sqrt(replications)) {
		t.Errorf("got %.3f; particles give %.3f with an sd of %.3f", got, want, sd)
	}
}

// In January 1988 this intensity fails on two grids, so only the fourth can confirm the third.
func TestAnUncheckedLikelihoodConfirmsItsFinestGrid(t *testing.T) {
	m, values := lookup("svcjsi"), []float64{0.234, 25.8, 0.0201, 0.272, -0.596, 1.67, 0.0174, 0.0053, 0.0176, -1.76, 6.84, 9.02, -0.778}
	returns := dowJones("1986", "1988-01")
	got, want := testenv.Must(testenv.Must(NewLikelihood(m, returns, Settings{Unchecked: true})).At(values)), testenv.Must(at(m, values, returns, 3))
	if !testenv.Near(got, want, agreement) {
		t.Errorf("got %.3f, and %.3f on finer grids", got, want)
	}
}

func TestIntensityAgreesInEitherPrecision(t *testing.T) {
	d := testenv.Must(lookup("svcjsi").Dynamics(intensityValues))
	_, returns := crashSeries()
	single, double := testenv.Must(NewFilter(d, Settings{})), testenv.Must(NewFilter(d, Settings{}))
	double.engine.observer = func(window, int, int, []vecmath.Node) {}
	if got, want := floats.Sum(steps(single, returns)), floats.Sum(steps(double, returns)); !testenv.Near(got, want, 1e-3) {
		t.Errorf("got %.5f, and %.5f in double precision", got, want)
	}
}

// Stored runs hold the joint masses themselves.
func TestAFilterSavedWithJointMassesGoesOn(t *testing.T) {
	d := testenv.Must(lookup("svcjsi").Dynamics(intensityValues))
	_, returns := crashSeries()
	f, restored := testenv.Must(NewFilter(d, Settings{})), testenv.Must(NewFilter(d, Settings{}))
	steps(f, returns[:40])
	s := saveProgress(&f.progress)
	for stored, b := range map[*savedPrediction]*prediction{&s.Now: &f.Now, &s.Newer: &f.Newer, &s.Older: &f.Older} {
		masses := f.engine.masses(b)
		stored.Rows, stored.Joint = nil, make([]vecmath.Vec, len(masses)/lanes)
		copy(vecmath.Flat(stored.Joint), masses)
	}
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(saved{f.setup(), s})
	if err = errors.Join(err, restored.UnmarshalBinary(buffer.Bytes()), restored.Run(returns), f.Run(returns)); err != nil {
		t.Fatal(err)
	}
	if got, want := restored.LogLikelihood(), f.LogLikelihood(); !testenv.Near(got, want, 1e-6) {
		t.Errorf("got %.7f, want %.7f", got, want)
	}
}

// A large mean jump and a variance that comes near zero let the returns tell the intensity. No weight is very negative.
func TestASharplyToldIntensityIsConfirmed(t *testing.T) {
	m, values := lookup("svcjsi"), []float64{0.021, 3.05, 0.0045, 0.21, -0.3, 1.47, 0.076, 0.0126, 0.0125, 0.35, 3.85, 18, -0.415}
	d, caught := testenv.Must(m.Dynamics(values)), 0
	for seed := range uint64(12) {
		returns, _ := simulate(d, 100, seed)
		first := testenv.Must(NewFilter(d, Settings{}))
		testenv.Must(0, first.run(returns))
		want := testenv.Must(at(m, values, returns, 4))
		if first.Now.Cancellation > grid.Cancellation || testenv.Near(first.LogLikelihood(), want, agreement) {
			continue
		}
		caught++
		if got := testenv.Must(at(m, values, returns, 0)); !testenv.Near(got, want, agreement) {
			t.Errorf("seed %d: got %.3f, and %.3f on finer grids; the first grid gives %.3f", seed, got, want, first.LogLikelihood())
		}
	}
	if caught == 0 {
		t.Error("the first grid was right, or had negative weights, on every series")
	}
}

// This intensity's nodes reach thousands of jumps a year, and every day would weigh dozens of counts.
func TestAnUncheckedLikelihoodGivesUpOnBoundlessWork(t *testing.T) {
	values := []float64{0.168, 38.8, 0.0162, 0.287, -0.894, 1.48, -0.0732, 0.0169, 0.0113, 1.14, 0.000306, 1.13, -0.113}
	l := testenv.Must(NewLikelihood(lookup("svcjsi"), dowJones("1986-01", "1986-01"), Settings{Unchecked: true}))
	f := &Filter{}
	_, err := l.run(f, testenv.Must(l.model.Dynamics(values)), l.resolution)
	if most := l.resolution.MostWork; !errors.Is(err, model.ErrUnresolved) || f.engine.work <= most || f.engine.work > 2*most {
		t.Errorf("got %v after %d of %d units of work", err, f.engine.work, most)
	}
}
