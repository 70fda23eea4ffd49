package vecmath

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func runPairDay(k *Kernels, sources []Source, blocks []Block, y float64, tail *Tail) day {
	d, pairs, cells := plannedDay(k, sources, blocks, y, tail), AppendPairs(nil, testNodes(), 0), make([]PairCell, cellCount/2)
	// A pair of padding shows that FirstPair is heeded.
	pairs = slices.Insert(pairs, 0, Pair{State: [2]float32{5, 6}})
	for i := range d.outflows {
		if p := &d.outflows[i]; p.Low <= p.High {
			p.FirstPair, p.Pairs = 1, len(pairs)-1
		}
	}
	k.SpreadPairs(d.outflows, pairs, len(pairs)*len(sources), cells, &PairScratch{}, tail)
	d.mass, d.pruned = k.CollectPairs(d.next, cells, 1e-7)
	if slices.ContainsFunc(cells, func(c PairCell) bool { return c != PairCell{} }) {
		d.mass = math.NaN()
	}
	return d
}

func TestSinglePrecisionAgreesWithDouble(t *testing.T) {
	testenv.Property(t, 300, func(t *rapid.T) {
		sources, blocks := randomSources(rng.New(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(1, 5).Draw(t, "blocks"))
		y := rapid.Float64Range(-2, 2).Draw(t, "y")
		var tail *Tail
		if jumps := rapid.IntRange(0, MaxPairJumps).Draw(t, "jumps"); jumps > 0 {
			tail = TailFor(jumps)
		}
		// The filter's nodes cover every kernel. These do not, so the lanes that miss them go.
		for b, p := range plannedDay(&plain, sources, blocks, y, tail).outflows {
			for l, centre := range p.Mean {
				if tail != nil {
					centre = p.Centre[l]
				}
				if centre < -9 || centre > cellCount {
					blocks[b].Mass[l] = 0
				}
			}
		}
		want := runDay(&plain, sources, blocks, y, tail)
		for _, k := range Available() {
			got := runPairDay(k, sources, blocks, y, tail)
			// A dozen roundings of 6e-8 lie between a mass and its cells.
			if !(math.Abs(got.mass-want.mass) <= 1e-6*want.mass && math.Abs(got.pruned-want.pruned) <= 1e-5*want.pruned) {
				t.Fatalf("%s: got mass %g and pruned %g, want %g and %g", k.Name, got.mass, got.pruned, want.mass, want.pruned)
			}
			// Rounding a mean of 40 moves a share by 2e-6 per unit of its log's slope, which reaches 25.
			for j := range cellCount {
				got, want, total := got.next[j/Lanes].Mass[j%Lanes], want.next[j/Lanes].Mass[j%Lanes], want.mass
				if !(math.Abs(got-want) <= 1e-4*want+1e-13*total) {
					t.Fatalf("%s at node %d: got %g, want %g of %g", k.Name, j, got, want, total)
				}
			}
		}
	})
}
