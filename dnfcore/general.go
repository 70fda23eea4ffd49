package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A generalDay fills an engine's outflows from [model.General] dynamics. Their
// laws depend on the day in any way, so each is asked for at every node, every day.
type generalDay struct {
	dynamics             model.General
	dependsOnReturnAlone bool
	// sources[k] is the k-th component of every node's next level.
	sources [][]vecmath.Source
	law     []model.Component
	// widened is the mass whose kernels were too narrow for the nodes.
	widened float64
	// fault is what was wrong with the last answer of the dynamics that was no law.
	fault error
}

// weighGeneral is [engine.weigh] for general dynamics. Kernels are widened to at least width nodes of the target lattice.
func (e *engine) weighGeneral(p *prediction, cutoff float64, target grid.Lattice, width float64) (density float64) {
	g, nodes := &e.general, e.table.nodesOf(p.Window)
	g.widened, g.fault, e.counts = 0, nil, 0
	e.addComponent(len(p.Blocks))
	first, top := e.sources[0], math.Inf(-1)
	for i, node := range nodes {
		logDensity := math.Inf(-1)
		if p.Blocks[i/lanes].Mass[i%lanes] > 0 {
			logDensity = g.dynamics.LogDensity(node.State, e.today)
		}
		if !(logDensity < math.MaxFloat64) {
			g.fault = fmt.Errorf("LogDensity is %g at the level %g", logDensity, node.State)
			return math.NaN()
		}
		first[i/lanes].Log2Weight[i%lanes] = logDensity
		top = max(top, logDensity)
	}
	if math.IsInf(top, -1) {
		return 0
	}
	for i := range nodes {
		weight := &first[i/lanes].Log2Weight[i%lanes]
		*weight = max((*weight-top)*math.Log2E, 2*vecmath.MinExponent)
	}
	e.logFactor = top
	density = kernels.Weigh(first, p.Blocks, e.outflows[0], 0, nil)
	floor := max(cutoff*density, leastMass)
	for i, node := range nodes {
		if e.outflows[0][i/lanes].Mass[i%lanes] > floor && !e.split(i, node, target, width) {
			return math.NaN()
		}
	}
	return density
}

// addComponent makes room for one more component, with no mass.
func (e *engine) addComponent(blocks int) {
	g, k := &e.general, e.counts
	if k == len(g.sources) {
		g.sources = append(g.sources, nil)
	}
	e.addOutflows(blocks)
	g.sources[k] = resize(g.sources[k], blocks)
	for b := range blocks {
		g.sources[k][b].StateVariance = vecmath.Repeat(1)
		e.outflows[k][b].Block, e.outflows[k][b].Z = vecmath.Block{}, vecmath.Vec{}
	}
	e.sources[k], e.tails[k] = g.sources[k], nil
}

// split shares a node's mass among the components of its next level, and reports whether they are a law.
func (e *engine) split(i int, node vecmath.Node, target grid.Lattice, width float64) bool {
	g, block, lane := &e.general, i/lanes, i%lanes
	mass, pruned := e.outflows[0][block].Mass[lane], e.outflows[0][block].Pruned[lane]
	g.law = g.dynamics.Next(g.law[:0], node.State, e.today)
	total := 0.0
	for k, c := range g.law {
		if !(c.Weight >= 0 && c.Deviation >= 0 && math.Abs(c.Mean)+c.Deviation < math.MaxFloat64) {
			g.fault = fmt.Errorf("the law that Next gives has %+v at the level %g", c, node.State)
			return false
		}
		total += c.Weight
		if k == e.counts {
			e.addComponent(len(e.outflows[0]))
		}
		deviation := c.Deviation
		if width != grid.FineWidth || !isSurelyWide(c, node) {
			if least := width * grid.SpacingAt(target, c.Mean); deviation < least {
				deviation = least
				g.widened += c.Weight * mass
			}
		}
		source, outflow := &e.sources[k][block], &e.outflows[k][block]
		source.StateMean[lane], source.StateVariance[lane] = c.Mean, deviation*deviation
		outflow.Mass[lane], outflow.Pruned[lane] = c.Weight*mass, c.Weight*pruned
	}
	if !(math.Abs(total-1) < 1e-6) {
		g.fault = fmt.Errorf("the weights that Next gives sum to %g at the level %g", total, node.State)
		return false
	}
	return true
}

// isSurelyWide saves looking up the finest lattice's spacing at a kernel's
// centre: from the source node to there, it grows no faster than the level does.
func isSurelyWide(c model.Component, source vecmath.Node) bool {
	// This is the power of two above the node's weight.
	spacing := math.Float64frombits(uint64(1023+int64(math.Ceil(source.Log2Weight))) << 52)
	return c.Deviation > grid.FineWidth*spacing*max(1, math.Abs(c.Mean/source.State))
}

// isTooCoarse reports whether the nodes lie too far apart for the day. The lattice
// follows the steps of a quiet day, but an observation may tell the level more finely.
func (e *engine) isTooCoarse(density float64) bool {
	// A rule on every second node errs by the alternating sum of the masses. For
	// a smooth density the whole rule errs by 2 (that/2)⁴, which is 2e-4 at the limit.
	const mostAlternating, mostWidened = 0.2, 0.25
	alternating := 0.0
	for _, outflows := range e.outflows[:e.counts] {
		for i := range outflows {
			m := &outflows[i].Mass
			alternating += (m[0] - m[1] + m[2] - m[3]) + (m[4] - m[5] + m[6] - m[7])
		}
	}
	limit := density / max(e.resolution.Accuracy, 1)
	return math.Abs(alternating) > mostAlternating*limit || e.general.widened > mostWidened*density
}

// explainGeneral is [engine.explain] for general dynamics.
func (e *engine) explainGeneral() (x model.Explanation) {
	d, levelAt := e.general.dynamics, e.table.levelsOf(e.source)
	for i := range e.source.blocks() * lanes {
		probability := 0.0
		for _, outflows := range e.outflows[:e.counts] {
			probability += outflows[i/lanes].Mass[i%lanes]
		}
		if !(probability > 0) {
			continue
		}
		level := levelAt(i)
		for k, c := range d.Next(nil, level, e.today) {
			if c.Jumps > 0 {
				mass := e.outflows[k][i/lanes].Mass[i%lanes]
				x.JumpProbability += mass
				x.Jumps += mass * float64(c.Jumps)
				x.ReturnJump += mass * c.ReturnJump
			}
		}
		x.Intensity += probability * d.MeanIntensity()
		x.Volatilities = append(x.Volatilities, model.VolatilityOn(d, level, e.today))
		x.Probabilities = append(x.Probabilities, probability)
	}
	return x
}
