package dnfcore

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// Smooth describes every return given the whole series. Unlike a filter's, its
// memory grows with the series; a [Smoother] needs far less.
func Smooth(d model.Dynamics, returns []float64, settings Settings) ([]model.Explanation, error) {
	s, err := NewSmoother(d, returns, settings)
	if err != nil {
		return nil, err
	}
	explanations := make([]model.Explanation, len(returns))
	for first := len(returns); first > 0; {
		var stretch []model.Explanation
		first, stretch = s.Back()
		copy(explanations[first:], stretch)
	}
	return explanations, nil
}

// stretchDays is the time between the predictions that a smoother keeps.
const stretchDays = 1024

// A Smoother describes the returns given the whole series, a stretch at a time from
// the last to the first. It keeps one prediction a stretch, and finds the others again.
//
// Its backward pass is the adjoint of the filter's step: it weighs each outflow by
// the future likelihood at the nodes that it was shared among.
type Smoother struct {
	// engine is blank. Each stretch has a copy, so that no caches are kept between them.
	engine        engine
	returns       []float64
	cutoff        float64
	nearZeroUntil int
	// starts holds the first prediction of each stretch that is still to come.
	starts []prediction
	// future is that of the backward pass, at the end of the last of them.
	future []float64
}

// NewSmoother filters the returns, which must not change while it is in use.
func NewSmoother(d model.Dynamics, returns []float64, settings Settings) (*Smoother, error) {
	f, err := NewFilter(d, settings)
	if err == nil {
		err = f.Run(returns)
	}
	if err != nil {
		return nil, err
	}
	// That pass found how deep the tails must be. The next keeps them so
	// throughout, so that each day's prediction leads to the one after.
	depth := f.Depth
	if f.DeepUntil > 0 {
		depth = min(replayFactor*depth, maxDepth)
	}
	f.engine.banded = false
	f.restart(f.Depth)
	s := &Smoother{engine: f.engine.blank(), returns: returns, cutoff: math.Exp(-depth), nearZeroUntil: f.NearZeroUntil}
	s.starts = make([]prediction, (len(returns)+stretchDays-1)/stretchDays)
	for t := range returns {
		if t%stretchDays == 0 {
			s.starts[t/stretchDays].copyFrom(&f.Now)
		}
		if s.advance(&f.engine, &f.Now) != advanced {
			return nil, fmt.Errorf("%w: the smoother fails on return %d; raise the accuracy", model.ErrUnresolved, t+1)
		}
	}
	s.future = slices.Repeat([]float64{1}, len(f.engine.masses(&f.Now)))
	return s, nil
}

func (s *Smoother) advance(e *engine, b *prediction) outcome {
	return e.advance(b, s.returns, pruning{s.cutoff, b.Days+1 < s.nearZeroUntil})
}

// Back describes the latest stretch that it has not yet, and gives the index of its first return.
// The stretches depend only on the length of the series. After the first there are none.
func (s *Smoother) Back() (first int, explanations []model.Explanation) {
	if len(s.starts) == 0 {
		return 0, nil
	}
	e, last := s.engine.blank(), len(s.starts)-1
	now := s.starts[last]
	s.starts[last] = prediction{}
	s.starts, first = s.starts[:last], now.Days
	predictions := make([]prediction, min(stretchDays, len(s.returns)-first))
	for t := range predictions {
		predictions[t].copyFrom(&now)
		s.advance(&e, &now) // It has succeeded once.
	}

	explanations = make([]model.Explanation, len(predictions))
	back := &backward{engine: &e, future: s.future}
	e.observer = back.observe
	for t := len(predictions) - 1; t >= 0; t-- {
		now.copyFrom(&predictions[t])
		back.joint, back.pulled = nil, nil
		s.advance(&e, &now)
		explanations[t] = e.explain(back.completeJoint())
		back.stepBack(e.masses(&predictions[t]))
	}
	s.future = back.future
	return first, explanations
}

// masses lists a prediction's masses: on the variance, or jointly with the intensity.
func (e *engine) masses(b *prediction) (all []float64) {
	if g := e.intensity.grid; g != nil {
		for i := range len(b.Blocks) * lanes * len(g.Nodes) {
			all = append(all, b.jointAt(i/len(g.Nodes), i%len(g.Nodes)))
		}
		return all
	}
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
	// intensity's step, times each variance node's mass, and joint the smoothed masses of each count.
	pulled []float64
	joint  [][]vecmath.Vec
	terms  []vecmath.Terms
}

// observe follows the spreading of an outflow into the window next.
func (b *backward) observe(next window, jumps, block int, nodes []vecmath.Node) {
	first := (next.First - b.table.covered.First) * lanes
	if b.intensity.grid != nil {
		b.observeJoint(first, jumps, block)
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

func (b *backward) observeJoint(first, jumps, block int) {
	const width = vecmath.StripLanes
	x := &b.intensity
	rates := len(x.grid.Nodes)
	row := x.grid.Moments * rates
	if b.pulled == nil {
		steps := vecmath.Flat(x.grid.Steps)
		for j := range len(b.future) / rates {
			for m := range row {
				b.pulled = append(b.pulled, floats.Dot(steps[m*rates:][:rates], b.future[j*rates:][:rates])/x.inverses[first+j])
			}
		}
	}
	c, route := &x.counts[jumps], x.routes[block]
	polynomials := x.polynomials[len(x.polynomials)-route.Cells:]
	smoothed := vecmath.Flat(b.completeJoint()[jumps])[block*lanes*rates:]
	b.terms = resize(b.terms, len(x.shifts))
	terms, seen := b.terms, make([]float64, row)
	for s := range terms {
		c.tilts[block].Expand(&terms[s], &c.masses[s*len(c.tilts)+block], &x.shifts[s], route.Moments[0])
	}
	for l := range lanes {
		for order, moments := range route.Moments {
			clear(seen)
			for j := range 2 * route.Cells {
				pulled := b.pulled[(2*route.FirstCell+j-first)*row:][:moments*rates]
				floats.AddScaled(seen[:moments*rates], float64(polynomials[j/2][order][l][j%2]), pulled)
			}
			for k := range moments {
				for rate, value := range seen[k*rates:][:rates] {
					smoothed[l*rates+rate] += value * float64(terms[rate/width][order][k][l][rate%width])
				}
			}
		}
	}
}

// completeJoint gives every count its rows, which are nil with a constant intensity.
func (b *backward) completeJoint() [][]vecmath.Vec {
	for g := b.intensity.grid; g != nil && len(b.joint) < b.counts; {
		b.joint = append(b.joint, make([]vecmath.Vec, b.source.blocks()*len(g.Nodes)))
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
