package dnfcore

import "github.com/jumpvol/jumpvol/internal/filtering/grid"

// A window is a range of blocks of nodes on one lattice. Saved filters hold its fields' names.
type window struct {
	Grade      grid.Grade
	First, End int
}

func (w window) blocks() int { return w.End - w.First }

func (w window) nodes() int { return w.blocks() * lanes }

func (w window) contains(other window) bool {
	return w.Grade == other.Grade && w.First <= other.First && other.End <= w.End
}

// isCoarse reports whether the lattice has given up nodes to fit the budget.
func (w window) isCoarse() bool { return w.Grade.Level > 0 || w.Grade.Knee > 0 }

// windowFor returns the finest window over a reach that fits the day's budget. It
// first thins out the tail that variance jumps leave, and only then doubles the spacing.
func (e *engine) windowFor(r reach, day int, nearZero bool) window {
	for level := 0; ; level++ {
		g := grid.Grade{Level: level, NearZero: nearZero}
		if w := e.windowAt(g, r.low, r.high); e.affords(w, day) {
			return w
		}
		if stateJumps := day > 0 && e.counts > 1 && e.tails[1] != nil; stateJumps {
			g.Knee = e.kneeOn(g)
			if w := e.windowAt(g, r.low, r.high); e.affords(w, day) {
				return w
			}
		}
	}
}

// affords reports whether a window fits the day's budget, both in nodes and in work, which goes as the nodes times a kernel's width.
func (e *engine) affords(w window, day int) bool {
	usual, most := e.resolution.MaxNodes, e.resolution.nodeBudget(day)
	// Work is no object while a table may take the next days, as it can on the finest lattice only.
	isForTable := e.operator.isOn && w.Grade == grid.Grade{}
	switch {
	case w.nodes() <= usual/2, isForTable && w.nodes() <= usual:
		return true
	case w.nodes() > most:
		return false
	case w.Grade.Knee > 0: // The next choice doubles the spacing, which errs far more.
		return w.nodes()*e.widestOutflow(w.Grade) <= most*usual/2
	default:
		return day == 0 || w.nodes()*e.widestOutflow(w.Grade) <= most*usual/4
	}
}

// kneeOn returns an index of a lattice that lies a margin above the bulk of the planned outflows.
// The margin grows with the budget, so that two budgets which agree confirm it too.
func (e *engine) kneeOn(g grid.Grade) int {
	const tailShare, marginsInBudget = 0.03, 16
	block, above := e.source.blocks(), 0.0
	for block > 0 && above < tailShare {
		block--
		for _, outflows := range e.outflows[:e.counts] {
			above += sumOf(&outflows[block].Mass)
		}
	}
	top := e.table.levelsOf(e.source)(block*lanes + lanes - 1)
	_, index := e.table.latticeAt(g).Span(top, top)
	// Whole margins keep the knee, and so the table of laws, the same for days on end.
	margin := e.resolution.MaxNodes / marginsInBudget
	return (index/margin + 2) * margin
}

// widestOutflow returns the most nodes of a lattice that one outflow goes to.
func (e *engine) widestOutflow(g grid.Grade) int {
	var widest reach
	for _, outflows := range e.outflows[:e.counts] {
		for i := range outflows {
			if p := &outflows[i]; p.High-p.Low > widest.high-widest.low {
				widest = reach{p.Low, p.High}
			}
		}
	}
	return e.windowAt(g, widest.low, widest.high).nodes()
}

func (e *engine) windowAt(g grid.Grade, low, high float64) window {
	l := e.table.latticeAt(g)
	first, last := l.Span(low, high)
	first, last = grid.Fold(l, first, last)
	// Shifts round down, which division would not for negative indices.
	return window{Grade: g, First: first >> 3, End: max(first, last)>>3 + 1}
}
