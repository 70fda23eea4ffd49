package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/student"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// This file is the day of t errors without jumps. Their density has a closed form, and so has
// the law of the shock that leverage passes on: it is s χ, with s = z/√(df − 2 + z²) between −1
// and 1. A Gauss rule for χ needs two or three components, where a sum over τ needs twenty.

// mostChiPoints is the longest rule. Leverage that would need more is left to the sum over τ.
const mostChiPoints = 12

// chiPoints is the length of the rule for a day whose s has a size.
func (m *scaleMixture) chiPoints(size float64) int {
	// The days that follow weigh the next level by about exp(a x), and a rule of n points
	// misses a share of (a sd)^2n n!/(2n)! of that. After a surprise, a is about 2 over the resolved step.
	const surprise, chiVariance = 2, 0.5
	tilt := surprise * size * m.pullOverResolved
	square := tilt * tilt * chiVariance
	points, missed := 2, square*square/12
	for points <= mostChiPoints && !(missed < m.chiTolerance) {
		points++
		missed *= square / float64(4*points-2)
	}
	return points
}

// weighDirect fills the outflows from masses that already have the day's density.
func (e *engine) weighDirect(p *prediction, y, density float64) {
	x := &e.extended
	sources, _ := e.table.sources(p.Window, 0)
	x.shocks = resize(x.shocks, len(p.Blocks))
	rule := []student.Node{{Weight: 1}}
	if x.mixture.Rho == 0 {
		clear(x.shocks)
	} else {
		rule = x.chiRule(x.mixture.chiPoints(e.setShocks(p, percent*y, density)))
	}
	e.counts = 0
	for n, node := range rule {
		e.addOutflows(len(p.Blocks))
		e.sources[n], e.tails[n] = sources, nil
		for i := range p.Blocks {
			outflow, block, shocks := &e.outflows[n][i], &p.Blocks[i], &x.shocks[i]
			for l := range lanes {
				outflow.Mass[l] = node.Weight * block.Mass[l]
				outflow.Pruned[l] = node.Weight * block.Pruned[l]
				outflow.Z[l] = node.Value * shocks[l]
			}
		}
	}
}

// setShocks finds each node's s for a return in percent. It returns their size: the fourth root of their mean fourth power.
func (e *engine) setShocks(p *prediction, u, density float64) float64 {
	x := &e.extended
	shocks, scale := vecmath.Flat(x.shocks), u*u/(x.mixture.terms.DF-2)
	sign, fourth := math.Copysign(1, u), 0.0
	for i, precision := range e.table.precisionsOf(p.Window) {
		square := 1 - 1/(1+scale*precision)
		shocks[i] = sign * math.Sqrt(square)
		// A day from the table leaves slightly negative masses in the tails.
		fourth += math.Abs(p.Blocks[i/lanes].Mass[i%lanes]) * square * square
	}
	if !(fourth < density) {
		return 1
	}
	return math.Sqrt(math.Sqrt(fourth / density))
}

func (x *extendedDay) chiRule(points int) []student.Node {
	if x.chiRules[points] == nil {
		x.chiRules[points] = student.ChiRule(x.mixture.terms.DF, points)
	}
	return x.chiRules[points]
}
