// Package particle estimates the likelihood of the discrete-time models by
// particle filters. Their estimates are noisy, and far dearer than package
// dnfcore's for the same error, but they share no numerics with it.
// docs/other-filters.md compares the methods.
package particle

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A Method is a kind of particle filter.
type Method int

const (
	// Bootstrap is that of Gordon, Salmond and Smith (1993). A square-root
	// model's jumps come from their prior; a log-variance model's are summed
	// out, as in Malik and Pitt (2008). It is unbiased for the likelihood.
	Bootstrap Method = iota
	// Adapted proposes the number and size of jumps given the return, and so
	// survives a crash. It is unbiased too.
	Adapted
	// Smooth is that of Malik and Pitt (2008), for the log-variance models. At a
	// fixed seed it is continuous in the parameters.
	Smooth
)

// DefaultParticles is the number of particles where none is given.
const DefaultParticles = 10000

// Settings tune a [Likelihood]. The zero value is a bootstrap filter.
type Settings struct {
	Method    Method
	Particles int
	Seed      uint64
	// Independent gives each parameter set random numbers of its own, as a
	// pseudo-marginal sampler needs. Otherwise all share the seed's.
	Independent bool
	// Threads limits the threads; zero means every core. A parameter set has one.
	Threads int
}

// A Likelihood estimates a model's likelihood on a series. It implements
// [model.DailyLikelihood] and is safe for concurrent use.
type Likelihood struct {
	model    *model.Model
	returns  []float64
	settings Settings
}

// NewLikelihood returns the likelihood of decimal log returns.
func NewLikelihood(m *model.Model, returns []float64, s Settings) (*Likelihood, error) {
	if s.Method < Bootstrap || s.Method > Smooth {
		return nil, fmt.Errorf("unknown method %d: choose Bootstrap, Adapted or Smooth", s.Method)
	}
	if _, err := newCloud(m.Example(), s.Method, 1, rng.New(0)); err != nil {
		return nil, fmt.Errorf("%w: %s %w", model.ErrWrongFilter, m.Name(), err)
	}
	s.Particles = cmp.Or(s.Particles, DefaultParticles)
	if s.Particles < 2 {
		return nil, fmt.Errorf("%d particles are too few: use at least 2, and thousands for a result", s.Particles)
	}
	if err := evaluate.CheckSeries(m, returns); err != nil {
		return nil, err
	}
	return &Likelihood{m, slices.Clone(returns), s}, nil
}

// Evaluate implements [model.Likelihood].
func (l *Likelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	return evaluate.EachByDays(ctx, l.settings.Threads, sets, l)
}

// Daily implements [model.DailyLikelihood].
func (l *Likelihood) Daily(ctx context.Context, values []float64) ([]float64, error) {
	e, err := l.Estimate(ctx, values)
	return e.LogDensities, err
}

// An Estimate holds each day's log predictive density, and the effective
// number of its particles. Where that is a handful, the estimate is likely too low.
type Estimate struct{ LogDensities, ESS []float64 }

// Estimate runs the filter at one parameter set.
func (l *Likelihood) Estimate(ctx context.Context, values []float64) (Estimate, error) {
	d, err := l.model.Dynamics(values)
	if err != nil {
		return Estimate{}, err
	}
	var labels []uint64
	if l.settings.Independent {
		for _, value := range values {
			labels = append(labels, math.Float64bits(value))
		}
	}
	count := l.settings.Particles
	particles, err := newCloud(d, l.settings.Method, count, rng.New(l.settings.Seed, labels...))
	if err != nil {
		return Estimate{}, fmt.Errorf("%s %w", l.model.Name(), err)
	}
	_, days := model.Split(d)
	factors := make([]float64, count)
	powers := make([]vecmath.Vec, vecmath.Blocks(count))
	weights := vecmath.Flat(powers)[:count]
	var e Estimate
	for t := range l.returns {
		if err := ctx.Err(); err != nil {
			return e, err
		}
		clear(powers[len(powers)-1:])
		day := days.At(l.returns, t)
		particles.weigh(day, factors, weights)
		top := floats.Max(weights)
		floats.AddConst(-top, weights)
		kernels.Exp2(powers)
		floats.Mul(weights, factors)
		total := floats.Sum(weights)
		if !(total > 0 && total < math.MaxFloat64) {
			return e, fmt.Errorf("%w: no particle explains return %d; use more particles, or the grid filter", model.ErrUnresolved, t+1)
		}
		e.LogDensities = append(e.LogDensities, math.Log(total/float64(count))+(top-vecmath.Log2SqrtTwoPi)*math.Ln2)
		e.ESS = append(e.ESS, total*total/floats.Dot(weights, weights))
		particles.move(day, weights)
	}
	return e, nil
}
