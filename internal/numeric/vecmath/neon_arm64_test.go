//go:build !purego

package vecmath

import (
	"math"
	"slices"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
)

func TestNEONIsChosen(t *testing.T) {
	if name := Best().Name; name != "neon" {
		t.Errorf("got the %s kernels, want neon", name)
	}
}

func TestNEONPassesNaNOn(t *testing.T) {
	nan := math.NaN()
	for name, kernel := range map[string]func([]Vec){"Exp2": neon.Exp2, "Log2": neon.Log2} {
		values := []Vec{{nan, 2, 2, -nan, 2, 2, 2, 2}}
		kernel(values)
		if got := values[0]; !math.IsNaN(got[0]) || !math.IsNaN(got[3]) || !(got[1] > 0 && got[2] > 0) {
			t.Errorf("%s: got %v, want NaN in lanes 0 and 3 alone", name, got)
		}
	}
	for _, tail := range []*Tail{nil, TailFor(1), TailFor(3)} {
		sources, blocks := randomSources(rng.New(1), 1)
		if total := plannedDay(&neon, sources, blocks, nan, tail).total; !math.IsNaN(total) {
			t.Errorf("a return of NaN has the density %g", total)
		}
		sources[0].ReturnScale, blocks[0].Mass = Repeat(1), Repeat(1)
		sources[0].StateMean[5] = nan
		if d := plannedDay(&neon, sources, blocks, 0, tail); !math.IsNaN(d.low) || !math.IsNaN(d.high) {
			t.Errorf("a mean of NaN reaches from %g to %g", d.low, d.high)
		}
	}
}

func TestNEONIgnoresLanesWithoutMass(t *testing.T) {
	nodes := testNodes()
	pairs := AppendPairs(nil, nodes, 0)
	for _, tail := range []*Tail{nil, TailFor(2)} {
		sources, blocks := randomSources(rng.New(2), 1)
		sources[0].ReturnScale, blocks[0].Mass = Repeat(1), Vec{1, 0, 0, 0, 0, 1, 1, 1}
		sources[0].StateMean[1], sources[0].StateVariance[2], sources[0].Gain[4] = math.NaN(), math.NaN(), math.Inf(1)
		d := plannedDay(&neon, sources, blocks, 0, tail)
		outflow := &d.outflows[0]
		outflow.Pairs = len(pairs)
		want := 0.5 * d.total

		cells, pairCells := make([]Block, cellCount), make([]PairCell, cellCount/2)
		neon.Spread(nodes, make([]Vec, len(nodes)), cells, outflow, tail)
		neon.SpreadPairs(d.outflows, pairs, len(pairs), pairCells, &PairScratch{}, tail)
		double, _ := neon.Collect(d.next, cells, 0)
		single, _ := neon.CollectPairs(d.next, pairCells, 0)
		if !(d.low < d.high) || !testenv.Near(double, want, 1e-10*want) || !testenv.Near(single, want, 1e-6*want) {
			t.Errorf("got the masses %g and %g from %g to %g, want %g", double, single, d.low, d.high, want)
		}
	}
}

func TestNEONLeavesEachOutflowsRowsInTheScratch(t *testing.T) {
	pairs := AppendPairs(nil, testNodes(), 0)
	outflows := make([]Outflow, 3)
	for i, count := range []int{7, 0, 9} {
		outflows[i] = Outflow{Block: Block{Repeat(0.1), Repeat(0.01)}, FirstPair: 5 + i, Pairs: count}
		outflows[i].Mean, outflows[i].Curvature = Vec{4, 5, 6, 7, 8, 9, 10, 11}, Repeat(-0.2)
	}
	var scratch PairScratch
	neon.SpreadPairs(outflows, pairs, 16, make([]PairCell, cellCount/2), &scratch, nil)
	rows := scratch.rows
	for _, p := range []Outflow{outflows[0], outflows[2]} {
		for l := range Lanes {
			sum := 0.0
			for _, shares := range rows[2:][:p.Pairs] {
				sum += float64(shares[l][0]+shares[l][1]) / PairScale
			}
			mass, pruned := sum*float64(rows[0][l][0]), sum*float64(rows[1][l][1])
			if !testenv.Near(mass, 0.1, 1e-7) || !testenv.Near(pruned, 0.01, 1e-8) {
				t.Errorf("lane %d of %d pairs: the rows hold the mass %g and the pruned mass %g", l, p.Pairs, mass, pruned)
			}
		}
		rows = rows[2+p.Pairs:]
	}
}

func TestNEONKeepsSubnormalNumbers(t *testing.T) {
	const subnormal, subnormalSingle = 0x1p-1060, 0x1p-140
	if got := neon.Scale(make([]Block, 1), []Block{{Mass: Repeat(subnormal)}}, []Vec{Repeat(0.5)}); got != Lanes*subnormal/2 {
		t.Errorf("Scale: got %g, want %g", got, Lanes*subnormal/2)
	}
	cells := slices.Repeat([]PairCell{{Mass: PairVec{{subnormalSingle}}}}, BlockPairs)
	if got, _ := neon.CollectPairs(make([]Block, 1), cells, 0); got != BlockPairs*subnormalSingle/PairScale {
		t.Errorf("CollectPairs: got %g, want %g", got, BlockPairs*subnormalSingle/PairScale)
	}
}
