package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// The limits within which a day's shares are found in single precision.
const (
	// A finer accuracy is in double precision, so that it checks the default's rounding too.
	mostSingleAccuracy = 1.5
	// leastSingleCutoff, a depth of 60 nats, keeps every share that matters within the range of a float32.
	leastSingleCutoff = 9e-27
	// Within mostSingleBlocks of zero, rounding moves a node by under 1e-4 of a kernel's width.
	mostSingleBlocks = 128
	// leastSingleVariance keeps a kernel's curvature finite.
	leastSingleVariance = 1e-30
)

// pairSpace is an engine's scratch space for single precision.
type pairSpace struct {
	cells   []vecmath.PairCell
	scratch vecmath.PairScratch
}

// fitsSingle reports whether single precision serves for a day that leads to a window.
func (e *engine) fitsSingle(next window, r reach, c pruning) bool {
	// The observer reads the shares.
	return kernels.FavoursPairs() && c.cutoff >= leastSingleCutoff && e.resolution.Accuracy <= mostSingleAccuracy &&
		e.observer == nil && e.holdsSingle(next, r)
}

// holdsSingle reports whether the range and the digits of a float32 hold the planned outflows.
func (e *engine) holdsSingle(next window, r reach) bool {
	return max(-next.First, next.End) <= mostSingleBlocks && e.table.fineVariance.Constant > leastSingleVariance &&
		(e.counts <= vecmath.MaxPairJumps+1 || e.tails[1] == nil) &&
		// The table has pairs for mirror images only where they adjoin the nodes.
		(r.low >= 0 || next.First == 0 || !e.table.finest.Reflects()) &&
		// General dynamics put index zero anywhere, so their levels may be too large beside their steps.
		(e.general.dynamics == nil || e.table.isNearZero(next, mostSingleBlocks*lanes))
}

// spreadPairs is spread in single precision.
func (e *engine) spreadPairs(b *prediction) (mass float64) {
	e.sharePairs()
	firstCell := (b.Window.First - e.table.covered.First) * vecmath.BlockPairs
	mass, b.Pruned = kernels.CollectPairs(b.Blocks, e.pairs.cells[firstCell:], e.limits.Floor*e.limits.Scale)
	if e.intensity.grid != nil {
		e.intensity.step(b, e.table.covered, vecmath.PairScale, b.Blocks)
	}
	return mass
}

// sharePairs adds the planned outflows to the cells of the covered window.
func (e *engine) sharePairs() {
	t, space := &e.table, &e.pairs
	if len(t.pairs) == 0 {
		// No kernel is narrower than the first step of the finest lattice.
		_, least := t.finest.Node(0)
		t.pairs = vecmath.AppendPairs(t.pairs, t.nodes, math.Log2(least))
	}
	space.cells = resize(space.cells, t.covered.blocks()*vecmath.BlockPairs)
	for n, outflows := range e.outflows[:e.counts] {
		total := 0
		for i := range outflows {
			p := &outflows[i]
			p.Pairs = 0
			if p.Low <= p.High {
				first, last := t.lattice.Span(p.Low, p.High)
				p.FirstPair, p.Pairs = (first-t.firstNode)>>1, last>>1-first>>1+1
				total += p.Pairs
			}
		}
		if total > 0 {
			kernels.SpreadPairs(outflows, t.pairs, total, space.cells, &space.scratch, e.tails[n])
			if e.intensity.grid != nil {
				e.carryPairs(n)
			}
		}
	}
}
