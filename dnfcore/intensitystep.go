package dnfcore

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// An intensityStep is the scratch space with which the rows follow the spreading of the variance.
type intensityStep struct {
	// shares keeps those of every outflow, on a day in double precision.
	// Their polynomials are multiplied by the inverses of the masses that have arrived in the cells.
	shares   []vecmath.Vec
	inverses []float64
	// routes and polynomials are those of one jump count.
	routes      []vecmath.Route
	polynomials []vecmath.Polynomials
	terms       *vecmath.Terms
	// moments has a plane for each strip and each Hermite moment of the shock: the mass that
	// arrives at the table's nodes from the strip's. Between days it is all zero.
	moments []vecmath.Patch
	// usedMoments is the most that one of the day's routes has had.
	usedMoments int
	// isDeep says that the filter has gone back for deeper tails.
	isDeep bool
}

// momentsOf says how many moments of the shock go with each polynomial of a planned outflow.
func (e *engine) momentsOf(jumps, block int) [vecmath.Orders]int {
	const leastDeepShare = 0.01
	x := &e.intensity
	p, t := &e.outflows[jumps][block], &x.counts[jumps].tilts[block]
	share, square := 0.0, 0.0
	for l, mass := range &p.Mass {
		exposure, pull := t.Exposure[l][0], t.Pull[l][0]+t.Stiffness[l][0]*t.Centre[l][0]
		share += mass
		square += mass * float64(exposure) * float64(exposure) * (float64(pull)*float64(pull) + float64(t.Stiffness[l][0]))
	}
	moved := math.Sqrt(square / share)
	if x.isDeep { // Any tail may yet be all that there is.
		share = max(x.counts[jumps].size*e.limits.Scale, leastDeepShare)
	}
	// The higher polynomials are smaller by the later returns' sensitivity to the variance, and so do with fewer.
	switch count := x.grid.MomentsFor(share, moved); {
	case count == 0:
		return [vecmath.Orders]int{1, 0, 0}
	case count < 3:
		return [vecmath.Orders]int{count, count, 0}
	case count < 7:
		return [vecmath.Orders]int{count, count - 1, 0}
	default:
		return [vecmath.Orders]int{count, count - 1, count - 1}
	}
}

// route plans for an outflow that reaches the nodes from first to last, by their lattice indices.
func (e *engine) route(jumps, block, first, last int) vecmath.Route {
	first, last = grid.Fold(e.table.lattice, first, last)
	x, moments := &e.intensity, e.momentsOf(jumps, block)
	x.usedMoments = max(x.usedMoments, moments[0])
	return vecmath.Route{FirstCell: first>>1 - e.table.covered.First*vecmath.BlockPairs, Cells: last>>1 - first>>1 + 1, Moments: moments}
}

// carryPairs follows SpreadPairs, for one count.
func (e *engine) carryPairs(jumps int) {
	x, outflows, cells := &e.intensity, e.outflows[jumps], 0
	x.routes = resize(x.routes, len(outflows))
	for i := range outflows {
		x.routes[i].Cells = 0
		if p := &outflows[i]; p.Pairs > 0 {
			first := e.table.firstNode + 2*p.FirstPair
			x.routes[i] = e.route(jumps, i, first, first+2*p.Pairs-1)
			cells += x.routes[i].Cells
		}
	}
	x.polynomials = resize(x.polynomials, cells)
	clear(x.polynomials)
	kernels.Polynomials(x.routes, x.counts[jumps].tilts, outflows, e.table.pairs, &e.pairs.scratch, x.polynomials)
	x.carry(jumps, e.table.covered)
}

// carryShares follows spread, for every count. Its masses may lie beyond the range
// of a float32, but not their shares of the mass that has arrived in b.
func (e *engine) carryShares(b *prediction) {
	x, shares := &e.intensity, e.intensity.shares
	const leastArrival = 1e-300
	x.inverses = resize(x.inverses, len(e.cells))
	inverses := x.inverses[(b.Window.First-e.table.covered.First)*lanes:]
	for i := range len(b.Blocks) * lanes {
		inverses[i] = 1 / max(b.Blocks[i/lanes].Mass[i%lanes], leastArrival)
	}
	for n, outflows := range e.outflows[:e.counts] {
		x.routes, x.polynomials = resize(x.routes, len(outflows)), x.polynomials[:0]
		for i := range outflows {
			x.routes[i].Cells = 0
			if p := &outflows[i]; p.Low <= p.High {
				first, last := e.table.lattice.Span(p.Low, p.High)
				nodes := e.table.targets(first, last)
				x.routes[i] = e.route(n, i, first, last)
				start := len(x.polynomials)
				x.polynomials = slices.Grow(x.polynomials, x.routes[i].Cells)[:start+x.routes[i].Cells]
				clear(x.polynomials[start:])
				kernels.WidePolynomials(nodes, shares, x.inverses, x.polynomials[start:], p, &x.counts[n].tilts[i], x.routes[i].FirstCell)
				shares = shares[len(nodes):]
				if e.observer != nil {
					e.observer(b.Window, n, i, nodes)
				}
			}
		}
		x.carry(n, e.table.covered)
	}
	x.step(b, e.table.covered, 1, x.ofMassOne(len(b.Blocks)))
}

// carry adds a count's masses to the moments, along its routes.
func (x *intensity) carry(jumps int, covered window) {
	c, plane := &x.counts[jumps], covered.blocks()
	x.moments = resize(x.moments, len(x.shifts)*x.grid.Moments*plane)
	for s := range x.shifts {
		kernels.Carry(x.routes, c.tilts, c.masses[s*len(c.tilts):], x.polynomials, x.moments[s*x.grid.Moments*plane:], plane, &x.shifts[s], x.terms)
	}
}

// step takes the intensity's own step into b's window, and divides the rows by the divisors' masses times unit.
func (x *intensity) step(b *prediction, covered window, unit float64, divisors []vecmath.Block) {
	blocks, plane := len(b.Blocks), covered.blocks()
	x.moments = resize(x.moments, len(x.shifts)*x.grid.Moments*plane)
	moments := x.moments[b.Window.First-covered.First:]
	b.Joint = resize(b.Joint, len(x.shifts)*blocks)
	for s := range x.shifts {
		moves := x.grid.Moves(s, x.usedMoments)
		kernels.Step(b.Joint[s*blocks:][:blocks], moments, divisors, moves, plane, unit)
	}
	for s := range x.shifts {
		for k := range x.usedMoments {
			clear(moments[(s*x.grid.Moments+k)*plane:][:blocks])
		}
	}
	b.Shift += x.shiftSum / x.size
}
