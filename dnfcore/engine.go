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
	// leastCoarseNodes is how many nodes a prediction must occupy for the widening of
	// its kernels on a coarse lattice to be a small change.
	leastCoarseNodes = 12
	// The first sparseNodes nodes above zero lie far apart for their size. A day
	// that has less than leastShareAtZero of its mass there does not mind.
	sparseNodes, leastShareAtZero = 4, 0.02
)

// An engine moves a prediction on by one day. It holds caches and scratch space
// only, which grow to the widest window met and are then reused.
type engine struct {
	// whole is the dynamics as they were given, and days what they add to the returns.
	whole      model.Dynamics
	days       model.Days
	readsDays  bool
	resolution resolution
	table      table
	// banded says that the transition can be tabulated.
	banded bool
	// general has no dynamics unless they are [model.General].
	general generalDay
	// extended has no mixture unless they are [model.Extended].
	extended extendedDay

	operator operator

	// today is the day being taken in. Its density is exp(logFactor) times the outflows' mass.
	today     model.Day
	logFactor float64
	// outflows[n] holds the mass of the day's n-th component, for n below counts.
	// In the built-in models that is the mass with n jumps.
	outflows [][]vecmath.Outflow
	sources  [][]vecmath.Source
	tails    []*vecmath.Tail
	counts   int
	limits   vecmath.Limits
	cells    []vecmath.Block
	scratch  []vecmath.Vec
	pairs    pairSpace
	// source is the window of the outflows, which led to a prediction of that many days.
	source window
	day    int

	// observer, if set, is called after each outflow is spread into a window.
	observer func(next window, jumps, block int, nodes []vecmath.Node)

	bandLimits vecmath.Limits
	summed     []vecmath.Outflow
	targets    []vecmath.Block
	nodes      []node

	// intensity has no grid unless the jump intensity is stochastic.
	intensity intensity
	// work adds up the days' [engine.dailyWork], retries included.
	work int
}

// checkCovered says why the filter cannot take dynamics, or returns nil.
func checkCovered(whole model.Dynamics) error {
	core, _ := model.Split(whole)
	_, isSquareRoot := core.(model.SquareRoot)
	twoStates, ok := core.(interface{ HasStochasticIntensity() bool })
	switch {
	case !model.IsDiscreteTime(core):
		return fmt.Errorf("%w: the grid needs dynamics in discrete time, with the methods of model.General; "+
			"the bates models need the characteristic-function filter", model.ErrWrongFilter)
	case ok && twoStates.HasStochasticIntensity() && !isSquareRoot:
		return fmt.Errorf("%w: %T has a stochastic intensity, which only a plain model.SquareRoot may have", model.ErrWrongFilter, core)
	}
	return nil
}

// reset prepares the engine for dynamics, on a lattice that has been refined a number of times.
func (e *engine) reset(whole model.Dynamics, r resolution, refinements int) error {
	if err := checkCovered(whole); err != nil {
		return err
	}
	core, days := model.Split(whole)
	onLattice, mixture := whole, newScaleMixture(core, r.Accuracy)
	if mixture != nil {
		core, onLattice = mixture, mixture
	}
	if squareRoot, ok := core.(model.SquareRoot); ok {
		core = r.loosened(squareRoot)
		onLattice = core
	}
	finest, err := grid.NewLattice(onLattice, r.latticeAccuracy(core)*math.Pow(refinementFactor, float64(refinements)))
	if err != nil {
		return err
	}
	e.whole, e.days, e.resolution = whole, days, r
	e.readsDays = !days.IsZero() || model.IsGeneral(whole)
	e.table.reset(core, finest)
	e.extended.mixture, e.extended.scales = mixture, e.extended.scales[:0]
	clear(e.extended.chiRules[:])
	e.general.dynamics, _ = core.(model.General)
	_, e.general.dependsOnReturnAlone = core.(model.Memoryless)
	e.banded, e.counts = hasBands(core), 0
	e.operator.isOn = false
	return nil
}

func (e *engine) setIntensityLevel(level int) {
	g := grid.NewIntensity(e.table.dynamics, e.resolution.Accuracy, level)
	e.intensity.expansionTolerance = expansionTolerance
	if g != nil && e.resolution.IsDraft {
		g.Loosen(draftLooseness)
		e.intensity.expansionTolerance *= draftLooseness
	}
	e.intensity.setGrid(e.table.dynamics, g)
}

// blank returns an engine for the same dynamics that shares no memory with e.
func (e *engine) blank() engine {
	blank := engine{
		whole: e.whole, days: e.days, readsDays: e.readsDays, resolution: e.resolution, banded: e.banded,
		general:   generalDay{dynamics: e.general.dynamics, dependsOnReturnAlone: e.general.dependsOnReturnAlone},
		extended:  extendedDay{mixture: e.extended.mixture},
		intensity: intensity{dynamics: e.intensity.dynamics, grid: e.intensity.grid, expansionTolerance: e.intensity.expansionTolerance},
	}
	blank.table.reset(e.table.dynamics, e.table.finest)
	return blank
}

// A pruning says how closely the engine works on a day.
type pruning struct {
	// cutoff is the share of the day's total below which terms are dropped.
	cutoff   float64
	nearZero bool
}

// setToday saves filling in a whole day for dynamics that read only its return.
func (e *engine) setToday(returns []float64, t int) {
	if e.readsDays {
		e.today = e.days.At(returns, t)
	} else {
		e.today.Return = returns[t]
	}
}

// advance conditions b on its day of the returns, and moves it to the next day.
// Unless it reports advanced, b is spoilt.
func (e *engine) advance(b *prediction, returns []float64, c pruning) outcome {
	e.setToday(returns, b.Days)
	if e.operator.isOn {
		switch share := e.gaugeDay(b, c); {
		case share == 1:
			e.interpolate(b, returns)
			return advanced
		case share > 0:
			return e.advanceBlended(b, returns, c, share)
		}
	}
	return e.advanceExactly(b, returns, c)
}

// advanceExactly is advance without the table, once today is set.
func (e *engine) advanceExactly(b *prediction, returns []float64, c pruning) outcome {
	e.table.cover(b.Window)
	density := e.weigh(b, c.cutoff, b.Window.Grade, grid.FineWidth)
	if e.general.fault != nil {
		return hasNoLaw
	}
	size := density
	if e.intensity.grid != nil {
		size, e.intensity.isDeep = e.intensity.size, -math.Log(c.cutoff) > 2*e.resolution.Depth
		if !e.watchIntensity(b, density) {
			return needsIntensityNodes
		}
	}
	if !(density > leastMass/1e-6 && density < 1/leastMass) {
		return needsDepth
	}
	if e.restsOnZero(b.Window, density) {
		return needsNearZero
	}
	if e.general.dynamics != nil && b.Window.Grade.Level == 0 && e.isTooCoarse(density) {
		return needsCloserNodes
	}
	e.limits = vecmath.Limits{Floor: max(c.cutoff*density, leastMass), Scale: 1 / density, LeastVariance: e.table.fineVariance}
	e.source, e.day = b.Window, b.Days+1
	if e.diffuse(b, c.cutoff) {
		b.record(density, e.logFactor, returns)
		return advanced
	}
	r := e.plan()
	next := e.windowFor(r, b.Days+1, c.nearZero)
	if next.Grade.Level > 0 {
		// Planning changes the outflows, so wider kernels need them weighed anew.
		e.limits.LeastVariance = e.table.latticeAt(next.Grade).LeastVariance(grid.CoarseWidth)
		e.weigh(b, c.cutoff, next.Grade, grid.CoarseWidth)
		r = e.plan()
		next = e.windowAt(next.Grade, r.low, r.high)
	}
	if next.isCoarse() {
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
	b.record(density, e.logFactor, returns)
	return advanced
}

// pressesLimit reports whether mass that should have gone on to low or high is
// piling up at the end of a lattice.
func (e *engine) pressesLimit(b *prediction, low, high float64) bool {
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
	mass := &e.outflows[0][0].Mass
	if w.Grade.NearZero {
		return mass[0] > leastShareAtZero*density
	}
	// Where not even the drift lifts a variance off those nodes, they are used
	// day after day, and a smaller share adds up.
	share := floats.Sum(mass[:sparseNodes]) / density
	return share > 0.25 || share > leastShareAtZero && e.sources[0][0].StateMean[0] < e.table.nodesOf(w)[sparseNodes-1].State
}

// weigh fills the outflows, and returns their mass. The kernels are to be at
// least width nodes wide on a grade of lattice; for a [model.Discrete], planning sees to that.
func (e *engine) weigh(b *prediction, cutoff float64, target grid.Grade, width float64) (density float64) {
	e.logFactor = 0
	if e.general.dynamics != nil {
		return e.weighGeneral(b, cutoff, e.table.latticeAt(target), width)
	}
	if e.extended.mixture != nil {
		return e.weighExtended(b, cutoff)
	}
	return e.weighJumpCounts(b, e.today.Return, cutoff)
}

// addOutflows makes room for one more component of the day.
func (e *engine) addOutflows(blocks int) {
	n := e.counts
	if n == len(e.outflows) {
		e.outflows, e.sources, e.tails = append(e.outflows, nil), append(e.sources, nil), append(e.tails, nil)
	}
	e.outflows[n] = resize(e.outflows[n], blocks)
	e.counts++
}

// weighJumpCounts runs on through the counts until the day's evidence has no more use for them.
func (e *engine) weighJumpCounts(b *prediction, y, cutoff float64) (density float64) {
	most, previous := e.table.discrete.MaxJumps(), 0.0
	e.counts = 0
	for n := 0; n <= vecmath.MostJumps; n++ {
		e.addOutflows(len(b.Blocks))
		var mass float64
		if e.intensity.grid == nil {
			e.sources[n], e.tails[n] = e.table.sources(b.Window, n)
			mass = kernels.Weigh(e.sources[n], b.Blocks, e.outflows[n], y, e.tails[n])
			density += mass
		} else {
			e.sources[n], mass = e.intensity.weigh(b, &e.table, e.outflows[n], y, n)
			e.tails[n] = e.table.laws[n].tail
			density += mass
			mass = e.intensity.counts[n].size
		}
		if n == 1 && e.intensity.grid != nil && e.resolution.IsDraft && mass < draftRareJump*density {
			return density
		}
		// From one jump on the masses are log-concave in n, so the last ratio
		// bounds the next.
		if n == most || n >= 2 && density != 0 && mass <= previous && (mass == 0 || mass*(mass/previous) < e.leastCountMass(cutoff, density)) {
			return density
		}
		previous = mass
	}
	return math.NaN()
}

// leastCountMass is the mass below which a further count is left out, once those up to two have been weighed.
func (e *engine) leastCountMass(cutoff, density float64) float64 {
	least := cutoff * math.Abs(density)
	if e.intensity.grid == nil {
		return least
	}
	// With an intensity a count is dear. It may be some times heavier, if it is a trifle beside one jump, which has much the same tails.
	const heavier = 40
	return min(max(math.Sqrt(cutoff)*e.intensity.counts[1].size, least), heavier*least)
}

// A reach is the range of states that a day leads to.
type reach struct{ low, high float64 }

func (e *engine) plan() (r reach) {
	r.low, r.high = kernels.Plan(e.sources[0], e.outflows[0], &e.limits, nil)
	for n := 1; n < e.counts; n++ {
		low, high := kernels.Plan(e.sources[n], e.outflows[n], &e.limits, e.tails[n])
		r = reach{min(r.low, low), max(r.high, high)}
	}
	return r
}

// spread shares the outflows among the nodes of b's covered window, and returns the mass that arrives.
func (e *engine) spread(b *prediction) (mass float64) {
	w := b.Window
	e.cells = resize(e.cells, e.table.covered.blocks()*lanes)
	e.scratch = resize(e.scratch, 2*w.blocks()*lanes)
	e.intensity.shares = e.intensity.shares[:0]
	for n, outflows := range e.outflows[:e.counts] {
		for i := range outflows {
			if outflow := &outflows[i]; outflow.Low <= outflow.High {
				nodes := e.table.targets(e.table.lattice.Span(outflow.Low, outflow.High))
				kernels.Spread(nodes, e.scratch, e.cells, outflow, e.tails[n])
				if e.intensity.grid != nil {
					e.intensity.shares = append(e.intensity.shares, e.scratch[:len(nodes)]...)
				} else if e.observer != nil {
					e.observer(w, n, i, nodes)
				}
			}
		}
	}
	firstCell := (w.First - e.table.covered.First) * lanes
	mass, b.Pruned = kernels.Collect(b.Blocks, e.cells[firstCell:], e.limits.Floor*e.limits.Scale)
	if e.intensity.grid != nil {
		e.carryShares(b)
	}
	return mass
}
