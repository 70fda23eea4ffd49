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

// runIntensity passes random input through the four kernels, and returns all that they wrote.
func runIntensity(k *Kernels, seed uint64, blocks int) []Vec {
	const targets = 12
	random := rng.New(seed)
	rates, in := make([]Rate, blocks), randomVecs(random, 10)
	for b := range rates {
		rates[b] = Rate{randomVecs(random, 1)[0], randomVecs(random, 1)[0]}
	}
	tilt := Tilt{
		Anchor: in[0], Scale: in[1], Factor: in[2], Offset: in[3], Pull: in[4], Stiffness: Repeat(0.7),
		Exposure: in[5], Response: in[6], Centre: in[7], Spread: in[8],
	}
	masses, terms := make([]Vec, Lanes*blocks), make([]Vec, Terms*Lanes*blocks)
	k.Load(rates, randomVecs(random, Lanes*blocks), masses, &tilt, &RowSums{})
	k.Expand(rates, masses, terms, &tilt)

	// The third lane is dead, and holds what must not be read.
	outflow := Outflow{Block: Block{Mass: Vec{1, 1, 0, 1, 1, 1, 1, 1}}, Shape: Shape[Vec]{Mean: in[9], Curvature: Repeat(-0.5)}}
	nodes, shares, polynomials := make([]Node, targets), make([]Vec, targets), make([]Vec, Orders*targets)
	for j := range nodes {
		nodes[j], shares[j] = Node{State: float64(j - 3), Cell: max(j-3, 2-j)}, Repeat(random.Float64())
		shares[j][2] = math.NaN()
	}
	k.Polynomials(nodes, shares, polynomials, &outflow, &tilt, 0.3)
	out := randomVecs(random, targets*Orders*blocks)
	k.Multiply(nodes, &Product{
		Left: polynomials[1:], Right: terms, Out: out, LeftStride: Orders, RightStride: Terms * blocks, OutStride: Orders * blocks, Width: 2 * blocks,
	})
	return append(append(append(append(out, masses...), terms...), polynomials...), tilt.Total, tilt.Size, tilt.First, tilt.Second)
}

func TestIntensityAssemblyAgreesWithItsTwins(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		seed, blocks := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 4).Draw(t, "blocks")
		want := runIntensity(&plain, seed, blocks)
		for _, k := range Available() {
			for i, vec := range runIntensity(k, seed, blocks) {
				for l, got := range vec {
					if !(math.Abs(got-want[i][l]) <= 1e-8*(1+math.Abs(want[i][l]))) {
						t.Fatalf("%s, Vec %d lane %d: got %g, want %g", k.Name, i, l, got, want[i][l])
					}
				}
			}
		}
	})
}
