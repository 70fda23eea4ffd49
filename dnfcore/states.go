package dnfcore

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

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
	levelAt, meanIntensity := f.engine.table.levelsOf(b.Window), d.MeanIntensity()
	for i := range len(b.Blocks) * lanes {
		node := node{model.State{Intensity: meanIntensity}, b.Blocks[i/lanes].Mass[i%lanes]}
		if g != nil {
			mass, moment := 0.0, 0.0
			for l, intensity := range g.Nodes {
				joint := b.jointAt(i, l)
				mass, moment = mass+joint, moment+joint*intensity
			}
			node.Probability, node.Intensity = mass, min(max(moment/mass, 0), g.Nodes[len(g.Nodes)-1])
		}
		if node.Probability > 0 {
			node.Level = levelAt(i)
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Draw returns independent draws of the state that will drive the next return.
func (f *Filter) Draw(source rand.Source, count int) []model.State {
	b, g, random := &f.Now, f.engine.intensity.grid, rand.New(source)
	levelAt := f.engine.table.levelsOf(b.Window)
	states := make([]model.State, count)
	for k := range states {
		i := pick(random, len(b.Blocks)*lanes, func(i int) float64 { return b.Blocks[i/lanes].Mass[i%lanes] })
		states[k].Level = levelAt(i)
		states[k].Intensity = f.engine.table.dynamics.MeanIntensity()
		if g != nil {
			states[k].Intensity = drawIntensity(random, g.Nodes, b, i, states[k].Intensity)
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
func drawIntensity(random *rand.Rand, nodes []float64, b *prediction, row int, otherwise float64) float64 {
	var mass, first, second float64
	for l, intensity := range nodes {
		weight := b.jointAt(row, l)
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
	law := model.PredictiveOf(f.engine.whole, f.Days(), f.Now.LastReturn)
	f.engine.nodes = f.next(f.engine.nodes[:0])
	for _, node := range f.engine.nodes {
		if node.Probability > 1e-12 {
			sum, total = sum+node.Probability*law.CDF(node.State, y), total+node.Probability
		}
	}
	if total == 0 && f.Days() == 0 {
		// A vague prior puts some starting laws wholly beyond the grid's limits. There the
		// variance is so far from any return that its spread does not matter.
		const overflow = 600 // A log variance beyond this has no exponential.
		d := f.engine.table.dynamics
		level := min(max(d.Start().Mean(), -overflow), overflow)
		return law.CDF(model.State{Level: level, Intensity: d.MeanIntensity()}, y)
	}
	return sum / total
}
