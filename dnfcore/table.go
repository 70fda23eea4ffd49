package dnfcore

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

const lanes = vecmath.Lanes

// A table caches what does not depend on the day, for a stretch of the lattice
// around the filter's window. Its entries are functions of the node alone, so
// results do not depend on when it was filled.
type table struct {
	dynamics model.Dynamics
	// discrete is the same, or nil if they have no law to tabulate.
	discrete model.Discrete
	finest   grid.Lattice
	graded   []gradedLattice
	// fineVariance is the least variance of a kernel on the finest lattice.
	fineVariance vecmath.LeastVariance

	covered window
	lattice grid.Lattice
	// nodes[i] has lattice index firstNode + i.
	nodes     []vecmath.Node
	firstNode int
	// mirror holds the negative nodes when they do not adjoin the others.
	mirror []vecmath.Node
	// pairs holds the nodes again, two at a time. It is filled on demand.
	pairs []vecmath.Pair
	// precisions holds exp(−level) for each node. It is filled on demand.
	precisions []float64
	laws       []lawTable
	bands      bandTable
	// law and logs are scratch space.
	law  model.Law
	logs [1]vecmath.Vec
}

type gradedLattice struct {
	grade   grid.Grade
	lattice grid.Lattice
}

// A lawTable holds one jump count's sources, filled from block first to end.
type lawTable struct {
	sources    []vecmath.Source
	first, end int
	tail       *vecmath.Tail
	// at is nil until the count is first needed.
	at lawAt
}

func (t *table) reset(d model.Dynamics, finest grid.Lattice) {
	t.discrete, _ = d.(model.Discrete)
	t.dynamics, t.finest, t.graded, t.covered = d, finest, t.graded[:0], window{}
	t.forgetLaws()
	t.fineVariance = finest.LeastVariance(grid.FineWidth)
}

// forgetLaws empties the laws and the bands, which may be those of other dynamics.
func (t *table) forgetLaws() {
	t.bands.first, t.bands.end = 0, 0
	for n := range t.laws {
		t.laws[n] = lawTable{sources: t.laws[n].sources}
	}
}

// dropNodes frees the memory of the covered window.
func (t *table) dropNodes() {
	t.covered = window{}
	t.nodes, t.mirror, t.pairs, t.precisions = nil, nil, nil, nil
}

// latticeAt avoids making a lattice anew on every day that needs one.
func (t *table) latticeAt(g grid.Grade) grid.Lattice {
	if g == (grid.Grade{}) {
		return t.finest
	}
	for _, known := range t.graded {
		if known.grade == g {
			return known.lattice
		}
	}
	t.graded = append(t.graded, gradedLattice{g, t.finest.Graded(g)})
	return t.latticeAt(g)
}

// cover makes sure that the table includes the window.
func (t *table) cover(w window) {
	if !t.covered.contains(w) {
		margin := 2 + w.blocks()/2
		t.moveTo(window{w.Grade, w.First - margin, w.End + margin})
	}
}

// extend is cover for an operator, which comes back to every place. It keeps what the table had.
func (t *table) extend(w window) {
	const margin = 3
	switch {
	case t.covered.contains(w):
	case t.covered.Grade == w.Grade && t.covered.blocks() > 0 && t.covered.blocks() < 2*operatorBlocks:
		t.moveTo(window{w.Grade, min(w.First-margin, t.covered.First), max(w.End+margin, t.covered.End)})
	default:
		t.cover(w)
	}
}

func (t *table) moveTo(w window) {
	t.covered = w
	t.lattice = t.latticeAt(w.Grade)
	t.firstNode = t.covered.First * lanes
	if t.lattice.Reflects() && t.covered.First <= 0 {
		t.covered.First, t.firstNode = 0, -t.covered.End*lanes
	}
	t.nodes, t.mirror = t.tabulate(t.nodes, t.firstNode, t.covered.End*lanes), t.mirror[:0]
	t.pairs, t.bands.first, t.bands.end = t.pairs[:0], 0, 0
	t.precisions = t.precisions[:0]
	for n := range t.laws {
		t.laws[n].first, t.laws[n].end = 0, 0
	}
}

func (t *table) tabulate(nodes []vecmath.Node, first, end int) []vecmath.Node {
	nodes = resize(nodes, end-first)
	// Downwards, so that a mirror image can be copied from its node.
	for index := end - 1; index >= first; index-- {
		if image := -1 - index; index < 0 && image < end && t.lattice.Reflects() {
			nodes[index-first] = nodes[image-first]
			nodes[index-first].State *= -1
			continue
		}
		state, weight := t.lattice.Node(index)
		cell, _ := grid.Fold(t.lattice, index, index)
		nodes[index-first] = vecmath.Node{State: state, Log2Weight: math.Log2(weight), Cell: cell - t.covered.First*lanes}
	}
	return nodes
}

// targets returns the nodes from one index to another, whose fold is covered.
func (t *table) targets(first, last int) []vecmath.Node {
	if first >= t.firstNode {
		return t.nodes[first-t.firstNode : last+1-t.firstNode]
	}
	firstMirrored := -t.covered.End * lanes
	if len(t.mirror) == 0 {
		t.mirror = t.tabulate(t.mirror, firstMirrored, -t.firstNode)
	}
	return t.mirror[first-firstMirrored : last+1-firstMirrored]
}

// nodesOf returns the nodes of a covered window.
func (t *table) nodesOf(w window) []vecmath.Node { return t.targets(w.First*lanes, w.End*lanes-1) }

// levelsOf gives the level of each node of a window, from the table if that has them.
func (t *table) levelsOf(w window) func(node int) float64 {
	if t.covered.contains(w) && w.First*lanes >= t.firstNode {
		nodes := t.nodesOf(w)
		return func(node int) float64 { return nodes[node].State }
	}
	lattice := t.latticeAt(w.Grade)
	return func(node int) float64 {
		level, _ := lattice.Node(w.First*lanes + node)
		return level
	}
}

// precisionsOf returns exp(−level) on a covered window of a log variance.
func (t *table) precisionsOf(w window) []float64 {
	for _, node := range t.nodes[len(t.precisions):] {
		t.precisions = append(t.precisions, math.Exp(-node.State))
	}
	return t.precisions[w.First*lanes-t.firstNode : w.End*lanes-t.firstNode]
}

// isNearZero reports whether a covered window's levels are at most that many of their own spacings from zero.
func (t *table) isNearZero(w window, spacings float64) bool {
	nodes := t.nodesOf(w)
	last := nodes[len(nodes)-1]
	return max(-nodes[0].State, last.State) < spacings*math.Exp2(last.Log2Weight)
}

// sources returns the law of a jump count on a covered window.
func (t *table) sources(w window, jumps int) ([]vecmath.Source, *vecmath.Tail) {
	for jumps >= len(t.laws) {
		t.laws = append(t.laws, lawTable{})
	}
	law := &t.laws[jumps]
	if law.first == law.end {
		law.sources = resize(law.sources, t.covered.blocks())
		law.first, law.end = w.First, w.First
	}
	for ; law.first > w.First; law.first-- {
		t.fill(law, law.first-1, jumps)
	}
	for ; law.end < w.End; law.end++ {
		t.fill(law, law.end, jumps)
	}
	return law.sources[w.First-t.covered.First : w.End-t.covered.First], law.tail
}

// resize returns a slice of length n, reusing the array when it is large
// enough. Elements keep whatever they held.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return slices.Grow(s[:0], n)[:n]
}
