package dnfcore

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// An intensity extends an engine to a stochastic jump intensity.
//
// The intensity and its shock only shift the return. So the costly kernel from
// variance to variance is evaluated once, for each row's average shift, and its
// response to the shift is expanded in polynomials that keep the mean and the
// variance exact. What is left are small dense products. docs/filter.md has more.
type intensity struct {
	dynamics model.SquareRoot
	grid     *grid.Intensity
	// counts[n] is the day's work for n jumps.
	counts []intensityCount

	ones        []vecmath.Block
	probes      [vecmath.Orders][]vecmath.Outflow
	sums        vecmath.RowSums
	terms       []vecmath.Vec
	polynomials []vecmath.Vec
	// moments has a row for each cell: for each Hermite moment of the shock,
	// the mass that arrives there from each intensity node.
	moments []vecmath.Vec
	product vecmath.Product
	places  []vecmath.Node
	// shiftSum is Σ |mass| shift, and size Σ |mass|, over the day's counts.
	shiftSum, size float64
}

type intensityCount struct {
	rates []vecmath.Rate
	// sources are the table's, at each row's average shift.
	sources []vecmath.Source
	tilts   []vecmath.Tilt
	masses  []vecmath.Vec
	size    float64
}

func (x *intensity) setGrid(d model.Dynamics, g *grid.Intensity) {
	x.dynamics, _ = d.(model.SquareRoot)
	x.grid = g
	for n := range x.counts {
		x.counts[n].rates = x.counts[n].rates[:0]
	}
}

// count returns the workspace of a jump count. The table's laws are those at
// the intensity omega, and the rates give the difference.
func (x *intensity) count(jumps int) *intensityCount {
	if jumps == len(x.counts) {
		x.counts = append(x.counts, intensityCount{})
	}
	c, d := &x.counts[jumps], x.dynamics
	if len(c.rates) == 0 {
		c.rates = resize(c.rates, x.grid.Blocks())
		for l, rate := range x.grid.Nodes {
			c.rates[l/lanes].Shift[l%lanes] = d.Compensator() * (rate - d.Omega) * d.Period
			c.rates[l/lanes].Weight[l%lanes] = math.Pow(rate/d.Omega, float64(jumps)) * math.Exp((d.Omega-rate)*d.Period)
		}
	}
	return c
}

// start gives every variance node the starting law of the intensity.
func (x *intensity) start(b *prediction) {
	b.Joint = resize(b.Joint, len(b.Blocks)*len(x.grid.Nodes))
	for i := range b.Joint {
		node := i / x.grid.Blocks()
		for l, p := range x.grid.Start[i%x.grid.Blocks()] {
			b.Joint[i][l] = p * b.Blocks[node/lanes].Mass[node%lanes]
		}
	}
}

// weigh is the engine's Weigh for one count. It returns the sources for Plan,
// and the signed total; the outflows hold each row's absolute mass.
func (x *intensity) weigh(b *prediction, t *table, outflows []vecmath.Outflow, y float64, jumps int) ([]vecmath.Source, float64) {
	c, rows := x.count(jumps), len(x.grid.Nodes)
	sources, tail := t.sources(b.Window, jumps)
	c.sources, c.tilts, c.masses = append(c.sources[:0], sources...), resize(c.tilts, len(sources)), resize(c.masses, len(b.Joint))
	if jumps == 0 {
		x.shiftSum, x.size = 0, 0
	}
	y += b.Shift
	if tail != nil {
		x.probe(sources, y, jumps)
	}
	total, size, nodes := 0.0, 0.0, t.nodesOf(b.Window)
	for i := range sources {
		s, tilt, p := &c.sources[i], &c.tilts[i], &outflows[i]
		x.setTilt(tilt, s, nodes[i*lanes:], y, b.Shift)
		if tail != nil {
			x.tiltForJump(tilt, s, i, jumps)
		}
		kernels.Load(c.rates, b.Joint[i*rows:], c.masses[i*rows:], tilt, &x.sums)
		for l := range lanes {
			if tail != nil && expansionError(tilt, l) > expansionTolerance*x.size {
				c.loadExactly(b.Joint, i, l, y, tail)
			}
			centre, spread, pruned := 0.0, 0.0, 0.0
			if mass := tilt.Size[l]; mass > leastMass {
				centre = tilt.First[l] / mass
				spread = max(tilt.Second[l]/mass-centre*centre, 0)
				pruned = mass * b.Blocks[i].Pruned[l] / max(b.Blocks[i].Mass[l], leastMass)
			}
			tilt.Centre[l], tilt.Spread[l] = centre, spread
			s.StateVariance[l] += tilt.Response[l] * tilt.Response[l] * spread
			p.Mass[l], p.Pruned[l], p.Z[l] = tilt.Size[l], pruned, (y-s.ReturnMean[l])*s.ReturnScale[l]+centre
			total, size = total+tilt.Total[l], size+tilt.Size[l]
			x.shiftSum += tilt.First[l] / tilt.Scale[l]
		}
	}
	c.size = size
	x.size += size
	return c.sources, total
}

// setTilt describes a normal return, exactly.
func (x *intensity) setTilt(tilt *vecmath.Tilt, s *vecmath.Source, nodes []vecmath.Node, y, anchor float64) {
	tilt.Anchor, tilt.Factor, tilt.Stiffness = vecmath.Repeat(anchor), vecmath.Repeat(1), vecmath.Repeat(1)
	tilt.Scale, tilt.Response = s.ReturnScale, s.Gain
	for l := range lanes {
		z := (y - s.ReturnMean[l]) * s.ReturnScale[l]
		tilt.Pull[l], tilt.Offset[l] = z, s.Log2Weight[l]-z*z*vecmath.HalfLog2E
		tilt.Exposure[l] = x.dynamics.RhoLambda * math.Sqrt(nodes[l].State*x.dynamics.Period) * s.ReturnScale[l]
	}
}

// probe evaluates the density of the return with the jump's shape raised by 0,
// 1 and 2. Their ratios are the moments of the jump given the return.
func (x *intensity) probe(sources []vecmath.Source, y float64, jumps int) {
	for len(x.ones) < len(sources) {
		x.ones = append(x.ones, vecmath.Block{Mass: vecmath.Repeat(1)})
	}
	for k := range x.probes {
		x.probes[k] = resize(x.probes[k], len(sources))
		kernels.Weigh(sources, x.ones, x.probes[k], y, vecmath.TailFor(jumps+k))
	}
}

// tiltForJump matches the log density and its first two derivatives at the anchor.
func (x *intensity) tiltForJump(tilt *vecmath.Tilt, s *vecmath.Source, block, jumps int) {
	n := float64(jumps)
	tilt.Offset, tilt.Factor = vecmath.Vec{}, x.probes[0][block].Mass
	for l, density := range tilt.Factor {
		if density > leastMass {
			mean := n * x.probes[1][block].Mass[l] / density
			variance := max(n*(n+1)*x.probes[2][block].Mass[l]/density-mean*mean, 0)
			tilt.Pull[l] -= s.Loading[l] * mean
			tilt.Stiffness[l] = max(1-s.Loading[l]*s.Loading[l]*variance, 0)
			tilt.Response[l] += s.Slope[l] * s.Loading[l] * variance
		}
	}
}

// expansionTolerance is the share of a day's mass by which one row's expansion may be wrong.
const expansionTolerance = 1e-4

// expansionError estimates the mass by which tiltForJump is wrong in a loaded row.
// A variance jump gives the return an exponential tail with an edge, and an
// expansion from the tail grows without bound past that edge. The log density's
// third derivative is up to twice the cube of the jump's standard deviation.
func expansionError(tilt *vecmath.Tilt, row int) float64 {
	// This is the square of that deviation times the row's shift, in the root mean.
	squared := (1 - tilt.Stiffness[row]) * tilt.Second[row] / max(tilt.Size[row], leastMass)
	if !(squared < 2) {
		return tilt.Size[row]
	}
	return tilt.Size[row] * squared * math.Sqrt(squared) / 3
}

// loadExactly is the kernel Load for one row, with the density itself at every intensity.
func (c *intensityCount) loadExactly(joint []vecmath.Vec, block, row int, y float64, tail *vecmath.Tail) {
	s, t, first := &c.sources[block], &c.tilts[block], (block*lanes+row)*len(c.rates)
	t.Total[row], t.Size[row], t.First[row], t.Second[row] = 0, 0, 0, 0
	for b := range c.rates {
		for l, mass := range &joint[first+b] {
			shift := t.Scale[row] * (c.rates[b].Shift[l] - t.Anchor[row])
			z := (y-s.ReturnMean[row])*s.ReturnScale[row] + shift
			w := mass * c.rates[b].Weight[l] * tail.Density(s.Log2Weight[row], z, s.Loading[row])
			c.masses[first+b][l] = w
			t.Total[row] += w
			t.Size[row] += math.Abs(w)
			t.First[row] += math.Abs(w) * shift
			t.Second[row] += math.Abs(w) * shift * shift
		}
	}
}

// prepare makes room for spreading into a number of cells.
func (x *intensity) prepare(cells, targets int) {
	x.moments = resize(x.moments, cells*vecmath.Orders*x.grid.Blocks())
	x.terms = resize(x.terms, vecmath.Terms*len(x.grid.Nodes))
	x.polynomials = resize(x.polynomials, vecmath.Orders*targets)
}

// spread follows the engine's Spread of one outflow, whose shares are in scratch.
func (x *intensity) spread(jumps, block int, outflow *vecmath.Outflow, nodes []vecmath.Node, shares []vecmath.Vec, scale float64) {
	c, blocks := &x.counts[jumps], x.grid.Blocks()
	kernels.Expand(c.rates, c.masses[block*len(x.grid.Nodes):], x.terms, &c.tilts[block])
	kernels.Polynomials(nodes, shares, x.polynomials, outflow, &c.tilts[block], scale)
	p, folded := &x.product, x.foldMirrors(nodes)
	p.Out, p.LeftStride, p.RightStride, p.OutStride = x.moments, vecmath.Orders, vecmath.Terms*blocks, vecmath.Orders*blocks
	for order, count := range x.momentsOf(jumps, scale) {
		if count > 0 {
			p.Left, p.Right, p.Width = x.polynomials[vecmath.Orders*folded+order:], x.terms[order*vecmath.Orders*blocks:], count*blocks
			kernels.Multiply(nodes[folded:], p)
		}
	}
}

// foldMirrors moves the polynomials of the nodes below zero to their images,
// which have the same cells, and returns how many nodes that empties.
func (x *intensity) foldMirrors(nodes []vecmath.Node) (count int) {
	for count < len(nodes) && nodes[count].State < 0 {
		count++
	}
	if 2*count > len(nodes) {
		return 0
	}
	row := func(node int) []float64 { return vecmath.Flat(x.polynomials[vecmath.Orders*node:][:vecmath.Orders]) }
	for i := range count {
		floats.Add(row(count+i), row(count-1-i))
	}
	clear(x.polynomials[:vecmath.Orders*count])
	return count
}

// momentsOf is how many moments of the shock go with each polynomial. A count
// that explains little of the day does without the terms of higher order.
func (x *intensity) momentsOf(jumps int, scale float64) [vecmath.Orders]int {
	switch share := x.counts[jumps].size * scale; {
	case share < 1e-3:
		return [vecmath.Orders]int{2, 1, 0}
	case share < 0.05:
		return [vecmath.Orders]int{2, 2, 0}
	default:
		return [vecmath.Orders]int{3, 3, 1}
	}
}

// collect takes the intensity's own step, from the cells from first on.
func (x *intensity) collect(b *prediction, first int) {
	blocks, count := x.grid.Blocks(), len(b.Blocks)*lanes
	for len(x.places) < count {
		x.places = append(x.places, vecmath.Node{Cell: len(x.places)})
	}
	b.Joint = resize(b.Joint, count*blocks)
	clear(b.Joint)
	moments := x.moments[first*vecmath.Orders*blocks:][:count*vecmath.Orders*blocks]
	p := &x.product
	p.Out, p.LeftStride, p.RightStride, p.OutStride, p.Width = b.Joint, vecmath.Orders*blocks, blocks, blocks, blocks
	for i := range vecmath.Orders * blocks {
		p.Left, p.Right = moments[i:], x.grid.Steps[i*lanes*blocks:]
		kernels.Multiply(x.places[:count], p)
	}
	clear(moments)
	b.Shift += x.shiftSum / x.size
}
