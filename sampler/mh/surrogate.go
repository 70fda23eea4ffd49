package mh

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/mh/internal/network"
	"github.com/jumpvol/jumpvol/sampler/mh/internal/polynomial"
)

// A surrogate guesses the log-likelihood from the points evaluated so far. It
// only shapes the proposal, so its errors cost time and not correctness.
type surrogate struct {
	// It is one of these two. Networks differ where they have seen few points,
	// and the mean of their likelihoods then errs on the safe side, which is high.
	Networks   []*network.Network
	Polynomial *polynomial.Polynomial
	// The inputs are the coordinates, whitened by Shape, and for a network the
	// parameters themselves, standardised. Ridges that curve in one are straight in the other.
	Shape             mixture.Component
	Means, Deviations []float64
	// Top is the highest log-likelihood seen.
	Top float64
}

// A point's deficit is how far its log-likelihood is below Top, in nats. A network is
// fitted to log(1 + deficit/deficitScale), so that it is most exact where the posterior is.
const deficitScale = 15

// mostOutput is a deficit of about 650 nats, whose likelihood is still a float64.
const mostOutput = 3.8

const networks = 3

func newSurrogate(random *rand.Rand, prior *priors.Prior, around mixture.Mixture) *surrogate {
	s := &surrogate{Shape: around.Collapsed()}
	for range networks {
		s.Networks = append(s.Networks, network.New(random, 2*prior.Dim()))
	}
	columns := make([][]float64, prior.Dim())
	for range 500 {
		values, logPrior := prior.Constrain(around.Rand(random))
		for k, value := range prior.Free(values) {
			if !math.IsInf(logPrior, -1) {
				columns[k] = append(columns[k], value)
			}
		}
	}
	for _, column := range columns {
		slices.Sort(column)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, column, nil) }
		s.Means = append(s.Means, quantile(0.5))
		s.Deviations = append(s.Deviations, (quantile(0.9)-quantile(0.1))/2)
	}
	return s
}

func (s *surrogate) input(prior *priors.Prior, coordinates []float64) (input []float64, logPrior float64) {
	input = make([]float64, len(coordinates)+len(s.Means))
	s.Shape.Whiten(input, coordinates)
	values, logPrior := prior.Constrain(coordinates)
	if s.Networks == nil {
		return input, logPrior
	}
	for k, value := range prior.Free(values) {
		z := (value - s.Means[k]) / s.Deviations[k]
		input[len(coordinates)+k] = z / math.Sqrt(1+math.Abs(z)/4)
	}
	return input, logPrior
}

func topOf(points []density.Point) float64 {
	top := math.Inf(-1)
	for _, p := range points {
		top = max(top, p.LogDensity-p.LogPrior)
	}
	return top
}

func (s *surrogate) train(ctx context.Context, threads int, random *rand.Rand, prior *priors.Prior, points []density.Point, steps int) error {
	s.Top = topOf(points)
	inputs := make([][]float64, len(points))
	targets := make([]float64, len(points))
	for i, p := range points {
		inputs[i], _ = s.input(prior, p.Coordinates)
		targets[i] = math.Log1p((s.Top - p.LogDensity + p.LogPrior) / deficitScale)
	}
	seed := random.Uint64()
	return parallel.For(ctx, threads, len(s.Networks), func(k int) {
		s.Networks[k].Train(rng.New(seed, uint64(k)), inputs, targets, 0.3/deficitScale, steps)
	})
}

// deficits guesses how far the log-likelihood is below the top.
func (s *surrogate) deficits(inputs [][]float64) []float64 {
	if s.Networks == nil {
		return s.Polynomial.Predict(inputs)
	}
	deficits := make([]float64, len(inputs))
	for _, n := range s.Networks {
		for i, output := range n.Predict(inputs) {
			deficits[i] += math.Exp(-deficitScale * math.Expm1(min(output, mostOutput)))
		}
	}
	for i, sum := range deficits {
		deficits[i] = -math.Log(sum / float64(len(s.Networks)))
	}
	return deficits
}

// parts returns each point's log prior, and its guessed deficit.
func (s *surrogate) parts(prior *priors.Prior, coordinates [][]float64) (logPriors, deficits []float64) {
	inputs := make([][]float64, len(coordinates))
	logPriors = make([]float64, len(coordinates))
	for i, x := range coordinates {
		inputs[i], logPriors[i] = s.input(prior, x)
	}
	deficits = s.deficits(inputs)
	for i, deficit := range deficits {
		// Where there are no points a fit may invent a peak; it is cut off just above the top.
		deficits[i] = max(deficit, -1)
		if math.IsNaN(deficit) {
			deficits[i] = math.Inf(1)
		}
	}
	return logPriors, deficits
}

// guess returns the log prior plus a power of the guessed log-likelihood, less the top's.
func (s *surrogate) guess(prior *priors.Prior, coordinates [][]float64, power float64) []float64 {
	logDensities, deficits := s.parts(prior, coordinates)
	floats.AddScaled(logDensities, -power, deficits)
	return logDensities
}
