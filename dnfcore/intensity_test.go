package dnfcore

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/rng"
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
			if got := testenv.Must(at(m, values, returns, 0)); math.Abs(got-want) > gridError+4*sd/math.Sqrt(replications) {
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
			if math.Abs(got-want) > 0.1 {
				t.Errorf("at %.3g: got %.3f, and %.3f on finer grids", values, got, want)
			}
		})
	}
}

func TestVanishingXiGivesSVCJ(t *testing.T) {
	values := slices.Clone(intensityValues)
	returns, _ := simulate(testenv.Must(lookup("svcjsi").Dynamics(values)), 500, 2)
	want := testenv.Must(at(lookup("svcj"), values[:10], returns, 0))
	for _, xi := range []float64{1e-2, 1e-3, 1e-5, 1e-9, 0} {
		values[11] = xi
		if got := testenv.Must(at(lookup("svcjsi"), values, returns, 0)); math.Abs(got-want) > 1e-4+xi {
			t.Errorf("at xi = %g: got %.5f, want %.5f", xi, got, want)
		}
	}
}

func TestIntensityFilterIsCopiedAndSavedExactly(t *testing.T) {
	d := testenv.Must(lookup("svcjsi").Dynamics(intensityValues))
	_, returns := crashSeries()
	checkCopies(t, d, returns)
}
