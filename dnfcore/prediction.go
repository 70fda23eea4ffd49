package dnfcore

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// A prediction is the law of the state that drives the next return, given the
// returns so far.
type prediction struct {
	Days       int
	LastReturn float64
	Window     window
	Blocks     []vecmath.Block
	// With a stochastic intensity, Joint shares the mass of each node of Blocks among
	// its nodes, and Shift is about the mean that it adds to a return.
	Joint rows
	Shift float64
	// The likelihood is exp(LogLikelihood) Product, which saves a logarithm a day.
	LogLikelihood, Product float64
	// Pruned estimates, in nats, what pruning has taken from the likelihood.
	Pruned float64
	// CoarseDays counts the days on which the node budget forced a coarser lattice.
	CoarseDays int
	// These are the largest so far of the figures that [grid.Cancellation] and [grid.Sharpness] limit.
	Cancellation, Sharpness float64
}

func (b *prediction) copyFrom(other *prediction) {
	own := *b
	*b = *other
	b.Blocks, b.Joint = append(own.Blocks[:0], other.Blocks...), append(own.Joint[:0], other.Joint...) //nolint:gocritic // They are b's own arrays.
}

// record multiplies the likelihood by a day's predictive density, which is density × exp(logFactor).
func (b *prediction) record(density, logFactor float64, returns []float64) {
	b.LastReturn = returns[b.Days]
	b.Days++
	b.LogLikelihood += logFactor
	b.Product *= density
	if !(b.Product > 1e-50 && b.Product < 1e50) {
		b.LogLikelihood, b.Product = b.logLikelihood(), 1
	}
}

// jointAt is the mass on a node of the variance and one of the intensity. It may be negative.
func (b *prediction) jointAt(node, rate int) float64 {
	return b.Blocks[node/lanes].Mass[node%lanes] * float64(*b.Joint.at(len(b.Blocks), node, rate))
}

func (b *prediction) logLikelihood() float64 { return b.LogLikelihood + math.Log(b.Product) }

// effectiveNodes is the number of equal masses that are as concentrated as b.
func (b *prediction) effectiveNodes() float64 {
	squares := 0.0
	for i := range b.Blocks {
		squares += floats.Dot(b.Blocks[i].Mass[:], b.Blocks[i].Mass[:])
	}
	return 1 / squares
}
