package surrogate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/model"
)

func TestFeaturesAreTheMomentsOfSimulatedJumps(t *testing.T) {
	const omega, alpha, delta, nu, rhoZ = 40, -0.01, 0.02, 0.03, -0.8
	m := testenv.Must(model.Lookup("svcj", model.TradingDays))
	features := appendFeatures(nil, m, []float64{0.05, 4, 0.04, 0.4, -0.6, omega, alpha, delta, nu, rhoZ}, 0.01)
	// A compound Poisson's k-th cumulant is its rate times the k-th moment of a jump.
	cubeRoot := features[4]
	cumulants := []float64{features[2], features[3], cubeRoot * cubeRoot * cubeRoot, math.Pow(features[5], 4)}
	for k, got := range cumulants {
		random, terms := rng.New(1), make([]float64, 100_000)
		for i := range terms {
			jump := alpha + delta*random.NormFloat64() + rhoZ*nu*random.ExpFloat64()
			terms[i] = omega * math.Pow(jump, float64(k+1)) / model.TradingDays
		}
		want, sd := stat.MeanStdDev(terms, nil)
		if !testenv.Near(got, want, 4*stat.StdErr(sd, float64(len(terms)))) {
			t.Errorf("cumulant %d: got %v, want %v", k+1, got, want)
		}
	}
}

func TestAModelWithoutJumpsHasNoFeatures(t *testing.T) {
	m := testenv.Must(model.Lookup("logsv", model.TradingDays))
	if features := appendFeatures(nil, m, m.Guess(nil), 0.01); features != nil {
		t.Errorf("got %v", features)
	}
}
