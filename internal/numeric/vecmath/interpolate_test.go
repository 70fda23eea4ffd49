package vecmath

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

// runTabulatedDay passes random input of either sign through Gauge, Interpolate and
// CollectInterpolated. It returns what they found in double precision, and what in single.
func runTabulatedDay(k *Kernels, seed uint64, count int) (double, single []float64) {
	const firstPair, pairs, rows = -3, 3 * BlockPairs, 40
	random := rng.New(seed)
	table := make([]PairVec, rows+pairs)
	for i := range 2 * Lanes * len(table) {
		table[i/(2*Lanes)][i/2%Lanes][i%2] = float32(PairScale * random.NormFloat64())
	}
	var weights Weights
	for i := range weights {
		w := float32(random.NormFloat64())
		weights[i] = [2]float32{w, w}
	}
	stretches, blocks := make([]Stretch, count), make([]Block, count)
	for i := range stretches {
		vecs := randomVecs(random, 5)
		blocks[i] = Block{vecs[0], vecs[1]}
		stencil := &Stencil{Density: vecs[2], Difference: vecs[3], Roughness: vecs[4]}
		for knot := range stencil.Rows {
			stencil.Rows[knot] = random.IntN(rows) - firstPair
		}
		first := random.IntN(pairs)
		stretches[i] = Stretch{Stencil: stencil, First: firstPair + first, Pairs: random.IntN(pairs - first + 1)}
	}
	list := func(results ...float64) []float64 { return results }
	double = list(k.Gauge(stretches, blocks))
	for _, s := range stretches {
		double = append(double, s.Mass)
	}
	cells, next := make([]PairCell, pairs), make([]Block, pairs/BlockPairs)
	k.Interpolate(stretches, blocks, table, cells, &weights, firstPair, 0.1)
	single = list(k.CollectInterpolated(next, cells, 0.5))
	for _, block := range next {
		single = append(append(single, block.Mass[:]...), block.Pruned[:]...)
	}
	return double, single
}

func TestATabulatedDayAgreesWithItsTwins(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		seed, count := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 5).Draw(t, "blocks")
		wantDouble, wantSingle := runTabulatedDay(&plain, seed, count)
		for _, k := range Available() {
			compare := func(what string, got, want []float64, tolerance float64) {
				for i := range want {
					if !(math.Abs(got[i]-want[i]) <= tolerance) {
						t.Fatalf("%s, number %d of %s: got %g, want %g", k.Name, i, what, got[i], want[i])
					}
				}
			}
			// Every term is of the order of one.
			double, single := runTabulatedDay(k, seed, count)
			compare("Gauge", double, wantDouble, 1e-13)
			compare("CollectInterpolated", single, wantSingle, 1e-5)
		}
	})
}
