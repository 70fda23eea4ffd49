// Package mle finds maximum-likelihood estimates and their standard errors, on
// any filter's likelihood.
package mle

import (
	"context"
	"errors"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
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
	// CurvesUpward says that the likelihood seems to rise in some direction: the search has
	// stopped short of a maximum, or the likelihood is too rough there to tell.
	CurvesUpward bool
}

// ErrNoLikelihood says that no starting values had a likelihood.
var ErrNoLikelihood = errors.New("no parameter values were found at which the data have a likelihood: check the units of the data and the fixed values")

// ErrSpike is never returned.
//
// Deprecated: the floor under the first variance keeps the first return's density finite.
var ErrSpike = errors.New("the likelihood has a spike at the first return")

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
	estimates, curvesUpward, err := s.describe(ctx, peak)
	if err != nil {
		return Fit{}, err
	}
	values, _ := s.constrain(peak.Point)
	free := float64(prior.Dim())
	return Fit{
		Values: values, Estimates: estimates, LogLikelihood: peak.Value, Evaluations: s.evaluations, CurvesUpward: curvesUpward,
		AIC: 2*free - 2*peak.Value, BIC: free*math.Log(float64(len(p.Returns))) - 2*peak.Value,
	}, nil
}
