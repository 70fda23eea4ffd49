package posterior_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/posterior"
)

// stickyDraws gives four chains of a normal parameter and of one from draw. Each
// step keeps the last draw with the probability stay.
func stickyDraws(seed uint64, length int, stay float64, draw func(*rand.Rand) float64) posterior.Draws {
	random := rng.New(seed)
	d := posterior.Draws{Names: []string{"plain", "tested"}, Chains: make([]posterior.Chain, 4)}
	for c := range d.Chains {
		var values []float64
		for t := range length {
			if t == 0 || random.Float64() >= stay {
				values = []float64{random.NormFloat64(), draw(random)}
			}
			d.Chains[c].Values = append(d.Chains[c].Values, values)
		}
	}
	return d
}

func twoNormals(share, distance float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 {
		if r.Float64() < share {
			return distance + r.NormFloat64()
		}
		return r.NormFloat64()
	}
}

func TestValleyLiesBetweenTwoPeaks(t *testing.T) {
	// The places are the minima of the mixtures' densities.
	for _, c := range []struct{ share, distance, at float64 }{{0.5, 4, 2}, {0.2, 5, 2.83}, {0.1, 7, 3.84}} {
		for seed := range uint64(10) {
			v, found := stickyDraws(seed, 1500, 0.4, twoNormals(c.share, c.distance)).Valley()
			if !found || v.Parameter != 1 || !(math.Abs(v.At-c.at) <= 0.7) {
				t.Errorf("%+v, seed %d: got %+v, found: %v", c, seed, v, found)
			}
		}
	}
}

func TestOnePeakHasNoValley(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) float64{
		"lognormal":   func(r *rand.Rand) float64 { return math.Exp(1.5 * r.NormFloat64()) },
		"long left":   func(r *rand.Rand) float64 { return 3 * math.Log(r.ExpFloat64()) },
		"flat":        (*rand.Rand).Float64,
		"Cauchy":      func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() },
		"shoulder":    twoNormals(0.25, 2.5),
		"rare island": twoNormals(0.01, 10),
		"constant":    func(*rand.Rand) float64 { return 1 },
	} {
		for seed := range uint64(10) {
			for _, chain := range []struct {
				length int
				stay   float64
			}{{25, 0}, {1000, 0.5}, {1000, 0.98}} {
				if v, found := stickyDraws(seed, chain.length, chain.stay, draw).Valley(); found {
					t.Errorf("%s, seed %d, %+v: got %+v", name, seed, chain, v)
				}
			}
		}
	}
	if _, found := (posterior.Draws{Names: []string{"none"}}).Valley(); found {
		t.Error("no draws have a valley")
	}
}
