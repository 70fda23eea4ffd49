package vecmath

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

func TestNetworkKernelsAgreeWithTheirTwins(t *testing.T) {
	run := func(k *Kernels) []float64 {
		random, weights, gradient, moments := rng.New(1), make([]Vec, 3), make([]Vec, 3), make([]Moments, 3)
		for range 5 {
			// The last block's gradient stays zero.
			for i := range 2 * Lanes {
				Flat(gradient)[i] += 30 * random.NormFloat64()
			}
			k.Descend(weights, gradient, moments, 0.7, 0.1)
		}
		slopes := make([]Vec, len(weights))
		k.Ramp(weights, slopes)
		return Flat(slices.Concat(weights, slopes, gradient))
	}
	for _, k := range Available() {
		if got, want := run(k), run(&plain); !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("%s: got %v, want %v", k.Name, got, want)
		}
	}
}
