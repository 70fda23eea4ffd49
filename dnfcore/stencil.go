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
const bitsPerLevel = 7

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
	*s = stencil{reaches: [...]pairRange{nowhere, nowhere, nowhere, nowhere, nowhere}}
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
	if slices.ContainsFunc(columns[:], func(c *column) bool { return c.fails }) {
		s.Roughness = vecmath.Repeat(o.leastDensity / o.cutoff)
		return s
	}
	below, above := columns[interval-start], columns[interval-start+1]
	for l := range lanes {
		difference := fifthDifference(columns[0].density[l], columns[1].density[l], columns[2].density[l],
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
	o.setReaches(s, reach, below.row, above.row)
	o.addRoughnessOfShares(s)
	return s
}

// setReaches finds, for each level of mass, the pairs that get more than the cutoff.
func (o *operator) setReaches(s *stencil, reach pairRange, belowRow, aboveRow int) {
	var inverses [lanes]float32
	for l, density := range &s.Density {
		inverses[l] = float32(1 / (2 * vecmath.PairScale * max(density, o.cutoff*o.leastDensity)))
	}
	// share is the most of its mass that any source gives a pair.
	share := func(pair int) float32 {
		below, above := &o.table[belowRow+pair], &o.table[aboveRow+pair]
		// Positive numbers have the order of their bits, whose maximum needs no branch.
		var most int32
		for l, inverse := range &inverses {
			sum := below[l][0] + below[l][1] + above[l][0] + above[l][1]
			most = max(most, int32(math.Float32bits(sum*inverse)))
		}
		return math.Float32frombits(uint32(most))
	}
	first, last := share(reach.first), share(reach.end-1)
	for level := depthLevels; level > 0; level-- {
		least := 1 / float32(int(1)<<(bitsPerLevel*level))
		if level == depthLevels { // Its block may have all of the day's mass.
			least = float32(o.cutoff)
		}
		for reach.first < reach.end-1 && first <= least {
			reach.first++
			first = share(reach.first)
		}
		for reach.first < reach.end-1 && last <= least {
			reach.end--
			last = share(reach.end - 1)
		}
		s.reaches[level] = reach
	}
}

// addRoughnessOfShares allows for a kernel that moves far from knot to knot, while its mass does not.
// Such errors keep the kernel's moments, and so count for less.
func (o *operator) addRoughnessOfShares(s *stencil) {
	// One source stands for the block, unless it is rough. It may then lie far in the return's
	// tail, and say nothing of the neighbours that have the day's mass.
	const middle = lanes / 2
	mostShare := o.limits.mostRoughness / 4
	share := o.roughnessOfShares(s, middle) / max(s.Density[middle], o.leastDensity)
	// The sources' own roughness takes over by degrees, which keeps the likelihood continuous.
	own := min(max(2*share/mostShare-1, 0), 1)
	for l, density := range &s.Density {
		s.Roughness[l] += (1 - own) * share * density
		if own > 0 {
			s.Roughness[l] += own * o.roughnessOfShares(s, l)
		}
	}
}

// roughnessOfShares sums the sizes of the fifth differences of what one source gives its targets.
func (o *operator) roughnessOfShares(s *stencil, lane int) float64 {
	sum, rows := 0.0, &s.Rows
	for pair := s.reaches[1].first; pair < s.reaches[1].end; pair++ {
		a, b, c := &o.table[rows[0]+pair][lane], &o.table[rows[1]+pair][lane], &o.table[rows[2]+pair][lane]
		d, e, f := &o.table[rows[3]+pair][lane], &o.table[rows[4]+pair][lane], &o.table[rows[5]+pair][lane]
		even := fifthDifference(a[0], b[0], c[0], d[0], e[0], f[0])
		odd := fifthDifference(a[1], b[1], c[1], d[1], e[1], f[1])
		sum += math.Abs(float64(even)) + math.Abs(float64(odd))
	}
	return sum / (o.limits.sharesDiscount * vecmath.PairScale)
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
	o.table = slices.Grow(o.table, size)[:start+size]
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
	for _, outflows := range e.outflows[:e.counts] {
		for l, mass := range &outflows[0].Mass {
			c.density[l] += scale * mass
		}
	}
	floor := o.cutoff * max(slices.Min(c.density[:]), o.leastDensity) / scale
	e.mergeKernels(floor)
	e.limits = vecmath.Limits{Floor: max(floor, o.unitCutoff()*total, leastMass), Scale: scale, LeastVariance: e.table.fineVariance}
	r := e.plan()
	if !(r.low <= r.high) {
		return c
	}
	next, limit := e.windowAt(grid.Grade{}, r.low, r.high), e.table.finest.Limit()
	if c.fails = next.blocks()*lanes > e.resolution.MaxNodes/2 || max(-r.low, r.high) > limit; c.fails {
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
	return e.weighJumpCounts(&o.unit, y, 10*o.cutoff), 1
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
