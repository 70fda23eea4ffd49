package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
)

// watchIntensity notes in b the signs that the intensity's grid is too coarse, once the day
// has been weighed to a density. It reports false if they are too strong to go on.
func (e *engine) watchIntensity(b *prediction, density float64) bool {
	x := &e.intensity
	e.work += e.dailyWork(b.Window)
	if x.size > leastMass/1e-6 && !(x.size < grid.WorstCancellation*density) {
		return false
	}
	if b.Days == 0 && x.grid.FirstRipple(x.dynamics, e.today.Return) > e.resolution.IntensityAgreement/2*density {
		return false
	}
	if b.Days != 1 {
		b.Cancellation = max(b.Cancellation, x.size/density)
	}
	if b.Days%grid.SharpnessDays == grid.SharpnessDays/2 {
		b.Sharpness = max(b.Sharpness, e.sharpness(b))
	}
	return true
}

// mostDailyWork is about 300 times the [engine.dailyWork] of an ordinary day.
const mostDailyWork = 50000

// dailyWork goes as the time that the weighed day will take with a stochastic intensity. A kernel costs more with each further variance jump.
func (e *engine) dailyWork(w window) int {
	return e.counts * (8 + e.counts) / 8 * w.blocks() * w.blocks() * e.intensity.grid.Strips()
}

// sharpness is the figure that [grid.Sharpness] limits, over a prediction's masses.
func (e *engine) sharpness(b *prediction) (sum float64) {
	const negligible = 1e-3
	x := &e.intensity
	for row, node := range e.table.nodesOf(b.Window) {
		mass := b.Blocks[row/lanes].Mass[row%lanes]
		if mass < negligible {
			continue
		}
		precision := 1 / (node.State * x.dynamics.Period)
		for l := 1; l < len(x.offsets); l++ {
			gap := x.offsets[l] - x.offsets[l-1]
			share := float64(*b.Joint.at(len(b.Blocks), row, l))
			sum += mass * math.Abs(share) * min(gap*gap*precision, grid.MostSharpness)
		}
	}
	return sum
}

// doubtsIntensity reports whether the intensity's grid needs confirming by a finer one.
func (f *Filter) doubtsIntensity() bool {
	switch {
	case f.engine.resolution.IsDraft:
		return f.Now.Cancellation > draftCancellation
	case f.Now.Cancellation > grid.Cancellation, f.Now.Sharpness > grid.Sharpness:
		return true
	default:
		// Strong coupling alone calls for more moments, but does not rule out a value from the most that there are.
		return f.IntensityLevel < maxIntensityLevel && grid.Coupling(f.engine.table.dynamics) > grid.SafeCoupling
	}
}
