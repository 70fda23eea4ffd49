// Package mle finds maximum-likelihood estimates and their standard errors, on
// any filter's likelihood.
package mle

import (
	"context"
	"errors"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// A Problem is what to fit.
type Problem struct {
	Model   *model.Model
	Returns []float64
	// Likelihood must be that of Model on Returns.
	Likelihood model.Likelihood
	// Daily, if set, gives the standard errors from the outer product of the scores.
	Daily model.DailyLikelihood
	Fixed map[string]float64
	// Start, if set, is the one parameter set to climb from. A value on or
	// beyond a bound starts at its default prior's median instead.
	Start []float64
	// Seed decides the further starting values.
	Seed uint64
	// Progress, if set, is told the number of likelihoods so far.
	Progress func(evaluations int)
}

// A Status says whether an estimate has the usual meaning.
type Status string

// The statuses. Only an Interior estimate has standard errors.
const (
	Interior Status = "interior"
	// Boundary says that the likelihood is highest at the edge of the support.
	Boundary Status = "boundary"
	// Unidentified says that the likelihood is flat along a direction that involves the parameter.
	Unidentified Status = "not identified"
)

// An Estimate is that of one free parameter.
type Estimate struct {
	Name  string
	Value float64
	// SE comes from the Hessian and OuterSE from the outer product of the daily
	// scores. They are NaN where there is none.
	SE, OuterSE float64
	Status      Status
}

// A Fit is the highest maximum that was found.
type Fit struct {
	// Values is the whole parameter set.
	Values                  []float64
	Estimates               []Estimate
	LogLikelihood, AIC, BIC float64
	Evaluations             int
}

// ErrNoLikelihood says that no starting values had a likelihood.
var ErrNoLikelihood = errors.New("no parameter values were found at which the data have a likelihood: check the units of the data and the fixed values")

// ErrSpike is never returned.
//
// Deprecated: the floor under the first variance keeps the first return's density finite.
var ErrSpike = errors.New("the likelihood has a spike at the first return")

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

func (p Problem) check() error {
	switch {
	case p.Model == nil || p.Likelihood == nil:
		return errors.New("the problem is incomplete: set its Model, Returns and Likelihood")
	case p.Start != nil && len(p.Start) != len(p.Model.Parameters()):
		return p.Model.Check(p.Start)
	}
	return evaluate.CheckReturns(p.Returns)
}

// DefaultPrior gives a search its coordinates and starting values. It is the
// model's, except that no prior is scaled by a parameter that is fixed at zero.
func DefaultPrior(m *model.Model, fixed map[string]float64) (*priors.Prior, error) {
	var unscaled []priors.Statement
	for _, parameter := range m.Parameters() {
		s, err := priors.Parse(parameter.Prior)
		if err != nil {
			return nil, err
		}
		_, isFixed := fixed[parameter.Name]
		if scale, ok := fixed[s.ScaledBy]; ok && scale == 0 && !isFixed {
			s.ScaledBy = ""
			unscaled = append(unscaled, s)
		}
	}
	return priors.New(m, unscaled, fixed)
}

// Maximize fits the problem, from its Start or else from automatic starting values.
func Maximize(ctx context.Context, p Problem) (Fit, error) {
	if err := p.check(); err != nil {
		return Fit{}, err
	}
	prior, err := DefaultPrior(p.Model, p.Fixed)
	if err != nil {
		return Fit{}, err
	}
	s := &search{Problem: p, prior: prior}
	s.regressors = s.standardize()
	peak, err := s.climb(ctx)
	if err != nil {
		return Fit{}, err
	}
	estimates, err := s.describe(ctx, peak)
	if err != nil {
		return Fit{}, err
	}
	values, _ := s.constrain(peak.Point)
	free := float64(prior.Dim())
	return Fit{
		Values: values, Estimates: estimates, LogLikelihood: peak.Value, Evaluations: s.evaluations,
		AIC: 2*free - 2*peak.Value, BIC: free*math.Log(float64(len(p.Returns))) - 2*peak.Value,
	}, nil
}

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
// from running off to a boundary. The others are random, to reach maxima that the prior hides.
func (s *search) multistart(ctx context.Context) (best, mode optimum.Peak, err error) {
	likelihood, posterior := s.function(ctx, 0), s.function(ctx, 1)
	random := rng.New(s.Seed)
	draw := func() ([]float64, error) { return s.prior.RandPoint(random) }
	starts := 1
	if s.prior.Dim() >= manyParameters {
		starts = manyStarts
	}
	best.Value = math.Inf(-1)
	for attempt := range mostStarts {
		if attempt >= starts && best.Point != nil {
			break
		}
		var peak optimum.Peak
		if attempt == 0 {
			guess := s.nearest(s.Model.Guess(s.Returns))
			peak, err = optimum.Maximize(posterior, guess, 0.5)
			if err == nil {
				mode = peak
			}
		} else {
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
