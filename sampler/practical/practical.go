// Package practical is the practical filter, as Johannes, Polson and Stroud
// (2006, section 2.2) apply it. The model needs a conjugate form, as logsvj has.
//
// Each of G independent paths keeps its states of the last k days, and
// sufficient statistics for the days before. On every day it takes I steps of a
// Gibbs sampler over those k days and the parameters.
//
// In the paper the states further back are never revised. They then hold the
// persistence near the value under which they were drawn, by several posterior
// standard deviations. So unless told not to, the filter also takes I steps over
// all the days whenever the series has grown by a tenth, and after a very
// surprising return. That adds a constant to the average cost of a day.
package practical

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/conjugate"
	"github.com/jumpvol/jumpvol/sampler/internal/online"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

// The paper's G, I and k.
const (
	DefaultPaths      = 250
	DefaultIterations = 10
	DefaultLag        = 25
)

const (
	// refreshGrowth is the factor by which the series grows between refreshes.
	refreshGrowth = 1.1
	// A return in a tail of less than surprising probability brings one on too,
	// up to mostSurprises times between the regular ones.
	surprising, mostSurprises = 1e-3, 4
)

// Labels of the random streams.
const (
	streamStart = iota
	streamPath
	streamRevise
	streamDescribe
)

// Settings tune a learner. The zero value gives the defaults.
type Settings struct {
	// Seed decides the result, whatever the number of threads.
	Seed                   uint64
	Paths, Iterations, Lag int
	// NoRefresh never revises the states beyond the lag, as in the paper.
	NoRefresh bool
	Threads   int
}

// A Learner implements [sampler.Learner] for a model with a conjugate form, under a conjugate prior.
type Learner struct {
	settings Settings
	prior    *conjugate.Prior
	state    state
}

type state struct {
	Days  int
	Paths []path
	// Refreshed is the day of the last regular refresh, and Surprises counts those since.
	Refreshed, Surprises int
}

// New returns a learner that has seen no returns. Its error wraps
// [sampler.ErrUnsupported] for a model or a prior that is not conjugate.
func New(prior *priors.Prior, s Settings) (*Learner, error) {
	conjugatePrior, err := conjugate.NewPrior(prior, "--method ibis")
	if err != nil {
		return nil, err
	}
	s.Paths = cmp.Or(s.Paths, DefaultPaths)
	s.Iterations = cmp.Or(s.Iterations, DefaultIterations)
	s.Lag = cmp.Or(s.Lag, DefaultLag)
	if min(s.Paths, s.Iterations, s.Lag) < 1 {
		return nil, fmt.Errorf("paths (%d), iterations (%d) and lag (%d) must be positive", s.Paths, s.Iterations, s.Lag)
	}
	l := &Learner{settings: s, prior: conjugatePrior}
	random := rng.New(s.Seed, streamStart)
	for range s.Paths {
		first := math.Sqrt(conjugate.StartVariance) * random.NormFloat64()
		l.state.Paths = append(l.state.Paths, path{
			Settled:    l.prior.Start,
			Recent:     conjugate.Path{LogVariances: []float64{first}},
			Parameters: l.prior.Start.Draw(random),
		})
	}
	return l, nil
}

// Days implements [sampler.Learner].
func (l *Learner) Days() int { return l.state.Days }

// Step implements [sampler.Learner].
func (l *Learner) Step(ctx context.Context, returns []float64) (day sampler.Day, err error) {
	s := &l.state
	settings := &l.settings
	if err := online.CheckNext(returns, s.Days); err != nil {
		return day, err
	}
	s.Days++
	count := float64(len(s.Paths))
	r := conjugate.Percent * returns[s.Days-1]
	density := 0.0
	random := rng.New(settings.Seed, streamPath, uint64(s.Days))
	for g := range s.Paths {
		pathDensity, transform := s.Paths[g].extend(random, r, settings)
		density += pathDensity / count
		day.Transform += transform / count
	}

	refresh := l.scheduleRefresh(day.Transform)
	window := returns[max(s.Days-settings.Lag, 0):s.Days]
	if refresh {
		window = returns[:s.Days]
	}
	window = slices.Clone(window)
	floats.Scale(conjugate.Percent, window)
	err = parallel.For(ctx, settings.Threads, len(s.Paths), func(g int) {
		p := &s.Paths[g]
		random := rng.New(settings.Seed, streamRevise, uint64(s.Days), uint64(g))
		if refresh {
			p.refresh(random, l.prior.Start, window, settings.Iterations)
		} else {
			p.revise(random, window, s.Days <= settings.Lag, settings.Iterations)
		}
	})
	if err != nil {
		return day, err
	}

	cases := make([]conjugate.Case, len(s.Paths))
	for g := range s.Paths {
		cases[g] = s.Paths[g].latestCase()
		probability, size, _ := cases[g].JumpLaw(r, math.Exp(cases[g].LogVariance))
		day.JumpProbability += probability / count
		day.JumpSize += probability * size / count / conjugate.Percent
	}
	day.LogPredictive = math.Log(density * conjugate.Percent)
	day.JumpProbability = min(day.JumpProbability, 1)
	day.ESS = count
	day.Diversity = count
	conjugate.Describe(&day, l.prior, cases, rng.New(settings.Seed, streamDescribe, uint64(s.Days)))
	if math.IsNaN(day.Volatility.SD + day.JumpSize) {
		return day, fmt.Errorf("return %d: %w", s.Days, sampler.ErrCollapsed)
	}
	return day, nil
}

// scheduleRefresh reports whether to revise all the days today, and if so counts that refresh.
func (l *Learner) scheduleRefresh(transform float64) bool {
	s := &l.state
	switch {
	case l.settings.NoRefresh:
		return false
	case float64(s.Days) >= refreshGrowth*float64(s.Refreshed):
		s.Refreshed = s.Days
		s.Surprises = 0
		return true
	case min(transform, 1-transform) < surprising && s.Surprises < mostSurprises:
		s.Surprises++
		return true
	}
	return false
}

// MarshalBinary implements [sampler.Learner].
func (l *Learner) MarshalBinary() ([]byte, error) { return snapshot.Encode(&l.state) }

// UnmarshalBinary implements [sampler.Learner].
func (l *Learner) UnmarshalBinary(data []byte) error {
	return snapshot.Decode(data, &l.state, func(s *state) bool {
		return len(s.Paths) == l.settings.Paths && !slices.ContainsFunc(s.Paths, func(p path) bool {
			recent := len(p.Recent.Jumps)
			return recent != min(s.Days, l.settings.Lag) || len(p.Recent.LogVariances) != recent+1 ||
				!l.settings.NoRefresh && len(p.Earlier) != s.Days-recent
		})
	})
}
