package dnfcore

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// Smooth describes every return given the whole series.
//
// A backward pass is the adjoint of the filter's step: it weighs each outflow by
// the future likelihood at the nodes that it was shared among. Unlike a filter's,
// its memory grows with the series.
func Smooth(d model.Dynamics, returns []float64, settings Settings) ([]model.Explanation, error) {
	f, err := NewFilter(d, settings)
	if err == nil {
		err = f.Run(returns)
	}
	if err != nil {
		return nil, err
	}
	// That pass found how deep the tails must be. The next keeps them so
	// throughout, so that each day's prediction leads to the one after.
	e, predictions := &f.engine, make([]prediction, len(returns))
	cutoff := math.Exp(-min(replayFactor*f.Depth, maxDepth))
	if f.DeepUntil == 0 {
		cutoff = math.Exp(-f.Depth)
	}
	e.banded = false
	f.restart(f.Depth)
	for t := range returns {
		predictions[t].copyFrom(&f.Now)
		if e.advance(&f.Now, returns, pruning{cutoff, t+1 < f.NearZeroUntil}) != advanced {
			return nil, fmt.Errorf("%w: the smoother fails on return %d; raise the accuracy", model.ErrUnresolved, t+1)
		}
	}

	explanations, back := make([]model.Explanation, len(returns)), &backward{engine: e}
	back.future = slices.Repeat([]float64{1}, len(masses(&f.Now)))
	e.observer = back.observe
	for t := len(returns) - 1; t >= 0; t-- {
		f.Now.copyFrom(&predictions[t])
		back.joint, back.pulled = nil, nil
		e.advance(&f.Now, returns, pruning{cutoff, t+1 < f.NearZeroUntil})
		explanations[t] = e.explain(back.completeJoint(len(predictions[t].Joint)))
		back.stepBack(masses(&predictions[t]))
	}
	return explanations, nil
}

// masses lists a prediction's masses: on the variance, or jointly with the intensity.
func masses(b *prediction) []float64 {
	if len(b.Joint) > 0 {
		return vecmath.Flat(b.Joint)
	}
	var all []float64
	for i := range b.Blocks {
		all = append(all, b.Blocks[i].Mass[:]...)
	}
	return all
}

// A backward turns a day's outflows into smoothed masses.
type backward struct {
	*engine
	// future is the later returns' likelihood at the next day's masses, up to a constant.
	future []float64
	// With a stochastic intensity, pulled is future taken back through the
	// intensity's step, and joint the smoothed masses of each count.
	pulled []float64
	joint  [][]vecmath.Vec
}

// observe follows the spreading of an outflow into the window next.
func (b *backward) observe(next window, jumps, block int, nodes []vecmath.Node) {
	first := (next.First - b.table.covered.First) * lanes
	if b.intensity.grid != nil {
		b.observeJoint(first, jumps, block, nodes)
		return
	}
	outflow := &b.outflows[jumps][block]
	for l, mass := range outflow.Mass {
		sum, weighed := 0.0, 0.0
		for j := 0; j < len(nodes) && mass > 0; j++ {
			sum, weighed = sum+b.scratch[j][l], weighed+b.scratch[j][l]*b.future[nodes[j].Cell-first]
		}
		outflow.Mass[l] *= weighed / max(sum, vecmath.TinySum)
	}
}

func (b *backward) observeJoint(first, jumps, block int, nodes []vecmath.Node) {
	x := &b.intensity
	rates := len(x.grid.Nodes)
	row := vecmath.Orders * rates
	if b.pulled == nil {
		steps := vecmath.Flat(x.grid.Steps)
		for j := range len(b.future) / rates {
			for m := range row {
				b.pulled = append(b.pulled, floats.Dot(steps[m*rates:][:rates], b.future[j*rates:][:rates]))
			}
		}
	}
	smoothed := vecmath.Flat(b.completeJoint(len(x.counts[jumps].masses))[jumps])[block*lanes*rates:]
	terms, seen := vecmath.Flat(x.terms), make([]float64, row)
	for l := range lanes {
		for order, moments := range x.momentsOf(jumps, b.limits.Scale) {
			clear(seen)
			for j, node := range nodes {
				floats.AddScaled(seen[:moments*rates], x.polynomials[vecmath.Orders*j+order][l], b.pulled[(node.Cell-first)*row:][:moments*rates])
			}
			for m, value := range seen[:moments*rates] {
				smoothed[l*rates+m%rates] += value * terms[(l*vecmath.Terms+order*vecmath.Orders)*rates+m]
			}
		}
	}
}

// completeJoint gives every count its rows, which are nil with a constant intensity.
func (b *backward) completeJoint(size int) [][]vecmath.Vec {
	for size > 0 && len(b.joint) < b.counts {
		b.joint = append(b.joint, make([]vecmath.Vec, size))
	}
	return b.joint
}

// stepBack sets the future likelihood at the day's own masses, as smoothed over filtered.
func (b *backward) stepBack(filtered []float64) {
	b.future = make([]float64, len(filtered))
	for n, outflows := range b.outflows[:b.counts] {
		if b.joint != nil {
			floats.Add(b.future, vecmath.Flat(b.joint[n]))
			continue
		}
		for i := range outflows {
			floats.Add(b.future[i*lanes:][:lanes], outflows[i].Mass[:])
		}
	}
	total := floats.Sum(b.future)
	for i, mass := range filtered {
		b.future[i] /= total * mass
		if math.Abs(mass) < leastMass {
			b.future[i] = 0
		}
	}
}
