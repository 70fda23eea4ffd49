package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
)

// start sets b to the law of the first state, out to depth nats.
func (e *engine) start(b *prediction, depth float64, nearZero bool) {
	law := e.table.dynamics.Start()
	low, high := grid.StartRange(e.table.finest, law, depth)
	w := e.windowFor(reach{low: low, high: high}, 0, nearZero)
	*b = prediction{Window: w, Blocks: resize(b.Blocks, w.blocks()), Joint: b.Joint[:0], Product: 1, CoarseDays: min(w.Grade.Level, 1)}

	masses, floor := make([]float64, w.blocks()*lanes), math.Exp(-depth)
	grid.StartMasses(masses, e.table.latticeAt(w.Grade), law, w.First*lanes)
	for i, mass := range masses {
		if mass < max(floor*floor, leastMass) {
			mass = 0
		}
		b.Blocks[i/lanes].Mass[i%lanes], b.Blocks[i/lanes].Pruned[i%lanes] = mass, min(floor, mass)
	}
	if e.intensity.grid != nil {
		e.intensity.start(b)
	}
}
