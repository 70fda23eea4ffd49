package dnfcore

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

const (
	// leastMass is the smallest mass that the kernels' powers still tell from zero.
	leastMass = 1e-250
	// leastCoarseNodes is how many nodes a belief must occupy for the widening of
	// its kernels on a coarse lattice to be a small change.
	leastCoarseNodes = 12
)

// An engine moves a belief on by one day. It holds caches and scratch space
// only, which grow to the widest window met and are then reused.
type engine struct {
	resolution resolution
	table      table
	// banded says that the transition can be tabulated.
	banded bool

	// parcels[n] holds the mass that has n jumps, for n below counts.
	parcels [][]vecmath.Parcel
	sources [][]vecmath.Source
	counts  int
	limits  vecmath.Limits
	cells   []vecmath.Block
	scratch []vecmath.Vec
	pairs   pairSpace
	// source is the window of the parcels, which led to a belief of that many days.
	source window
	day    int

	// observer, if set, is called after each parcel is spread into a window.
	observer func(next window, jumps, block int, nodes []vecmath.Node)

	bandLimits vecmath.Limits
	targets    []vecmath.Block
	nodes      []node

	// intensity has no grid unless the jump intensity is stochastic.
	intensity intensity
}

func discrete(dynamics model.Dynamics) (model.Discrete, error) {
	d, ok := dynamics.(model.Discrete)
	if !ok {
		return nil, fmt.Errorf("%w: a continuous-time model needs the characteristic-function filter", model.ErrWrongFilter)
	}
	return d, nil
}

func (e *engine) reset(dynamics model.Dynamics, r resolution) error {
	d, err := discrete(dynamics)
	if err != nil {
		return err
	}
	finest, err := grid.NewLattice(d, r.Accuracy)
	if err != nil {
		return err
	}
	e.resolution = r
	e.table.reset(d, finest)
	e.banded, e.counts = hasBands(d), 0
	return nil
}

func (e *engine) setIntensityLevel(level int) {
	e.intensity.setGrid(e.table.dynamics, grid.NewIntensity(e.table.dynamics, e.resolution.Accuracy, level))
}

// blank returns an engine for the same dynamics that shares no memory with e.
func (e *engine) blank() engine {
	return engine{
		resolution: e.resolution, banded: e.banded,
		table:     table{dynamics: e.table.dynamics, finest: e.table.finest, fineVariance: e.table.fineVariance},
		intensity: intensity{dynamics: e.intensity.dynamics, grid: e.intensity.grid},
	}
}

// A care says how closely the engine works on a day.
type care struct {
	// cutoff is the share of the day's total below which terms are dropped.
	cutoff   float64
	nearZero bool
}

// An outcome says whether a day succeeded, or what it lacked.
type outcome int

const (
	advanced outcome = iota
	needsDepth
	needsNearZero
	needsNodes
	needsIntensityNodes
)

// advance conditions b on the return y and moves it to the next day. Unless it
// reports advanced, b is spoilt.
func (e *engine) advance(b *belief, y float64, c care) outcome {
	e.table.cover(b.Window)
	density := e.weigh(b, y, c.cutoff)
	// Negative weights are the mark of an intensity grid that is too coarse for the day.
	size := density
	if e.intensity.grid != nil {
		if size = e.intensity.size; size > leastMass/1e-6 && !(size < grid.WorstCancellation*density) {
			return needsIntensityNodes
		}
		if b.Days == 0 && e.intensity.grid.FirstRipple(e.intensity.dynamics, y) > e.resolution.IntensityAgreement/2*density {
			return needsIntensityNodes
		}
	}
	if !(density > leastMass/1e-6 && density < 1/leastMass) {
		return needsDepth
	}
	if e.restsOnZero(b.Window, density) {
		return needsNearZero
	}
	e.limits = vecmath.Limits{Floor: max(c.cutoff*density, leastMass), Scale: 1 / density, LeastVariance: e.table.fineVariance}
	e.source, e.day = b.Window, b.Days+1
	if e.diffuse(b, c.cutoff) {
		b.record(density)
		return advanced
	}
	r := e.plan()
	next := e.windowFor(r, b.Days+1, c.nearZero)
	if next.Grade.Level > 0 {
		// Planning changes the parcels, so wider kernels need them weighed anew.
		e.limits.LeastVariance = e.table.latticeAt(next.Grade).LeastVariance(grid.CoarseWidth)
		e.weigh(b, y, c.cutoff)
		r = e.plan()
		next = e.windowAt(next.Grade, r.low, r.high)
		b.CoarseDays++
	}
	e.table.cover(next)
	b.Window, b.Blocks = next, resize(b.Blocks, next.blocks())
	var mass float64
	if e.fitsSingle(next, r, c) {
		mass = e.spreadPairs(b)
	} else {
		mass = e.spread(b)
	}
	if !(math.Abs(mass*density/size-1) < e.resolution.Tolerance) || e.pressesLimit(b, r.low, r.high) {
		return needsDepth
	}
	if next.Grade.Level > 0 && !e.resolution.Unchecked && b.effectiveNodes() < leastCoarseNodes {
		return needsNodes
	}
	b.Cancellation = max(b.Cancellation, size/density)
	b.record(density)
	return advanced
}

// pressesLimit reports whether mass that should have gone on to low or high is
// piling up at the end of a lattice.
func (e *engine) pressesLimit(b *belief, low, high float64) bool {
	limit := e.table.finest.Limit()
	return low < -limit && floats.Sum(b.Blocks[0].Mass[:]) > e.resolution.Tolerance ||
		high > limit && floats.Sum(b.Blocks[len(b.Blocks)-1].Mass[:]) > e.resolution.Tolerance
}

// restsOnZero reports whether the day is explained by variances too small for
// the lattice: by its first, widely spaced nodes, or by the very first of a
// lattice that already reaches near zero.
func (e *engine) restsOnZero(w window, density float64) bool {
	if w.First != 0 || !e.table.finest.Reflects() {
		return false
	}
	mass := &e.parcels[0][0].Mass
	if w.Grade.NearZero {
		return mass[0] > 0.02*density
	}
	// Where not even the drift lifts a variance off those nodes, they are used
	// day after day, and a smaller share adds up.
	share := (mass[0] + mass[1] + mass[2] + mass[3]) / density
	return share > 0.25 || share > 0.02 && e.sources[0][0].StateMean[0] < e.table.nodesOf(w)[3].State
}

// weigh fills the parcels and returns the predictive density of y. The jump
// count runs on until the day's evidence has no more use for it.
func (e *engine) weigh(b *belief, y, cutoff float64) (density float64) {
	most, previous := e.table.dynamics.MaxJumps(), 0.0
	for n := 0; n <= vecmath.MostJumps; n++ {
		if n == len(e.parcels) {
			e.parcels, e.sources = append(e.parcels, nil), append(e.sources, nil)
		}
		e.parcels[n], e.counts = resize(e.parcels[n], len(b.Blocks)), n+1
		var mass float64
		if e.intensity.grid == nil {
			var tail *vecmath.Tail
			e.sources[n], tail = e.table.sources(b.Window, n)
			mass = kernels.Weigh(e.sources[n], b.Blocks, e.parcels[n], y, tail)
			density += mass
		} else {
			e.sources[n], mass = e.intensity.weigh(b, &e.table, e.parcels[n], y, n)
			density, mass = density+mass, e.intensity.counts[n].size
		}
		// From one jump on the masses are log-concave in n, so the last ratio
		// bounds the next.
		if n == most || n >= 2 && density != 0 && mass <= previous && (mass == 0 || mass*(mass/previous) < cutoff*math.Abs(density)) {
			return density
		}
		previous = mass
	}
	return math.NaN()
}

// A reach is the range of states that a day leads to.
type reach struct{ low, high float64 }

func (e *engine) plan() (r reach) {
	r.low, r.high = kernels.Plan(e.sources[0], e.parcels[0], &e.limits, nil)
	for n := 1; n < e.counts; n++ {
		low, high := kernels.Plan(e.sources[n], e.parcels[n], &e.limits, e.table.laws[n].tail)
		r = reach{min(r.low, low), max(r.high, high)}
	}
	return r
}

// widestParcel returns the most nodes of a lattice that one parcel goes to.
func (e *engine) widestParcel(g grid.Grade) int {
	var widest reach
	for _, parcels := range e.parcels[:e.counts] {
		for i := range parcels {
			if p := &parcels[i]; p.High-p.Low > widest.high-widest.low {
				widest = reach{p.Low, p.High}
			}
		}
	}
	return e.windowAt(g, widest.low, widest.high).blocks() * lanes
}

// windowFor returns the finest window over a reach that fits the day's budget,
// both in nodes and in work, which goes as the nodes times a kernel's width.
func (e *engine) windowFor(r reach, day int, nearZero bool) window {
	most := e.resolution.nodeBudget(day)
	for g := (grid.Grade{NearZero: nearZero}); ; g.Level++ {
		w := e.windowAt(g, r.low, r.high)
		nodes := w.blocks() * lanes
		if nodes <= e.resolution.MaxNodes/2 || nodes <= most && (day == 0 || nodes*e.widestParcel(g) <= most*e.resolution.MaxNodes/4) {
			return w
		}
	}
}

func (e *engine) windowAt(g grid.Grade, low, high float64) window {
	l := e.table.latticeAt(g)
	first, last := l.Span(low, high)
	first, last = grid.Fold(l, first, last)
	// Shifts round down, which division would not for negative indices.
	return window{Grade: g, First: first >> 3, End: max(first, last)>>3 + 1}
}

// spread shares the parcels among the nodes of b's covered window, and returns the mass that arrives.
func (e *engine) spread(b *belief) (mass float64) {
	w := b.Window
	e.cells = resize(e.cells, e.table.covered.blocks()*lanes)
	e.scratch = resize(e.scratch, 2*w.blocks()*lanes)
	if e.intensity.grid != nil {
		e.intensity.prepare(len(e.cells), len(e.scratch))
	}
	for n, parcels := range e.parcels[:e.counts] {
		for i := range parcels {
			if parcel := &parcels[i]; parcel.Low <= parcel.High {
				nodes := e.table.targets(e.table.lattice.Span(parcel.Low, parcel.High))
				kernels.Spread(nodes, e.scratch, e.cells, parcel, e.table.laws[n].tail)
				if e.intensity.grid != nil {
					e.intensity.spread(n, i, parcel, nodes, e.scratch, e.limits.Scale)
				}
				if e.observer != nil {
					e.observer(w, n, i, nodes)
				}
			}
		}
	}
	firstCell := (w.First - e.table.covered.First) * lanes
	mass, b.Doubt = kernels.Collect(b.Blocks, e.cells[firstCell:], e.limits.Floor*e.limits.Scale)
	if e.intensity.grid != nil {
		e.intensity.collect(b, firstCell)
	}
	return mass
}
