package dnfcore

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A node is a value of the state, with its probability.
type node struct {
	model.State
	Probability float64
}

// next appends the law of the state that will drive the next return. With a
// stochastic intensity, each node has the mean intensity at its variance.
func (f *Filter) next(nodes []node) []node {
	b, d, g := &f.Now, f.engine.table.dynamics, f.engine.intensity.grid
	lattice := f.engine.table.latticeAt(b.Window.Grade)
	for i := range len(b.Blocks) * lanes {
		node := node{model.State{Intensity: d.MeanIntensity()}, b.Blocks[i/lanes].Mass[i%lanes]}
		if g != nil {
			mass, moment := 0.0, 0.0
			for l, intensity := range g.Nodes {
				joint := b.Joint[i*g.Blocks()+l/lanes][l%lanes]
				mass, moment = mass+joint, moment+joint*intensity
			}
			node.Probability, node.Intensity = mass, min(max(moment/mass, 0), g.Nodes[len(g.Nodes)-1])
		}
		if node.Probability > 0 {
			node.Level, _ = lattice.Node(b.Window.First*lanes + i)
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Draw returns independent draws of the state that will drive the next return.
func (f *Filter) Draw(source rand.Source, count int) []model.State {
	b, g, random := &f.Now, f.engine.intensity.grid, rand.New(source)
	lattice := f.engine.table.latticeAt(b.Window.Grade)
	states := make([]model.State, count)
	for k := range states {
		i := pick(random, len(b.Blocks)*lanes, func(i int) float64 { return b.Blocks[i/lanes].Mass[i%lanes] })
		states[k].Level, _ = lattice.Node(b.Window.First*lanes + i)
		if states[k].Intensity = f.engine.table.dynamics.MeanIntensity(); g != nil {
			states[k].Intensity = drawIntensity(random, g.Nodes, b.Joint[i*g.Blocks():], states[k].Intensity)
		}
	}
	return states
}

func pick(random *rand.Rand, count int, mass func(int) float64) int {
	total := 0.0
	for i := range count {
		total += mass(i)
	}
	i, left := 0, total*random.Float64()
	for ; i < count-1 && left >= mass(i); i++ {
		left -= mass(i)
	}
	return i
}

// drawIntensity draws from the gamma with a row's mean and variance. The row's
// own weights may be negative, so they are no probabilities.
func drawIntensity(random *rand.Rand, nodes []float64, row []vecmath.Vec, otherwise float64) float64 {
	var mass, first, second float64
	for l, intensity := range nodes {
		weight := row[l/lanes][l%lanes]
		mass, first, second = mass+weight, first+weight*intensity, second+weight*intensity*intensity
	}
	mean := first / mass
	switch variance := second/mass - mean*mean; {
	case !(mean > 0 && mean <= nodes[len(nodes)-1]):
		return otherwise
	case variance > 0:
		return distuv.Gamma{Alpha: mean * mean / variance, Beta: mean / variance, Src: random}.Rand()
	}
	return mean
}

// CDF is the probability that the next return is below y.
func (f *Filter) CDF(y float64) float64 {
	sum, total := 0.0, 0.0
	f.engine.nodes = f.next(f.engine.nodes[:0])
	for _, node := range f.engine.nodes {
		if node.Probability > 1e-12 {
			sum, total = sum+node.Probability*model.CDF(f.engine.table.dynamics, node.State, y), total+node.Probability
		}
	}
	return sum / total
}

// An Explanation says what lay behind a return, given the returns up to it.
type Explanation struct {
	// Volatilities and their Probabilities give the law of the annualised
	// diffusive volatility that drove the return.
	Volatilities, Probabilities []float64
	// JumpProbability is that of at least one jump. The others are means, to
	// which a day without a jump adds zero.
	JumpProbability, Jumps, ReturnJump, VarianceJump float64
}

// Add mixes in another explanation, such as that of other parameters, with the given weight.
func (x *Explanation) Add(other Explanation, weight float64) {
	for i, probability := range other.Probabilities {
		if probability > 1e-7 {
			x.Volatilities, x.Probabilities = append(x.Volatilities, other.Volatilities[i]), append(x.Probabilities, weight*probability)
		}
	}
	x.JumpProbability, x.Jumps = min(x.JumpProbability+weight*other.JumpProbability, 1), x.Jumps+weight*other.Jumps
	x.ReturnJump, x.VarianceJump = x.ReturnJump+weight*other.ReturnJump, x.VarianceJump+weight*other.VarianceJump
}

// Explain describes the return that the filter has just taken in. It reports
// false if the filter has taken no step since it was made, cloned or restored.
func (f *Filter) Explain() (Explanation, bool) {
	e := &f.engine
	if e.counts == 0 || e.day != f.Days() {
		return Explanation{}, false
	}
	var x Explanation
	d, lattice, total := e.table.dynamics, e.table.latticeAt(e.source.Grade), 0.0
	for i := range e.source.blocks() * lanes {
		var node node
		node.Level, _ = lattice.Node(e.source.First*lanes + i)
		calm := d.Law(node.Level, 0)
		for n, parcels := range e.parcels[:e.counts] {
			mass := parcels[i/lanes].Mass[i%lanes]
			if node.Probability += mass; n > 0 && mass > 0 {
				law := d.Law(node.Level, n)
				// This is the return less any shift that a varying intensity adds.
				y := law.ReturnMean + parcels[i/lanes].Z[i%lanes]*math.Sqrt(law.ReturnVariance)
				x.JumpProbability, x.Jumps = x.JumpProbability+mass, x.Jumps+mass*float64(n)
				x.ReturnJump, x.VarianceJump = x.ReturnJump+mass*law.MeanReturnJump(y, calm), x.VarianceJump+mass*law.MeanStateJump(y)
			}
		}
		if total += node.Probability; node.Probability > 0 {
			x.Volatilities, x.Probabilities = append(x.Volatilities, d.Volatility(node.Level)), append(x.Probabilities, node.Probability)
		}
	}
	floats.Scale(1/total, x.Probabilities)
	x.JumpProbability, x.Jumps, x.ReturnJump, x.VarianceJump = x.JumpProbability/total, x.Jumps/total, x.ReturnJump/total, x.VarianceJump/total
	return x, true
}
