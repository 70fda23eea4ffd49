// Package storvik is the particle filter of Storvik (2002) with the auxiliary
// step of Pitt and Shephard (1999), as Johannes, Polson and Stroud (2006,
// section 2.1) apply it. The model needs a conjugate form, as logsvj has.
//
// A particle carries the latest log variance and the sufficient statistics of
// its past. The parameters are integrated out where that is possible, and drawn
// only to describe them. The statistics of a long series come to descend from
// a few early particles, which [sampler.Day.Diversity] shows.
package storvik

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/conjugate"
	"github.com/jumpvol/jumpvol/sampler/internal/online"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

// DefaultParticles is the paper's number for the S&P 500.
const DefaultParticles = 10000

const (
	// chunk particles share a random stream, whichever thread takes them.
	chunk = 512
	// described is how many particles give the day's summaries.
	described = 1500
	// resampleBelow is the effective share of the look-ahead weights at which the particles are resampled.
	resampleBelow = 0.7
)

// Labels of the random streams.
const (
	streamStart = iota
	streamDay
	streamChunk
)

// Settings tune a learner. The zero value gives the defaults.
type Settings struct {
	// Seed decides the result, whatever the number of threads.
	Seed               uint64
	Particles, Threads int
}

// A Learner implements [sampler.Learner] for a model with a conjugate form, under a conjugate prior.
type Learner struct {
	settings Settings
	prior    *conjugate.Prior
	state    state

	// The rest is scratch space, with an entry for each particle: its look-ahead
	// density, its probability of a jump, and the size of the jump that it drew.
	spare               []particle
	ahead, jumped, size []float64
}

type state struct {
	Days      int
	Particles []particle
	// Weights sum to one.
	Weights []float64
}

type particle struct {
	conjugate.Statistics
	LogVariance float64
	// Founders number the particle's ancestors on the last two days that were a power of two.
	Founders [2]int32
}

func (p *particle) drawCase(random *rand.Rand) conjugate.Case {
	return conjugate.Case{Parameters: p.Draw(random), LogVariance: p.LogVariance}
}

// New returns a learner that has seen no returns. Its error wraps
// [sampler.ErrUnsupported] for a model or a prior that is not conjugate.
func New(prior *priors.Prior, settings Settings) (*Learner, error) {
	conjugatePrior, err := conjugate.NewPrior(prior, "--method ibis")
	if err != nil {
		return nil, err
	}
	count := cmp.Or(settings.Particles, DefaultParticles)
	if count < 2 {
		return nil, fmt.Errorf("%d particles are too few: use at least 2, and thousands for a result", count)
	}
	l := &Learner{
		settings: settings, prior: conjugatePrior, spare: make([]particle, count),
		ahead: make([]float64, count), jumped: make([]float64, count), size: make([]float64, count),
	}
	random := rng.New(settings.Seed, streamStart)
	for i := range int32(count) {
		first := math.Sqrt(conjugate.StartVariance) * random.NormFloat64()
		l.state.Particles = append(l.state.Particles, particle{Statistics: l.prior.Start, LogVariance: first, Founders: [2]int32{i, i}})
		l.state.Weights = append(l.state.Weights, 1/float64(count))
	}
	return l, nil
}

// Days implements [sampler.Learner].
func (l *Learner) Days() int { return l.state.Days }

func (l *Learner) eachChunk(ctx context.Context, work func(c, from, to int)) error {
	count := len(l.state.Particles)
	return parallel.For(ctx, l.settings.Threads, (count+chunk-1)/chunk, func(c int) { work(c, c*chunk, min((c+1)*chunk, count)) })
}

// Step implements [sampler.Learner].
func (l *Learner) Step(ctx context.Context, returns []float64) (day sampler.Day, err error) {
	s := &l.state
	if err := online.CheckNext(returns, s.Days); err != nil {
		return day, err
	}
	r := conjugate.Percent * returns[s.Days]
	random := rng.New(l.settings.Seed, streamDay, uint64(s.Days))
	chosen := resample.Systematic(make([]int, described), s.Weights, random.Float64())
	for _, i := range chosen {
		day.Transform += s.Particles[i].DrawCDF(random, s.Particles[i].LogVariance, r) / described
	}
	if day.ESS, err = l.lookAhead(ctx, r, random.Float64()); err != nil {
		return day, err
	}
	if err := l.eachChunk(ctx, func(c, from, to int) { l.propagate(r, c, from, to) }); err != nil {
		return day, err
	}
	density := floats.Sum(s.Weights)
	if !(density > 0) {
		return day, fmt.Errorf("return %d: %w", s.Days+1, sampler.ErrCollapsed)
	}
	floats.Scale(1/density, s.Weights)
	s.Days++

	day.LogPredictive = math.Log(density * conjugate.Percent)
	day.ESS = min(day.ESS, 1/floats.Dot(s.Weights, s.Weights))
	day.JumpProbability = min(floats.Dot(s.Weights, l.jumped), 1)
	day.JumpSize = floats.Dot(s.Weights, l.size) / conjugate.Percent
	day.Diversity = l.diversity()
	cases := make([]conjugate.Case, described)
	for k, i := range resample.Systematic(chosen, s.Weights, random.Float64()) {
		cases[k] = s.Particles[i].drawCase(random)
	}
	conjugate.Describe(&day, l.prior, cases, random)
	return day, nil
}

// lookAhead resamples by how well each particle should explain the return, if
// that is uneven, and divides the weights by it in return.
func (l *Learner) lookAhead(ctx context.Context, r, uniform float64) (effective float64, err error) {
	s := &l.state
	// The weights of the first stage borrow space that propagate fills only later.
	first := l.jumped
	err = l.eachChunk(ctx, func(_, from, to int) {
		for i := from; i < to; i++ {
			l.ahead[i] = s.Particles[i].guessDensity(r)
			first[i] = s.Weights[i] * l.ahead[i]
		}
	})
	total := floats.Sum(first)
	if err != nil || !(total > 0) {
		return float64(len(first)), err
	}
	floats.Scale(1/total, first)
	effective = 1 / floats.Dot(first, first)
	if effective < resampleBelow*float64(len(first)) {
		for i, parent := range resample.Systematic(make([]int, len(first)), first, uniform) {
			l.spare[i] = s.Particles[parent]
			s.Weights[i] = total / (float64(len(first)) * l.ahead[parent])
		}
		s.Particles, l.spare = l.spare, s.Particles
	}
	return effective, nil
}

// guessDensity is the density of a return at the expected log variance. It is
// tempered a little, which bounds the weights of the second stage.
func (p *particle) guessDensity(r float64) float64 {
	logVariance, _ := p.Volatility.Predict(p.LogVariance)
	variance := 1.05 * math.Exp(conjugate.Bounded(logVariance))
	lambda := p.JumpProbability()
	withJump := variance + p.Size.VarianceAfter(0, r)
	return (1-lambda)*math.Exp(-r*r/(2*variance))/math.Sqrt(variance) +
		lambda*math.Exp(-(r-p.Size.A)*(r-p.Size.A)/(2*withJump))/math.Sqrt(withJump)
}

func (l *Learner) propagate(r float64, c, from, to int) {
	random := rng.New(l.settings.Seed, streamChunk, uint64(l.state.Days), uint64(c))
	for i := from; i < to; i++ {
		p := &l.state.Particles[i]
		next := p.DrawNext(random, p.LogVariance)
		jump, density, probability := p.Propose(random, r, math.Exp(next))
		p.Add(p.LogVariance, next, jump)
		p.LogVariance = next
		l.jumped[i] = probability
		l.size[i] = jump.Size
		l.state.Weights[i] *= density
	}
}

// diversity is the effective number of ancestors between a quarter and half of
// the way through the days so far. They hold that much of the statistics.
func (l *Learner) diversity() float64 {
	s := &l.state
	shares := l.ahead
	clear(shares)
	isPowerOfTwo := s.Days&(s.Days-1) == 0
	for i := range s.Particles {
		founders := &s.Particles[i].Founders
		if isPowerOfTwo {
			*founders = [2]int32{founders[1], int32(i)}
		}
		shares[founders[0]] += s.Weights[i]
	}
	return 1 / floats.Dot(shares, shares)
}

// MarshalBinary implements [sampler.Learner].
func (l *Learner) MarshalBinary() ([]byte, error) { return snapshot.Encode(&l.state) }

// UnmarshalBinary implements [sampler.Learner].
func (l *Learner) UnmarshalBinary(data []byte) error {
	return snapshot.Decode(data, &l.state, func(s *state) bool {
		for _, p := range s.Particles {
			if min(p.Founders[0], p.Founders[1]) < 0 || int(max(p.Founders[0], p.Founders[1])) >= len(l.spare) {
				return false
			}
		}
		return s.Days >= 0 && len(s.Particles) == len(l.spare) && len(s.Weights) == len(l.spare)
	})
}
