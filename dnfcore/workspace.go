package dnfcore

import "sync"

// A workspace is the part of an engine that is quickly made anew, and so can be shared.
type workspace struct {
	engine     engine
	prediction prediction
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (e *engine) borrow() *workspace {
	space := workspaces.Get().(*workspace) //nolint:forcetypeassert // The pool holds nothing else.
	e.swapScratch(&space.engine)
	e.table.forgetLaws()
	return space
}

func (e *engine) giveBack(space *workspace) {
	e.swapScratch(&space.engine)
	if !space.engine.isBloated() {
		workspaces.Put(space)
	}
	// The starting law is wide, and leaves far more nodes than later days need.
	const slack, margin = 4, 2
	if cap(e.table.nodes) > 2*lanes*slack*(e.source.blocks()+margin) {
		e.table.dropNodes()
	}
}

// isBloated reports whether far-fetched parameters have left the engine with too much memory to keep for others.
func (e *engine) isBloated() bool {
	// An outflow and its source take about 1.5 kB.
	const mostOutflows = 2000
	held := 0
	for _, outflows := range e.outflows {
		held += cap(outflows)
	}
	return held > mostOutflows
}

func (e *engine) swapScratch(other *engine) {
	swap(&e.table.laws, &other.table.laws)
	swap(&e.table.bands, &other.table.bands)
	swap(&e.outflows, &other.outflows)
	swap(&e.sources, &other.sources)
	swap(&e.tails, &other.tails)
	swap(&e.cells, &other.cells)
	swap(&e.scratch, &other.scratch)
	swap(&e.pairs, &other.pairs)
	swap(&e.summed, &other.summed)
	swap(&e.targets, &other.targets)
	swap(&e.nodes, &other.nodes)
	swap(&e.general.sources, &other.general.sources)
	if e.intensity.grid == nil {
		return
	}
	x, y := &e.intensity, &other.intensity
	swap(&x.probes, &y.probes)
	swap(&x.sums, &y.sums)
	swap(&x.intensityStep, &y.intensityStep)
	for n := range x.counts {
		if n == len(y.counts) {
			y.counts = append(y.counts, intensityCount{})
		}
		swap(&x.counts[n].sources, &y.counts[n].sources)
		swap(&x.counts[n].tilts, &y.counts[n].tilts)
		swap(&x.counts[n].masses, &y.counts[n].masses)
	}
}

func swap[T any](a, b *T) { *a, *b = *b, *a }
