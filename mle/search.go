package mle

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/priors"
)

const (
	// The search ends when a step gains less than tolerance nats.
	tolerance = 1e-3
	// Large models, such as those with jumps, tend to have several maxima. A
	// problem with manyParameters free parameters or more gets manyStarts starts.
	manyParameters, manyStarts = 6, 4
	// mostStarts bounds the starts while none has had a likelihood.
	mostStarts = 2 * manyStarts
)

// A search is a problem in the unconstrained coordinates of its default prior.
type search struct {
	Problem
	prior       *priors.Prior
	regressors  []standardized
	evaluations int
}

// index is the place in a parameter set of one of the prior's names.
func (s *search) index(name string) int { return slices.Index(s.Model.ParameterNames(), name) }

// function is the log-likelihood, plus a multiple of the log prior.
func (s *search) function(ctx context.Context, priorWeight float64) optimum.Function {
	return func(points [][]float64) ([]float64, error) {
		sets := make([][]float64, len(points))
		values := make([]float64, len(points))
		for i, point := range points {
			sets[i], values[i] = s.constrain(point)
			if priorWeight == 0 {
				values[i] = 0
			}
		}
		results, err := s.Likelihood.Evaluate(ctx, sets)
		for i, result := range results {
			values[i] = priorWeight*values[i] + result.LogLikelihood
			if result.Err != nil {
				values[i] = math.Inf(-1)
			}
		}
		s.evaluations += len(points)
		if s.Progress != nil {
			s.Progress(s.evaluations)
		}
		return values, err
	}
}

// climb returns the highest maximum of the likelihood that it can find.
func (s *search) climb(ctx context.Context) (optimum.Peak, error) {
	likelihood := s.function(ctx, 0)
	switch {
	case s.prior.Dim() == 0:
		return atFixedValues(likelihood)
	case s.Start != nil:
		peak, err := optimum.Maximize(likelihood, s.nearest(s.Start), 10*tolerance)
		if errors.Is(err, optimum.ErrNoStart) {
			err = ErrNoLikelihood
		}
		return peak, err
	}
	best, mode, err := s.multistart(ctx)
	if err != nil {
		return best, err
	}
	if s.prior.Dim() >= manyParameters {
		if best, err = s.alongRidges(ctx, best, mode); err != nil {
			return best, err
		}
	}
	return optimum.Maximize(likelihood, best.Point, tolerance)
}

// atFixedValues is the maximum when no parameter is free.
func atFixedValues(likelihood optimum.Function) (optimum.Peak, error) {
	values, err := likelihood([][]float64{nil})
	if err != nil {
		return optimum.Peak{}, err
	}
	if math.IsInf(values[0], -1) {
		return optimum.Peak{}, ErrNoLikelihood
	}
	return optimum.Peak{Value: values[0]}, nil
}

// multistart returns the best of the rough maxima above several starts. The first
// start is the posterior's mode, which it returns too, since the prior keeps a poor guess
// from running off to a boundary. The others are the model's or random, to reach maxima that the prior hides.
func (s *search) multistart(ctx context.Context) (best, mode optimum.Peak, err error) {
	likelihood, posterior := s.function(ctx, 0), s.function(ctx, 1)
	random := rng.New(s.Seed)
	draw := func() ([]float64, error) { return s.prior.RandPoint(random) }
	starts := 1
	if s.prior.Dim() >= manyParameters {
		starts = manyStarts
	}
	given := s.Model.Starts(s.Model.Guess(s.Returns))
	best.Value = math.Inf(-1)
	for attempt := range mostStarts {
		if attempt >= starts && best.Point != nil {
			break
		}
		var peak optimum.Peak
		switch {
		case attempt == 0:
			if peak, err = optimum.Maximize(posterior, s.nearest(given[0]), 0.5); err == nil {
				mode = peak
			}
		case attempt < len(given):
			peak.Point, err = s.nearest(given[attempt]), nil
		default:
			peak.Point, err = optimum.Scatter(posterior, draw, best.Point)
		}
		if err == nil {
			peak, err = optimum.Maximize(likelihood, peak.Point, 20*tolerance)
		}
		switch {
		case errors.Is(err, optimum.ErrNoStart):
			continue
		case err != nil:
			return best, mode, err
		case peak.Value > best.Value:
			best = peak
		}
	}
	if best.Point == nil {
		return best, mode, ErrNoLikelihood
	}
	return best, mode, nil
}

// alongRidges follows the ridges from the posterior's mode, and returns the
// maximum above the likeliest place on them if that beats the best so far.
func (s *search) alongRidges(ctx context.Context, best, mode optimum.Peak) (optimum.Peak, error) {
	if mode.Point == nil {
		return best, nil
	}
	space, err := explore.NewSpace(s.function(ctx, 1), s.prior.RandPoint, rng.New(s.Seed, 1))
	if err != nil {
		return best, err
	}
	found, err := space.Extend(explore.Map{}, []optimum.Peak{mode})
	if err != nil {
		return best, err
	}
	start := best
	for _, site := range found.Sites() {
		_, logPrior := s.constrain(site.Point)
		if logLikelihood := site.Value - logPrior; logLikelihood > start.Value {
			start = optimum.Peak{Point: site.Point, Value: logLikelihood}
		}
	}
	if start.Value == best.Value {
		return best, nil
	}
	return optimum.Maximize(s.function(ctx, 0), start.Point, 20*tolerance)
}
