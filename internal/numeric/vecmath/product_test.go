package vecmath

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func randomVecs(random *rand.Rand, count int) []Vec {
	vecs := make([]Vec, count)
	for i := range Lanes * count {
		vecs[i/Lanes][i%Lanes] = random.NormFloat64()
	}
	return vecs
}

func TestMultiplyAgreesWithItsTwin(t *testing.T) {
	const targets = 12
	multiply := func(k *Kernels, seed uint64, width int) []float64 {
		random, nodes := rng.New(seed), make([]Node, targets)
		for j := range nodes {
			nodes[j].Cell = max(j-3, 2-j)
		}
		p := Product{LeftStride: 3, RightStride: width + 2, OutStride: width + 1, Width: width}
		p.Left, p.Right, p.Out = randomVecs(random, targets*p.LeftStride), randomVecs(random, Lanes*p.RightStride), randomVecs(random, targets*p.OutStride)
		k.Multiply(nodes, &p)
		return Flat(p.Out)
	}
	testenv.Property(t, 100, func(t *rapid.T) {
		seed, width := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 8).Draw(t, "width")
		want := multiply(&plain, seed, width)
		for _, k := range Available() {
			for i, got := range multiply(k, seed, width) {
				if !(math.Abs(got-want[i]) <= 1e-8*(1+math.Abs(want[i]))) {
					t.Fatalf("%s, number %d: got %g, want %g", k.Name, i, got, want[i])
				}
			}
		}
	})
}
