package vecmath

import (
	"math"
	"testing"
	"time"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

// best is the shortest of many timings of work, in seconds, which leaves out other programs' share.
func best(work func()) float64 {
	least := math.Inf(1)
	for range 2000 {
		started := time.Now()
		for range 100 {
			work()
		}
		least = min(least, time.Since(started).Seconds()/100)
	}
	return least
}

// BenchmarkPeak times one pass of each inner loop in slots: the fused multiply-adds
// that the processor could have done meanwhile. The data are in cache, and have the
// sizes of an ordinary day. Run it with -benchtime 1x.
func BenchmarkPeak(b *testing.B) {
	const blocks, pairsEach, targets, width = 4, 13, 26, 9
	sources, masses := randomSources(rng.New(1), blocks)
	pairs, cells, scratch := AppendPairs(nil, testNodes(), 0), make([]PairCell, cellCount/2), &PairScratch{}
	kernels := Available()
	for _, k := range kernels[:len(kernels)-1] {
		measure := func(name string, passes int, work func()) {
			b.Run(name+"/"+k.Name, func(b *testing.B) {
				const rounds = 100
				slot := best(func() { k.saturate(rounds) }) / (rounds * SaturatingChains)
				b.ReportMetric(1e-9/slot, "slots/ns")
				b.ReportMetric(best(work)/slot/float64(passes), "slots/pass")
			})
		}
		spread := func(name string, tail *Tail) {
			outflows := plannedDay(k, sources, masses, 0, tail).outflows
			for i := range outflows {
				outflows[i].Block, outflows[i].Shape = Block{Repeat(0.1), Repeat(1e-9)}, outflows[0].Shape
				outflows[i].FirstPair, outflows[i].Pairs = 3*i, pairsEach
			}
			measure(name, blocks*pairsEach, func() { k.SpreadPairs(outflows, pairs, blocks*pairsEach, cells, scratch, tail) })
		}
		spread("spread", nil)
		spread("spread with a jump", TailFor(1))
		p := Product{
			Left: make([]Vec, targets), Right: make([]Vec, Lanes*width), Out: make([]Vec, cellCount*width),
			LeftStride: 1, RightStride: width, OutStride: width, Width: width,
		}
		nodes := testNodes()[10:][:targets]
		measure("multiply", targets*width, func() { k.Multiply(nodes, &p) })
	}
}
