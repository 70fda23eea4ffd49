package dnfcore

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// Explain describes the return that the filter has just taken in, given the
// returns up to it. It reports false if the filter has taken no step since it
// was made, cloned or restored.
func (f *Filter) Explain() (model.Explanation, bool) {
	e := &f.engine
	if e.counts == 0 || e.day != f.Days() {
		return model.Explanation{}, false
	}
	var joint [][]vecmath.Vec
	for n := 0; n < e.counts && e.intensity.grid != nil; n++ {
		joint = append(joint, e.intensity.massesOf(n))
	}
	return e.explain(joint), true
}

// explain summarises the outflows' masses. With a stochastic intensity, joint
// holds each count's signed masses on its nodes, which replace them.
func (e *engine) explain(joint [][]vecmath.Vec) (x model.Explanation) {
	if e.general.dynamics != nil {
		x = e.explainGeneral()
	} else {
		x = e.explainJumpCounts(joint)
	}
	total := floats.Sum(x.Probabilities)
	x.Volatilities, x.Probabilities = refine(x.Volatilities, x.Probabilities)
	floats.Scale(1/floats.Sum(x.Probabilities), x.Probabilities)
	x.Intensity = max(x.Intensity/total, 0)
	x.JumpProbability = min(x.JumpProbability/total, 1)
	x.Jumps /= total
	x.ReturnJump /= total
	x.VarianceJump /= total
	return x
}

// explainJumpCounts gives sums over the masses, which are not yet means.
func (e *engine) explainJumpCounts(joint [][]vecmath.Vec) (x model.Explanation) {
	d, g, levelAt := e.table.discrete, e.intensity.grid, e.table.levelsOf(e.source)
	for i := range e.source.blocks() * lanes {
		state, probability := model.State{Level: levelAt(i), Intensity: d.MeanIntensity()}, 0.0
		for n, outflows := range e.outflows[:e.counts] {
			mass := outflows[i/lanes].Mass[i%lanes]
			intensity := mass * state.Intensity
			if joint != nil {
				row := vecmath.Flat(joint[n][i*g.Blocks():][:g.Blocks()])
				mass, intensity = floats.Sum(row), floats.Dot(row, g.Nodes)
			}
			probability += mass
			x.Intensity += intensity
			if n == 0 || !(mass > 0) || d.MaxJumps() == 0 {
				continue
			}
			if law := d.Law(state, n); law.Jumps > 0 {
				calm := d.Law(state, n-law.Jumps)
				// This is the return less any shift that a varying intensity adds.
				y := law.ReturnMean + outflows[i/lanes].Z[i%lanes]*math.Sqrt(law.ReturnVariance)
				x.JumpProbability += mass
				x.Jumps += mass * float64(law.Jumps)
				x.ReturnJump += mass * law.MeanReturnJump(y, calm)
				x.VarianceJump += mass * law.MeanStateJump(y)
			}
		}
		if probability > 0 {
			x.Volatilities, x.Probabilities = append(x.Volatilities, model.VolatilityOn(e.whole, state.Level, e.today)), append(x.Probabilities, probability)
		}
	}
	return x
}

// refine puts three points for each node, by parabolas through the logs of its
// neighbours. Nodes suffice for moments, but lie too far apart for quantiles.
func refine(values, masses []float64) (fineValues, fineMasses []float64) {
	const smooth = 1000 // Neighbours that differ by a larger factor are left alone.
	// inThirds gives the middle one of three numbers, between the values a third of the way to the others.
	inThirds := func(x []float64) [3]float64 {
		down, up := math.Log(x[0]/x[1]), math.Log(x[2]/x[1])
		slope, bend := (up-down)/6, (up+down)/18
		return [3]float64{x[1] * math.Exp(bend-slope), x[1], x[1] * math.Exp(bend+slope)}
	}
	fineValues, fineMasses = make([]float64, 0, 3*len(values)), make([]float64, 0, 3*len(values))
	least := 1e-6 * floats.Sum(masses)
	for i, mass := range masses {
		// The lowest node can hold the first variance's atom, which lies on no parabola.
		if i <= 1 || i == len(masses)-1 || mass < least || floats.Max(masses[i-1:i+2]) > smooth*floats.Min(masses[i-1:i+2]) {
			fineValues, fineMasses = append(fineValues, values[i]), append(fineMasses, 3*mass)
			continue
		}
		nearValues, nearMasses := inThirds(values[i-1:]), inThirds(masses[i-1:])
		fineValues, fineMasses = append(fineValues, nearValues[:]...), append(fineMasses, nearMasses[:]...)
	}
	return fineValues, fineMasses
}
