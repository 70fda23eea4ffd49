package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// An operator tabulates a whole day: the matrix that takes today's masses to
// tomorrow's, over every jump count. That depends on the return alone, and smoothly.
// So it is found at a few dozen knots, and a day is one banded product with no
// exponential. Its parts are built when a day first needs them.
//
// A day on which interpolation could be rough is left to the exact path.
type operator struct {
	// isOn says that days are to be interpolated, and until that the last is the one before it.
	isOn   bool
	until  int
	knots  knots
	cutoff float64
	// leastDensity is that below which a day counts as an outlier.
	leastDensity float64
	// The table covers operatorBlocks blocks of sources from firstBlock on.
	firstBlock int

	// columns and stencils are indexed by [operator.slot], and are nil until they are built.
	columns  []*column
	stencils []*stencil
	table    []vecmath.PairVec
	// The pools keep what those point to, for the next parameter set.
	columnPool  pool[column]
	stencilPool pool[stencil]

	stretches []vecmath.Stretch
	weights   vecmath.Weights
	unit      prediction
	merged    []normals
	sources   []vecmath.Source
	returns   []float64
	// tried counts the days between the knots, and rough those of them that were too rough.
	tried, rough int
}

const (
	operatorBlocks = 48
	// leastOperatorDays is the length of a series from which a table saves time.
	leastOperatorDays = 200
	// mostRoughness is the fifth difference of a day's density, as a share of
	// it, up to which the day is interpolated. The error is about 1/200 of that.
	mostRoughness = 0.2
	// depthLevels is the number of stretches of a stencil, for blocks of ever more mass.
	depthLevels = 4
)

// A column is the operator of one block of sources at one knot.
type column struct {
	density vecmath.Vec
	// It reaches the pairs from first to end. The table holds those of stored, pair p at row + p.
	first, end, row int
	stored          pairRange
	// fails says that single precision or the finest lattice will not do.
	fails bool
}

type stencil struct {
	vecmath.Stencil
	// reaches[level] is the stretch for a block whose mass is over that many thresholds.
	reaches [depthLevels + 1]pairRange
}

type pairRange struct{ first, end int }

// A pool hands out values whose addresses stay the same, and takes them all back at once.
type pool[T any] struct {
	chunks [][]T
	used   int
}

func (p *pool[T]) next() *T {
	const chunk = 64
	if p.used == chunk*len(p.chunks) {
		p.chunks = append(p.chunks, make([]T, chunk))
	}
	p.used++
	return &p.chunks[(p.used-1)/chunk][(p.used-1)%chunk]
}

// slot is the index of a block at a knot, or in the interval above it.
func (o *operator) slot(knot, block int) int {
	return (knot-o.knots.first+vecmath.StencilKnots)*operatorBlocks + block - o.firstBlock
}

// canTabulate reports whether the dynamics' day is a function of its return, and dearer than a table's.
func (e *engine) canTabulate() bool {
	mixture := e.extended.mixture
	switch {
	case e.intensity.grid != nil || e.resolution.Accuracy > mostSingleAccuracy:
		return false
	case e.general.dynamics != nil:
		return e.general.dependsOnReturnAlone
	case mixture != nil && mixture.terms.RVNoise > 0 && mixture.terms.RVNoise < mixture.Scale().Step:
		// So sharp a measure picks out the kernels' tails, where interpolation is poorest.
		return false
	case mixture != nil && mixture.mixesScales():
		return true
	}
	// A day of one normal component is as quick as a table's, and one of bands is quicker.
	return !e.banded && e.table.discrete.MaxJumps() > 0
}

// startOperator lays knots for the days from first on, if they are enough to pay for it. The
// last day is left out: it normalises the masses, and leaves outflows to explain it by.
func (e *engine) startOperator(returns []float64, first int) {
	o := &e.operator
	o.isOn = false
	if len(returns)-first < leastOperatorDays || !e.canTabulate() {
		return
	}
	o.until, o.cutoff = len(returns)-1, math.Exp(-e.resolution.Depth)
	o.returns = append(o.returns[:0], returns[first:o.until]...)
	for t := first; t < o.until && e.readsDays; t++ {
		o.returns[t-first] = e.standardReturn(e.days.At(returns, t))
	}
	o.knots = knots{hasCusp: e.table.finest.Reflects()}
	if o.knots.hasCusp {
		o.knots.centre = e.cuspOf()
	}
	o.clear(knotStep / math.Sqrt(e.resolution.Accuracy))
}

// clear empties the table, and lays knots at a step.
func (o *operator) clear(step float64) {
	// A knot costs about as much as this many exact days.
	const daysPerKnot, outlierDensity = 4, 2e-3
	o.knots.lay(o.returns, step)
	count := max(o.knots.end-o.knots.first, 0) + 2*vecmath.StencilKnots
	o.isOn = o.knots.first < o.knots.end && daysPerKnot*count < len(o.returns)
	o.leastDensity = outlierDensity / o.knots.scale
	o.columns, o.stencils = resize(o.columns, count*operatorBlocks), resize(o.stencils, count*operatorBlocks)
	clear(o.columns)
	clear(o.stencils)
	o.table, o.columnPool.used, o.stencilPool.used = o.table[:0], 0, 0
	o.tried, o.rough = 0, 0
}

// interpolate moves b on by a day from the table, and reports whether it could. If not, b is as it was.
//
// It scales the masses by an estimate of the day's density, so their sum is only
// near one. The next day's density makes up for that.
func (e *engine) interpolate(b *prediction, returns []float64, c pruning) bool {
	o, w := &e.operator, b.Window
	if b.Days >= o.until || c.cutoff != o.cutoff || c.nearZero || w.Grade != (grid.Grade{}) || w.blocks() > operatorBlocks {
		return false
	}
	// Exact days now and then see whether general dynamics need closer nodes.
	if e.general.dynamics != nil && b.Days%checkpointDays == 0 {
		return false
	}
	position := o.knots.position(e.standardReturn(e.today))
	if !(position >= float64(o.knots.first) && position < float64(o.knots.end)) {
		return false
	}
	interval := int(math.Floor(position))
	if !e.findStencils(interval, w) {
		return false
	}
	blocks, total := e.withFactors(b)
	density, difference, roughness := kernels.Gauge(o.stretches, blocks)
	o.tried++
	if !(density > o.leastDensity*total && density > leastMass/1e-6 && density < 1/leastMass) {
		return false
	}
	if !(math.Abs(difference)+roughness < mostRoughness*density) {
		o.noteRough()
		return false
	}
	reach := o.chooseStretches(interval, w, density)
	next := window{First: reach.first >> 2, End: (reach.end-1)>>2 + 1}
	e.pairs.cells = resize(e.pairs.cells, max(len(e.pairs.cells), next.blocks()*vecmath.BlockPairs))
	setWeights(&o.weights, position-float64(o.knots.stencilStart(interval)))
	kernels.Interpolate(o.stretches, blocks, o.table, e.pairs.cells, &o.weights, next.First*vecmath.BlockPairs, 1/density)
	b.Window, b.Blocks = next, resize(b.Blocks, next.blocks())
	mass, pruned := kernels.CollectPairs(b.Blocks, e.pairs.cells, c.cutoff)
	b.Pruned = pruned / mass
	b.record(density, e.logFactor, returns)
	return true
}

// noteRough starts again with closer knots if many days are rough, as they are under strong leverage.
func (o *operator) noteRough() {
	const leastDays, closer = 24, 0.6
	o.rough++
	if o.rough >= leastDays && 3*o.rough > o.tried {
		o.clear(closer * o.knots.step)
	}
}

// findStencils gives each block of the window its stretch's stencil, and reports whether all have one.
func (e *engine) findStencils(interval int, w window) bool {
	o := &e.operator
	if o.columnPool.used == 0 {
		o.firstBlock = (w.First + w.End - operatorBlocks) / 2
		if e.table.finest.Reflects() {
			o.firstBlock = max(o.firstBlock, 0)
		}
	}
	if w.First < o.firstBlock || w.End > o.firstBlock+operatorBlocks {
		return false
	}
	o.stretches = resize(o.stretches, w.blocks())
	stencils := o.stencils[o.slot(interval, w.First):]
	for i := range o.stretches {
		if stencils[i] == nil {
			stencils[i] = e.buildStencil(interval, w.First+i)
		}
		o.stretches[i].Stencil = &stencils[i].Stencil
	}
	return true
}

// chooseStretches lets each block reach as far as its mass matters, and returns the reach of all.
func (o *operator) chooseStretches(interval int, w window, density float64) pairRange {
	all, stencils := pairRange{math.MaxInt, math.MinInt}, o.stencils[o.slot(interval, w.First):]
	floor := int64(math.Float64bits(o.cutoff * density))
	for i := range o.stretches {
		s := &o.stretches[i]
		// The difference of two numbers' bits is about the log of their ratio, and needs no branch.
		above := int64(math.Float64bits(math.Abs(s.Mass))) - floor
		reach := stencils[i].reaches[min(max((above>>52+bitsPerLevel)/bitsPerLevel, 0), depthLevels)]
		s.First, s.Pairs = reach.first, max(reach.end-reach.first, 0)
		all = pairRange{min(all.first, reach.first), max(all.end, reach.end)}
	}
	return all
}
