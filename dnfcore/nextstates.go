package dnfcore

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// NextStates is the law of the state that will drive the next return, as a rule
// of quadrature: states, and probabilities that sum to one.
func (f *Filter) NextStates() (states []model.State, probabilities []float64) {
	const negligible = 1e-12
	b, g := &f.Now, f.engine.intensity.grid
	levelAt, intensity := f.engine.table.levelsOf(b.Window), f.engine.table.dynamics.MeanIntensity()
	states = make([]model.State, 0, len(b.Blocks)*lanes)
	probabilities = make([]float64, 0, len(b.Blocks)*lanes)
	total := 0.0
	add := func(state model.State, mass float64) {
		if !(mass <= negligible) { // A NaN is kept, for the caller to see.
			states = append(states, state)
			probabilities = append(probabilities, mass)
			total += mass
		}
	}
	for i := range len(b.Blocks) * lanes {
		state := model.State{Level: levelAt(i), Intensity: intensity}
		if g == nil {
			add(state, b.Blocks[i/lanes].Mass[i%lanes])
			continue
		}
		// A row's weights may be negative, so it is their moments that are used.
		var mass, first, second float64
		for l, intensity := range g.Nodes {
			weight := b.jointAt(i, l)
			mass += weight
			first += weight * intensity
			second += weight * intensity * intensity
		}
		mean := first / mass
		variance := second/mass - mean*mean
		if !(mean > 0 && variance > 0) {
			state.Intensity = max(mean, 0)
			add(state, mass)
			continue
		}
		// Gauss's two-point rule for the gamma with that mean and variance.
		scale := variance / mean
		root := math.Sqrt(mean/scale + 1)
		for _, side := range []float64{-1, 1} {
			state.Intensity = scale * root * (root + side)
			add(state, mass*(1-side/root)/2)
		}
	}
	for i := range probabilities {
		probabilities[i] /= total
	}
	return states, probabilities
}
