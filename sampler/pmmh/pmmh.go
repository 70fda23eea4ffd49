// Package pmmh is particle marginal Metropolis-Hastings (Andrieu, Doucet and
// Holenstein 2010): package mh's chains on an unbiased particle filter.
//
// The grid filter only guides the warm-up. What is sampled depends on the
// particle filter alone, so the result is a check on the grid.
package pmmh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

const (
	// wantedNoise is the standard deviation of the log-likelihood estimate that
	// is cheapest for an independence sampler (Pitt et al. 2012).
	wantedNoise = 0.92
	// maxParticles bounds the automatic choice.
	maxParticles = 20000
	replications = 40
)

// A Sampler holds the settings of a run. The zero value uses the bootstrap
// filter; [particle.Adapted] is the better choice.
type Sampler struct {
	mh.Sampler
	Method particle.Method
	// Particles is chosen from the measured noise where it is zero.
	Particles int
}

// A Result also says how noisy the filter was.
type Result struct {
	sampler.Result
	Particles int
	// Noise is the standard deviation of the log-likelihood estimate at the mode.
	// Above about 2 the chains stick.
	Noise float64
}

// Sample draws from the posterior given decimal log returns.
func (s Sampler) Sample(ctx context.Context, prior *priors.Prior, returns []float64) (result Result, err error) {
	if s.Method == particle.Smooth {
		return result, fmt.Errorf("the smooth filter is biased, so it is %w: use the adapted or the bootstrap filter", sampler.ErrUnsupported)
	}
	m := prior.Model()
	guide, err := dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Unchecked: true, Threads: s.Threads})
	if err != nil {
		return result, err
	}
	target := sampler.Target{Prior: prior, Guide: guide, Guess: m.Guess(returns)}
	mode := prior.Set(make([]float64, prior.Dim()))
	if prior.Dim() > 0 {
		chains.Report(s.Control, "choosing the particles", 0, 0)
		guided := density.Target(target).Guided()
		peak, err := optimum.Maximize(guided.LogDensities(ctx), guided.Starts()[0], 0.2)
		if errors.Is(err, optimum.ErrNoStart) {
			err = mh.ErrNoDensity
		}
		if err != nil {
			return result, cmp.Or(ctx.Err(), err)
		}
		mode, _ = prior.Constrain(peak.Point)
	}
	if result.Particles, result.Noise, err = s.choose(ctx, prior, returns, mode); err != nil {
		return result, err
	}
	settings := particle.Settings{Method: s.Method, Particles: result.Particles, Seed: s.Seed, Independent: true, Threads: s.Threads}
	if target.Likelihood, err = particle.NewLikelihood(m, returns, settings); err != nil {
		return result, err
	}
	result.Result, err = s.Sampler.Sample(ctx, target)
	if err == nil && prior.Dim() == 0 {
		result.Evidence.Error = result.Noise
	}
	return result, err
}

// choose raises the particles until the noise is near the wanted one. The
// variance falls as one over their number, once there are enough.
func (s Sampler) choose(ctx context.Context, prior *priors.Prior, returns, values []float64) (particles int, noise float64, err error) {
	const fewest = 64
	particles = cmp.Or(s.Particles, fewest)
	for {
		if noise, err = s.measureNoise(ctx, prior, returns, values, particles); err != nil {
			return 0, 0, err
		}
		if s.Particles > 0 || particles == maxParticles || noise < 1.1*wantedNoise {
			return particles, noise, nil
		}
		factor := 8.0
		if !math.IsNaN(noise) {
			factor = min(noise*noise/(wantedNoise*wantedNoise), factor)
		}
		particles = min(int(float64(particles)*factor), maxParticles)
	}
}

// measureNoise is the standard deviation of the log-likelihood estimate at a parameter
// set. It is NaN if the particles are too few to get through the series every time.
func (s Sampler) measureNoise(ctx context.Context, prior *priors.Prior, returns, values []float64, particles int) (float64, error) {
	estimate := func(seed uint64) (float64, error) {
		settings := particle.Settings{Method: s.Method, Particles: particles, Seed: seed}
		likelihood, err := particle.NewLikelihood(prior.Model(), returns, settings)
		if err != nil {
			return 0, err
		}
		densities, err := likelihood.Daily(ctx, values)
		if errors.Is(err, model.ErrUnresolved) {
			return math.NaN(), nil
		}
		return floats.Sum(densities), err
	}
	estimates := make([]float64, replications)
	errs := make([]error, replications)
	err := parallel.For(ctx, s.Threads, replications, func(i int) { estimates[i], errs[i] = estimate(s.Seed + uint64(i)) })
	return stat.StdDev(estimates, nil), cmp.Or(err, cmp.Or(errs...))
}
