package vecmath

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestDiffuseAgreesWithItsTwin(t *testing.T) {
	testenv.Property(t, 100, func(t *rapid.T) {
		random, count := rng.New(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(1, 5).Draw(t, "blocks")
		bands, outflows := make([]Band, count), make([]Outflow, 2*count)
		for i := range outflows {
			vecs := randomVecs(random, 2)
			outflows[i].Mass, outflows[i].Pruned = vecs[0], vecs[1]
		}
		for i := range bands {
			bands[i].First, bands[i].Width = i-3, 1+random.IntN(BandWidth)
			for b := range bands[i].Columns {
				bands[i].Columns[b] = [Lanes]Vec(randomVecs(random, Lanes))
			}
		}
		run := func(k *Kernels) ([]Block, float64) {
			targets := slices.Repeat([]Block{{Mass: Repeat(7)}}, count+BandWidth)
			return targets, k.Diffuse(bands, slices.Clone(outflows), outflows[count:], targets, 3, &Limits{Floor: 0.3, Scale: 2})
		}
		want, wantPruned := run(&plain)
		for _, k := range Available() {
			got, pruned := run(k)
			for j := range Lanes * len(want) {
				g, w := &got[j/Lanes], &want[j/Lanes]
				if !(math.Abs(g.Mass[j%Lanes]-w.Mass[j%Lanes])+math.Abs(g.Pruned[j%Lanes]-w.Pruned[j%Lanes])+math.Abs(pruned-wantPruned) < 1e-10) {
					t.Fatalf("%s, node %d: got %v, want %v", k.Name, j, g, w)
				}
			}
		}
	})
}
