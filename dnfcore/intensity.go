package dnfcore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

const stripLanes = vecmath.StripLanes

// rows hold a number for each node of the variance and of the intensity: the first
// strip of every block, then the second, and so on.
type rows []vecmath.Patch

func (r rows) at(blocks, node, rate int) *float32 {
	return &r[rate/stripLanes*blocks+node/lanes][node%lanes][rate%stripLanes]
}

// rowsOf divides joint masses, which are listed by variance node, by the blocks' own.
func rowsOf(joint []float64, blocks []vecmath.Block) rows {
	nodes := len(blocks) * lanes
	if nodes == 0 || len(joint)%nodes != 0 {
		return nil
	}
	rates := len(joint) / nodes
	r := make(rows, (rates+stripLanes-1)/stripLanes*len(blocks))
	for i, mass := range joint {
		node := i / rates
		if whole := blocks[node/lanes].Mass[node%lanes]; whole > 0 {
			*r.at(len(blocks), node, i%rates) = vecmath.Single(mass / whole)
		}
	}
	return r
}

// An intensity extends an engine to a stochastic jump intensity.
//
// The intensity and its shock only shift the return. So the costly kernel from
// variance to variance is evaluated once, for each row's average shift, and its
// response to the shift is expanded in polynomials that keep the mean and the
// variance exact. What is left are small dense products. docs/methods/grid-filter.md has more.
type intensity struct {
	dynamics model.SquareRoot
	grid     *grid.Intensity
	// expansionTolerance is the share of a day's mass by which one row's expansion may be wrong.
	expansionTolerance float64
	// offsets are what each node adds to a return, beside the intensity omega.
	offsets []float64
	// counts[n] is the day's work for n jumps.
	counts []intensityCount

	// shifts are the offsets less the day's mean one.
	shifts []vecmath.Strip
	day    vecmath.TiltDay
	ones   []vecmath.Block
	probes vecmath.Probes
	sums   *vecmath.RowSums
	totals vecmath.Totals
	exact  []float64
	// shiftSum is Σ |mass| shift, and size Σ |mass|, over the day's counts.
	shiftSum, size float64

	intensityStep
}

type intensityCount struct {
	// weights are the count's probability at each node, over that at omega and over 2^log2Scale.
	weights   []vecmath.Strip
	log2Scale float64
	// sources are the table's, at each row's average shift.
	sources []vecmath.Source
	tilts   []vecmath.Tilt
	masses  rows
	size    float64
}

// log2RowScale lifts a row's largest weight, so that a float32 holds masses far below it.
const log2RowScale = 50

func (x *intensity) setGrid(d model.Dynamics, g *grid.Intensity) {
	x.dynamics, _ = d.(model.SquareRoot)
	x.grid, x.offsets = g, x.offsets[:0]
	for n := range x.counts {
		x.counts[n].weights = x.counts[n].weights[:0]
	}
}

// count returns the workspace of a jump count. The table's laws are those at
// the intensity omega, and the weights give the difference.
func (x *intensity) count(jumps int) *intensityCount {
	if jumps == len(x.counts) {
		x.counts = append(x.counts, intensityCount{})
	}
	c, d := &x.counts[jumps], x.dynamics
	if len(c.weights) > 0 {
		return c
	}
	logs := make([]float64, len(x.grid.Nodes))
	for l, rate := range x.grid.Nodes {
		logs[l] = (d.Omega - rate) * d.Period * math.Log2E
		if jumps > 0 {
			logs[l] += float64(jumps) * math.Log2(rate/d.Omega)
		}
	}
	c.weights, c.log2Scale = resize(c.weights, x.grid.Strips()), slices.Max(logs)-log2RowScale
	clear(c.weights)
	for l, log := range logs {
		c.weights[l/stripLanes][l%stripLanes] = vecmath.Single(math.Exp2(log - c.log2Scale))
	}
	return c
}

// start gives every variance node the starting law of the intensity.
func (x *intensity) start(b *prediction) {
	b.Joint = resize(b.Joint, len(b.Blocks)*x.grid.Strips())
	clear(b.Joint)
	for node := range len(b.Blocks) * lanes {
		for l, p := range vecmath.Flat(x.grid.Start) {
			*b.Joint.at(len(b.Blocks), node, l) = vecmath.Single(p)
		}
	}
}

// beginDay measures the shifts from the prediction's mean one.
func (x *intensity) beginDay(b *prediction, y float64) {
	if d := x.dynamics; len(x.offsets) == 0 {
		for _, rate := range x.grid.Nodes {
			x.offsets = append(x.offsets, d.Compensator()*(rate-d.Omega)*d.Period)
		}
		x.shifts = resize(x.shifts, x.grid.Strips())
		clear(x.shifts)
	}
	if x.sums == nil {
		x.sums, x.terms = new(vecmath.RowSums), new(vecmath.Terms)
	}
	for l, offset := range x.offsets {
		x.shifts[l/stripLanes][l%stripLanes] = float32(offset - b.Shift)
	}
	first, last := x.offsets[0]-b.Shift, x.offsets[len(x.offsets)-1]-b.Shift
	x.day = vecmath.TiltDay{Return: y + b.Shift, Least: min(first, last), Most: max(first, last), Correlation: x.dynamics.RhoLambda}
	x.shiftSum, x.size, x.usedMoments = 0, 0, 1
}

// expansionTolerance is that of any filter but a draft.
const expansionTolerance = 1e-4

// weigh is the engine's Weigh for one count. It returns the sources for Plan,
// and the signed total; the outflows hold each row's absolute mass.
func (x *intensity) weigh(b *prediction, t *table, outflows []vecmath.Outflow, y float64, jumps int) ([]vecmath.Source, float64) {
	if jumps == 0 {
		x.beginDay(b, y)
	}
	c, blocks := x.count(jumps), len(b.Blocks)
	calm, _ := t.sources(b.Window, 0)
	sources, tail := t.sources(b.Window, jumps)
	c.sources, c.tilts, c.masses = append(c.sources[:0], sources...), resize(c.tilts, blocks), resize(c.masses, len(b.Joint))
	x.day.Jumps, x.day.Log2Scale = 0, c.log2Scale
	if tail != nil {
		x.probe(sources, jumps)
	}
	kernels.Tilt(c.tilts, sources, calm, &x.probes, &x.day)
	for s := range x.shifts {
		kernels.Load(c.tilts, b.Joint[s*blocks:], c.masses[s*blocks:], &x.shifts[s], &c.weights[s], x.sums)
	}
	kernels.Settle(c.tilts, sources, c.sources, b.Blocks, outflows, &x.totals)
	if tolerance := x.expansionTolerance * x.size; tail != nil && !(floats.Max(x.totals.Error[:]) <= tolerance) {
		for row := range blocks * lanes {
			if !(c.tilts[row/lanes].Error[row%lanes] <= tolerance) {
				x.loadExactly(c, b, row, tail)
			}
		}
		kernels.Settle(c.tilts, sources, c.sources, b.Blocks, outflows, &x.totals)
	}
	c.size = sumOf(&x.totals.Absolute)
	x.size += c.size
	x.shiftSum += sumOf(&x.totals.Shift)
	return c.sources, sumOf(&x.totals.Signed)
}

// ofMassOne returns that many blocks, each of whose nodes has a mass of one.
func (x *intensity) ofMassOne(blocks int) []vecmath.Block {
	for len(x.ones) < blocks {
		x.ones = append(x.ones, vecmath.Block{Mass: vecmath.Repeat(1)})
	}
	return x.ones[:blocks]
}

// probe gives the tilts what they need of a variance jump.
func (x *intensity) probe(sources []vecmath.Source, jumps int) {
	x.day.Jumps = float64(jumps)
	for k := range x.probes {
		x.probes[k] = resize(x.probes[k], len(sources))
		kernels.Weigh(sources, x.ofMassOne(len(sources)), x.probes[k], x.day.Return, vecmath.TailFor(jumps+k))
	}
}

// loadExactly is the kernel Load for one row, with the density itself at every intensity.
func (x *intensity) loadExactly(c *intensityCount, b *prediction, row int, tail *vecmath.Tail) {
	blocks, lane := len(b.Blocks), row%lanes
	s, t := &c.sources[row/lanes], &c.tilts[row/lanes]
	x.exact = resize(x.exact, len(x.offsets))
	largest := leastMass
	for l, offset := range x.offsets {
		z := t.Z[lane] + s.ReturnScale[lane]*(offset-b.Shift)
		weight := float64(*b.Joint.at(blocks, row, l)) * float64(c.weights[l/stripLanes][l%stripLanes])
		x.exact[l] = weight * tail.Density(s.Log2Weight[lane], z, s.Loading[lane])
		largest = max(largest, math.Abs(x.exact[l]))
	}
	for l, mass := range x.exact {
		*c.masses.at(blocks, row, l) = vecmath.Single(mass / largest)
	}
	var zero [2]float32
	t.Factor[lane] = largest * math.Exp2(c.log2Scale)
	t.Total[lane], t.Size[lane], t.First[lane], t.Second[lane] = zero, zero, zero, zero
	for strip := range x.shifts {
		t.AddStrip(lane, &c.masses[strip*blocks+row/lanes][lane], &x.shifts[strip])
	}
}

// massesOf lists the day's signed masses with a number of jumps, by variance node.
func (x *intensity) massesOf(jumps int) []vecmath.Vec {
	c, rates := &x.counts[jumps], len(x.grid.Nodes)
	masses := make([]vecmath.Vec, len(c.tilts)*rates)
	for row := range len(c.tilts) * lanes {
		for l := range rates {
			vecmath.Flat(masses)[row*rates+l] = c.tilts[row/lanes].Mass[row%lanes] * float64(*c.masses.at(len(c.tilts), row, l))
		}
	}
	return masses
}
