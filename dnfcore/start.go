package dnfcore

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/vecmath"
)

// start sets b to the law of the first state, out to depth nats.
func (e *engine) start(b *belief, depth float64, nearZero bool) {
	law := e.table.dynamics.Start()
	mean, deviation := law.Mean(), law.StdDev()
	spread := math.Sqrt(2*depth) * deviation
	low, high := mean-spread, mean+spread
	if e.table.finest.reflects() {
		// A gamma's upper tail is exponential, with scale variance/mean.
		low, high = max(low, 0), high+depth*deviation*deviation/mean
	}
	*b = belief{Window: e.windowFor(reach{low: low, high: high}, 0, nearZero), Blocks: b.Blocks, Product: 1}
	b.CoarseDays = min(b.Window.Grade.Level, 1)
	e.table.cover(b.Window)

	// A law that would fall between nodes is widened. One that is narrow for its
	// mean is normal, and its gamma density would lose its digits.
	if least := math.Sqrt(e.table.lattice.leastVariance(0.5).At(mean)); deviation < 1e-4*mean || deviation < least && low != 0 {
		law = distuv.Normal{Mu: mean, Sigma: max(deviation, least)}
	}
	b.Blocks = resize(b.Blocks, b.Window.blocks())
	floor, total := math.Exp(-depth), 0.0
	for i, node := range e.table.nodesOf(b.Window) {
		mass := math.Exp(law.LogProb(node.State) + node.Log2Weight*math.Ln2)
		if mass < floor*floor || mass < leastMass {
			mass = 0
		}
		b.Blocks[i/lanes].Mass[i%lanes] = mass
		total += mass
	}
	if gamma, ok := law.(distuv.Gamma); ok && b.Window.First == 0 {
		// A gamma of small shape has real mass below the first node, of which
		// the trapezoid rule has counted half a node's worth.
		first := &b.Blocks[0].Mass[0]
		below := max(gamma.CDF(e.table.nodesOf(b.Window)[0].State)-*first/2, 0)
		*first, total = *first+below, total+below
	}
	scale := 1 / total
	if limit := e.table.finest.limit(); low < -limit || high > limit {
		scale = 1 // The rest lies beyond the lattice, where no return is likely.
	}
	for i := range b.Blocks {
		seed(&b.Blocks[i], scale, floor)
	}
}

// singularDays is how many days need nodes near zero on account of the start.
// A gamma of shape under 0.7 has its mass spread over many decades of variance,
// and the drift lifts it from there within three days.
func (e *engine) singularDays() int {
	if start := e.table.dynamics.Start(); e.table.finest.reflects() && start.StdDev() > 1.2*start.Mean() {
		return 3
	}
	return 0
}

// seed scales a block's mass and gives it the doubt of one day's pruning.
func seed(block *vecmath.Block, scale, floor float64) {
	for lane := range lanes {
		block.Mass[lane] *= scale
		block.Doubt[lane] = min(floor, block.Mass[lane])
	}
}
