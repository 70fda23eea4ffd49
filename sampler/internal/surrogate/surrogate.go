// Package surrogate guesses a costly log-likelihood from the points at which it is known.
// Samplers use the guess only to shape a proposal, so its errors cost time and not correctness.
package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/kriging"
	"github.com/jumpvol/jumpvol/sampler/internal/network"
)

// A Surrogate is plain data, so that a checkpoint can hold it.
type Surrogate struct {
	// It is one of these two. A surface is fitted in a fraction of a second. Networks
	// take seconds, and can follow what is too sharp for it, such as the neck of a funnel.
	Surface  *kriging.Surface
	Networks []*network.Network
	// The inputs are the coordinates, whitened by Shape, and then the
	// parameters and their features, standardised by Means and Deviations.
	Shape             mixture.Component
	Means, Deviations []float64
	// UsualDeviation is that of a day without jumps, by which the features measure a return.
	UsualDeviation float64
	// Top is the highest log-likelihood seen.
	Top float64
}

func (s *Surrogate) setTop(points []density.Point) {
	s.Top = math.Inf(-1)
	for _, p := range points {
		s.Top = max(s.Top, p.LogDensity-p.LogPrior)
	}
}

// standardise measures the parameters and features at the points. One that does not vary gets no weight.
func (s *Surrogate) standardise(prior *priors.Prior, points []density.Point) {
	var sets, columns [][]float64
	for _, p := range points {
		if values, logPrior := prior.Constrain(p.Coordinates); !math.IsInf(logPrior, -1) {
			sets = append(sets, values)
		}
	}
	s.UsualDeviation = usualDeviation(prior.Model(), sets)
	for _, values := range sets {
		for k, x := range appendFeatures(prior.Free(values), prior.Model(), values, s.UsualDeviation) {
			if k == len(columns) {
				columns = append(columns, nil)
			}
			columns[k] = append(columns[k], x)
		}
	}
	for _, column := range columns {
		slices.Sort(column)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, column, nil) }
		median, deviation := quantile(0.5), (quantile(0.9)-quantile(0.1))/2
		if !(deviation > 1e-9*math.Abs(median)) {
			deviation = math.Inf(1)
		}
		s.Means = append(s.Means, median)
		s.Deviations = append(s.Deviations, deviation)
	}
}

func (s *Surrogate) input(prior *priors.Prior, coordinates []float64) (input []float64, logPrior float64) {
	dim := len(coordinates)
	input = make([]float64, dim+len(s.Means))
	s.Shape.Whiten(input, coordinates)
	values, logPrior := prior.Constrain(coordinates)
	features := appendFeatures(append(make([]float64, 0, len(s.Means)), prior.Free(values)...), prior.Model(), values, s.UsualDeviation)
	for k, x := range features[:min(len(features), len(s.Means))] {
		// Far tails are drawn in, so that they do not outweigh the rest of the distance.
		z := (x - s.Means[k]) / s.Deviations[k]
		if z /= math.Sqrt(1 + math.Abs(z)/4); !math.IsNaN(z) {
			input[dim+k] = z
		}
	}
	return input, logPrior
}

// A Guess is what a surrogate says of a point.
type Guess struct {
	LogPrior float64
	// Deficit is how far the log-likelihood seems to be below the surrogate's Top.
	Deficit float64
	// remoteness is the squared distance from the nearest known point, in the surface's reaches.
	remoteness float64
}

// Trust is by how many nats the point's importance weight may exceed the usual one.
// Far from the known points a surface invents peaks, so there it falls, and in the end below zero.
func (g Guess) Trust() float64 {
	const near, far, mostNats, leastNats = 1.5, 3.5, 4, -3
	if g.remoteness < near {
		return math.Inf(1)
	}
	return max(mostNats*(far-g.remoteness)/(far-near), leastNats)
}

// Guess gives the surrogate's word on each point.
func (s *Surrogate) Guess(prior *priors.Prior, coordinates [][]float64) []Guess {
	inputs := make([][]float64, len(coordinates))
	guesses := make([]Guess, len(coordinates))
	for i, x := range coordinates {
		inputs[i], guesses[i].LogPrior = s.input(prior, x)
	}
	if s.Surface != nil {
		s.askSurface(guesses, inputs)
	} else {
		s.askNetworks(guesses, inputs)
	}
	for i, guess := range guesses {
		if math.IsNaN(guess.Deficit) {
			guesses[i].Deficit = math.Inf(1)
		}
	}
	return guesses
}
