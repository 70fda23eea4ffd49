package dnfcore

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// This file builds the parts of an operator, by the exact path's own kernels.

// Each level of a stencil's reach is for this many more powers of two in a block's mass.
const bitsPerLevel = 5

// The sources' errors mostly cancel, as they do at a cusp. This share of them counts in any case.
const unsignedShare = 0.15

// lopsidedness is the error of interpolation in each interval of a stencil, beside that in the middle one.
var lopsidedness = [...]float64{4.2, 1.4, 1, 1.4, 4.2}

// nowhere is the range that holds no pair, and adds none to a union.
var nowhere = pairRange{math.MaxInt32, math.MinInt32}

// buildStencil describes a block in the interval above a knot. One that cannot be tabulated is too rough for any mass.
func (e *engine) buildStencil(interval, block int) *stencil {
	o := &e.operator
	s := o.stencilPool.next()
	*s = stencil{}
	for level := range s.reaches {
		s.reaches[level] = nowhere
	}
	var columns [vecmath.StencilKnots]*column
	start := o.knots.stencilStart(interval)
	for k := range columns {
		knot := start + k
		slot := &o.columns[o.slot(knot, block)]
		if *slot == nil {
			*slot = e.buildColumn(knot, block)
		}
		columns[k] = *slot
	}
	if s.fails = slices.ContainsFunc(columns[:], func(c *column) bool { return c.fails }); s.fails {
		s.Roughness = vecmath.Repeat(o.leastDensity / o.cutoff)
		return s
	}
	below, above := columns[interval-start], columns[interval-start+1]
	for l := range lanes {
		difference := vecmath.FifthDifference(columns[0].density[l], columns[1].density[l], columns[2].density[l],
			columns[3].density[l], columns[4].density[l], columns[5].density[l])
		difference *= lopsidedness[interval-start]
		s.Density[l], s.Difference[l], s.Roughness[l] = (below.density[l]+above.density[l])/2, difference, unsignedShare*math.Abs(difference)
	}
	reach := pairRange{min(below.first, above.first), max(below.end, above.end)}
	if reach.first >= reach.end {
		return s
	}
	for k, c := range columns {
		o.widen(c, reach)
		s.Rows[k] = c.row
	}
	o.surveyShares(s, reach, interval-start)
	o.setReaches(s, reach)
	return s
}

// surveyShares finds the peaks of a stencil whose interval lies above its knot near. It adds the roughness of a kernel
// that moves far from knot to knot, while its mass does not. Such errors keep the kernel's moments, and so count for less.
func (o *operator) surveyShares(s *stencil, reach pairRange, near int) {
	for k, row := range &s.Rows {
		o.survey.Rows[k] = row + reach.first
	}
	o.survey.Near = [2]int(o.survey.Rows[near:])
	for l, density := range &s.Density {
		o.survey.Factors[l] = twice(1 / (2 * vecmath.PairScale * (density + o.cutoff*o.leastDensity)))
	}
	o.peaks = resize(o.peaks, reach.end-reach.first)
	kernels.Survey(o.peaks, o.table, &o.survey)
	discount := 1 / (o.limits.sharesDiscount * vecmath.PairScale)
	for l, sums := range &o.survey.Roughness {
		s.Roughness[l] += discount * float64(sums[0]+sums[1])
	}
}

// setReaches finds, for each level of mass, the pairs that get more than the cutoff. The peaks are the most of its mass that a source gives each target.
func (o *operator) setReaches(s *stencil, reach pairRange) {
	peaks := o.peaks
	for level := depthLevels; level > 0; level-- {
		least := 1 / float32(int(1)<<(bitsPerLevel*level))
		if level == depthLevels { // Its block may have all of the day's mass.
			least = float32(o.cutoff)
		}
		for len(peaks) > 1 && peaks[0][0]+peaks[0][1] <= least {
			peaks, reach.first = peaks[1:], reach.first+1
		}
		for last := len(peaks) - 1; last > 0 && peaks[last][0]+peaks[last][1] <= least; last-- {
			peaks, reach.end = peaks[:last], reach.end-1
		}
		s.reaches[level] = reach
	}
}

// widen makes the table hold a range of a column, with zeros where the column does not reach.
// Stencils that were built before go on using its old place.
func (o *operator) widen(c *column, r pairRange) {
	if c.stored.first <= r.first && r.end <= c.stored.end {
		return
	}
	old := *c
	o.allot(c, pairRange{min(c.first, r.first), max(c.end, r.end)})
	if old.first < old.end {
		copy(o.table[c.row+c.first:], o.table[old.row+old.first:old.row+old.end])
	}
}

// allot gives a column a new place, filled with zeros. It has a margin, since the neighbouring knots reach a little further.
func (o *operator) allot(c *column, r pairRange) {
	const margin = 2
	start, size := len(o.table), r.end-r.first+2*margin
	if needed := start + size; needed > cap(o.table) {
		// Doubling copies less often than append would, but a table that is about to be given up has no use for so much room.
		room := max(min(2*needed, mostTableRows), needed+needed/8)
		o.table = append(make([]vecmath.PairVec, 0, room), o.table...)
	}
	o.table = o.table[:start+size]
	clear(o.table[start:])
	c.stored = pairRange{r.first - margin, r.end + margin}
	c.row = start - c.stored.first
}

// buildColumn takes a unit mass on each of a block's nodes through a day whose return is the knot.
func (e *engine) buildColumn(knot, block int) *column {
	o := &e.operator
	c := o.columnPool.next()
	*c = column{first: nowhere.first, end: nowhere.end, stored: nowhere}
	o.unit.Window = window{First: block, End: block + 1}
	o.unit.Blocks = append(o.unit.Blocks[:0], vecmath.Block{Mass: vecmath.Repeat(1)})
	e.table.extend(o.unit.Window)
	total, scale := e.weighUnit(o.knots.at(knot))
	if c.fails = !(total >= 0 && scale*total < 1e15); c.fails {
		return c
	}
	masses := e.outflows[0][0].Mass
	for _, outflows := range e.outflows[1:e.counts] {
		for l, mass := range &outflows[0].Mass {
			masses[l] += mass
		}
	}
	least := math.Inf(1)
	for l, mass := range &masses {
		c.density[l] = scale * mass
		if c.density[l] < least {
			least = c.density[l]
		}
	}
	floor := o.cutoff * max(least, o.leastDensity) / scale
	e.mergeKernels(&masses, floor)
	e.limits = vecmath.Limits{Floor: max(floor, o.unitCutoff()*total, leastMass), Scale: scale, LeastVariance: e.table.fineVariance}
	r := e.plan()
	if !(r.low <= r.high) {
		return c
	}
	next, limit := e.windowAt(grid.Grade{}, r.low, r.high), e.table.finest.Limit()
	if c.fails = next.nodes() > e.resolution.MaxNodes || max(-r.low, r.high) > limit; c.fails {
		return c
	}
	e.table.extend(next)
	if c.fails = !e.holdsSingle(next, r); c.fails {
		return c
	}
	e.sharePairs()
	first, last := e.table.lattice.Span(r.low, r.high)
	first, last = grid.Fold(e.table.lattice, first, last)
	c.first, c.end = first>>1, max(first, last)>>1+1
	o.allot(c, pairRange{c.first, c.end})
	cells := e.pairs.cells[c.first-e.table.covered.First*vecmath.BlockPairs:][:c.end-c.first]
	for i := range cells {
		o.table[c.row+c.first+i] = cells[i].Mass
	}
	clear(cells)
	return c
}

// unitCutoff is the share of a block's density below which general dynamics are not asked for their next level.
func (o *operator) unitCutoff() float64 { return o.cutoff / 1e5 }

// weighUnit weighs the operator's unit block. The density is the total times the scale.
func (e *engine) weighUnit(y float64) (total, scale float64) {
	o, today := &e.operator, e.today
	defer func() { e.today = today }()
	switch {
	case e.general.dynamics != nil:
		e.today, e.logFactor = model.Day{Return: y}, 0
		total = e.weighGeneral(&o.unit, o.unitCutoff(), e.table.finest, grid.FineWidth)
		return total, math.Exp(e.logFactor)
	case o.onlyShares:
		e.weighDirect(&o.unit, y, lanes)
		return lanes, 1
	case e.extended.mixture != nil && e.extended.mixture.mixesScales():
		return e.weighScales(&o.unit, y, o.cutoff), 1
	}
	// Leaving out the counts below this many cutoffs costs under 0.001 nats in five years.
	const heavier = 200
	return e.weighJumpCounts(&o.unit, y, heavier*o.cutoff), 1
}

// cuspOf finds the return at which a level next to zero has all its density.
func (e *engine) cuspOf() float64 {
	level, _ := e.table.finest.Node(0)
	d := e.general.dynamics
	if d == nil {
		return e.table.discrete.Law(model.State{Level: level, Intensity: e.table.dynamics.MeanIntensity()}, 0).ReturnMean
	}
	// The log of a normal density is the parabola through any three of its points.
	const width = 1e-4
	below, middle, above := d.LogDensity(level, model.Day{Return: -width}), d.LogDensity(level, model.Day{}), d.LogDensity(level, model.Day{Return: width})
	if peak := width * (below - above) / (2 * (below - 2*middle + above)); math.Abs(peak) < 1 {
		return peak
	}
	return 0
}
