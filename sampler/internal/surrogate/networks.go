package surrogate

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/internal/network"
)

const (
	// A network is fitted to log(1 + deficit/deficitScale), so that it is most exact where the posterior is.
	deficitScale = 15
	// mostOutput is a deficit of about 650 nats, whose likelihood is still a float64.
	mostOutput = 3.8
)

// NewNetworks returns a surrogate that has yet to be trained. Around is a little wider than the posterior.
func NewNetworks(random *rand.Rand, prior *priors.Prior, around mixture.Mixture) *Surrogate {
	const networks, sampleSize = 3, 500
	s := &Surrogate{Shape: around.Collapsed()}
	sample := make([]density.Point, sampleSize)
	for i := range sample {
		sample[i].Coordinates = around.Rand(random)
	}
	s.standardise(prior, sample)
	for range networks {
		s.Networks = append(s.Networks, network.New(random, prior.Dim()+len(s.Means)))
	}
	return s
}

// Train takes the networks a number of steps closer to the points.
func (s *Surrogate) Train(ctx context.Context, threads int, random *rand.Rand, prior *priors.Prior, points []density.Point, steps int) error {
	s.setTop(points)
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

// askNetworks takes the mean of their likelihoods. They differ where they have seen
// few points, and the mean then errs on the safe side, which is high.
func (s *Surrogate) askNetworks(guesses []Guess, inputs [][]float64) {
	sums := make([]float64, len(inputs))
	for _, n := range s.Networks {
		for i, output := range n.Predict(inputs) {
			sums[i] += math.Exp(-deficitScale * math.Expm1(min(output, mostOutput)))
		}
	}
	for i, sum := range sums {
		guesses[i].Deficit = -math.Log(sum / float64(len(s.Networks)))
	}
}
