package dnfcore

import (
	"math"
	"slices"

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
	// isOn says that the days in [from, until) are to be interpolated.
	isOn        bool
	from, until int
	knots       knots
	limits      tableLimits
	cutoff      float64
	// onlyShares says that the masses get the day's density beforehand, so that every column has a density of one.
	onlyShares bool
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

	stretches  []vecmath.Stretch
	weights    vecmath.Weights
	unit       prediction
	merged     []vecmath.Normals
	joinLimits vecmath.JoinLimits
	survey     vecmath.Survey
	peaks      [][2]float32
	sources    []vecmath.Source
	// returns are the standardised ones of the days in [from, until), and positions their places among the knots.
	returns, positions []float64
	day                gaugedDay
	// interpolated is the table's part of a blended day.
	interpolated prediction
	// tried counts the days between the knots, and rough those of them that were too rough.
	tried, rough int
}

const (
	operatorBlocks = baseMaxNodes / lanes
	// A table is given up beyond mostTableRows, which take 24 MB. It is then no quicker to read than to work out.
	mostTableRows = 3 << 17
	// leastOperatorDays is the length of a series from which a table saves time.
	leastOperatorDays = 200
	// startingDays are left to the exact path. The wide starting law needs parts of the table that no later day does.
	startingDays = 6
	// depthLevels is the number of stretches of a stencil, for blocks of ever more mass.
	depthLevels = 5
)

// A gaugedDay is a day that is ready to be interpolated.
type gaugedDay struct {
	position float64
	interval int
	// blocks are the masses that enter it, and density is about that of its return.
	blocks  []vecmath.Block
	density float64
}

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
	// fails says that one of its columns does.
	fails bool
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
	case mixture != nil && mixture.terms.IsStudent():
		return mixture.mixesScales() || !e.banded
	}
	// A day of one normal component is as quick as a table's, and one of bands is quicker.
	return !e.banded && e.table.discrete.MaxJumps() > 0
}

// startOperator lays knots for the days from first on, if they are enough to pay for it. The
// last day is left out: it normalises the masses, and leaves outflows to explain it by.
func (e *engine) startOperator(returns []float64, first int, depth float64) {
	o := &e.operator
	o.isOn = false
	if len(returns)-first < leastOperatorDays || !e.canTabulate() {
		return
	}
	o.from, o.until = max(first, startingDays), len(returns)-1
	o.returns = append(o.returns[:0], returns[o.from:o.until]...)
	for t := o.from; t < o.until && e.readsDays; t++ {
		o.returns[t-o.from] = e.standardReturn(e.days.At(returns, t))
	}
	o.onlyShares = e.extended.mixture != nil && e.extended.mixture.isDirect
	o.limits = e.resolution.tableLimits(e.table.leverage())
	o.knots = knots{hasCusp: e.table.finest.Reflects()}
	if o.knots.hasCusp {
		o.knots.centre = e.cuspOf()
	}
	e.setOperatorDepth(depth)
}

// setOperatorDepth empties the table, to fill it with tails of a depth in nats.
func (e *engine) setOperatorDepth(depth float64) {
	// A filter goes deep because its tails matter, and they change faster with the return than its middle does.
	const deep, closer = 2 * baseDepth, 0.7
	o, step := &e.operator, e.operator.limits.knotStep/math.Sqrt(e.resolution.Accuracy)
	if depth > deep {
		step *= closer
	}
	o.cutoff, o.isOn = math.Exp(-depth), false
	if o.cutoff >= leastSingleCutoff {
		o.clear(step)
	}
}

// clear empties the table, and lays knots at a step.
func (o *operator) clear(step float64) {
	// A knot costs about as much as this many exact days.
	const daysPerKnot, outlierDensity = 4, 2e-3
	o.knots.lay(o.returns, step)
	// In one loop the roots overlap, while a day would have to wait for its own.
	o.positions = resize(o.positions, len(o.returns))
	for t, y := range o.returns {
		o.positions[t] = o.knots.position(y)
	}
	count := max(o.knots.end-o.knots.first, 0) + 2*vecmath.StencilKnots
	o.isOn = o.knots.first < o.knots.end && daysPerKnot*count < len(o.returns)
	o.leastDensity = outlierDensity / o.knots.scale
	if o.onlyShares {
		o.leastDensity = outlierDensity
	}
	o.columns, o.stencils = resize(o.columns, count*operatorBlocks), resize(o.stencils, count*operatorBlocks)
	clear(o.columns)
	clear(o.stencils)
	o.table, o.columnPool.used, o.stencilPool.used = o.table[:0], 0, 0
	o.tried, o.rough = 0, 0
}

// gaugeDay returns the share of b's next day that the table is to give. Near each of its limits that
// falls from one to zero by degrees, or the likelihood would jump by the day's error as a parameter moves.
func (e *engine) gaugeDay(b *prediction, c pruning) float64 {
	o, w := &e.operator, b.Window
	if b.Days < o.from || b.Days >= o.until || c.cutoff != o.cutoff || c.nearZero || w.Grade != (grid.Grade{}) || w.blocks() > operatorBlocks {
		return 0
	}
	// Exact days now and then see whether general dynamics need closer nodes.
	if e.general.dynamics != nil && b.Days%checkpointDays == 0 {
		return 0
	}
	position := o.positions[b.Days-o.from]
	if !(position >= float64(o.knots.first) && position < float64(o.knots.end)) {
		return 0
	}
	interval := int(math.Floor(position))
	if len(o.table) > mostTableRows {
		o.isOn = false
		return 0
	}
	if !e.findStencils(interval, w) {
		return 0
	}
	blocks, total := e.withFactors(b)
	density, difference, roughness := kernels.Gauge(o.stretches, blocks)
	o.day = gaugedDay{position, interval, blocks, density}
	o.tried++
	// Each of these three leaves the day to the exact path once it reaches the density.
	outlying, rough, atZero := o.leastDensity*total, (math.Abs(difference)+roughness)/o.limits.mostRoughness, 0.0
	if w.First == 0 && o.knots.hasCusp {
		// Only the exact path sees if more nodes are needed there. A stencil's densities are not quite the day's, hence the margin.
		const margin = 2
		atZero = massAtZero(&blocks[0], o.stretches[0].Stencil) * (margin / leastShareAtZero)
	}
	const fading = 0.2
	switch whole := (1 - fading) * density; {
	case !(density > outlying && density > leastMass/1e-6 && density < 1/leastMass):
		return 0
	case !(rough < density):
		o.noteRough(interval, w)
		return 0
	case outlying < whole && rough < whole && atZero < whole:
		return 1
	}
	return min(max((1-max(outlying, rough, atZero)/density)/fading, 0), 1)
}

// massAtZero is about the part of a day's density that the sparse nodes next to zero have.
func massAtZero(first *vecmath.Block, s *vecmath.Stencil) (mass float64) {
	for l := range sparseNodes {
		mass += first.Mass[l] * s.Density[l]
	}
	return mass
}

// interpolate moves b on by the day that was last gauged.
//
// It scales the masses by an estimate of the day's density, so their sum is only
// near one. The next day's density makes up for that.
func (e *engine) interpolate(b *prediction, returns []float64) {
	o, day := &e.operator, &e.operator.day
	reach := o.chooseStretches(day.interval, b.Window, day.density)
	next := window{First: reach.first >> 2, End: (reach.end-1)>>2 + 1}
	e.pairs.cells = resize(e.pairs.cells, max(len(e.pairs.cells), next.blocks()*vecmath.BlockPairs))
	setWeights(&o.weights, day.position-float64(o.knots.stencilStart(day.interval)))
	kernels.Interpolate(o.stretches, day.blocks, o.table, e.pairs.cells, &o.weights, next.First*vecmath.BlockPairs, 1/day.density)
	b.Window, b.Blocks = next, resize(b.Blocks, next.blocks())
	mass, pruned := kernels.CollectInterpolated(b.Blocks, e.pairs.cells, o.cutoff)
	b.Pruned = pruned / mass
	b.record(day.density, e.logFactor, returns)
}

// advanceBlended takes a share of the day that was last gauged from the table, and the rest from the exact path.
func (e *engine) advanceBlended(b *prediction, returns []float64, c pruning, share float64) outcome {
	other := &e.operator.interpolated
	other.copyFrom(b)
	e.interpolate(other, returns)
	result := e.advanceExactly(b, returns, c)
	if result != advanced || b.Window.Grade != other.Window.Grade {
		return result
	}
	// The windows differ only where the masses are near the cutoff.
	weight := share * math.Exp(other.logLikelihood()-b.logLikelihood())
	for block := max(b.Window.First, other.Window.First); block < min(b.Window.End, other.Window.End); block++ {
		own := &b.Blocks[block-b.Window.First].Mass
		for l, mass := range &other.Blocks[block-other.Window.First].Mass {
			own[l] = (1-share)*own[l] + weight*mass
		}
	}
	return advanced
}

// noteRough starts again with closer knots if many days are rough. Those would not help a block that cannot be tabulated.
func (o *operator) noteRough(interval int, w window) {
	const leastDays, closer = 24, 0.6
	if slices.ContainsFunc(o.stencils[o.slot(interval, w.First):][:w.blocks()], func(s *stencil) bool { return s.fails }) {
		o.tried--
		return
	}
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
