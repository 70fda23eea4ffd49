package dnfcore

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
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
	if resolved != 2 {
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
