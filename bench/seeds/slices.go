package main

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// A slicing holds one positive parameter at values that are evenly spaced in its
// logarithm. Each slice is an easy posterior, with no ridge along that parameter.
type slicing struct {
	parameter       string
	least, greatest float64
	count           int
}

// integrate sums the slices' evidences times the prior, by the trapezoid rule. It
// returns the evidence and the parameter's mean, with their Monte Carlo errors.
func (s slicing) integrate(ctx context.Context, prior *priors.Prior, returns []float64) ([]estimate, error) {
	values := floats.LogSpan(make([]float64, s.count), s.least, s.greatest)
	spacing := math.Log(values[1] / values[0])
	logMasses, logErrors := make([]float64, s.count), make([]float64, s.count)
	for i, value := range values {
		others, err := priors.New(prior.Model(), nil, map[string]float64{s.parameter: value})
		if err != nil {
			return nil, err
		}
		plan := sampler.Plan{Seed: uint64(100 + i), Goal: sampler.Goal{ESS: 200, RHat: 1.05}}
		result, err := sample(ctx, others, returns, plan)
		if err != nil {
			return nil, err
		}
		set := others.Set(result.Draws.Chains[0].Values[0])
		logPrior := prior.LogDensity(set) - others.LogDensity(set)
		logMasses[i], logErrors[i] = result.Evidence.Log+logPrior+math.Log(value*spacing), result.Evidence.Error
	}
	evidence, mean := estimate{name: evidenceName, value: floats.LogSumExp(logMasses)}, estimate{name: "mean of " + s.parameter}
	for i, value := range values {
		mean.value += value * math.Exp(logMasses[i]-evidence.value)
	}
	for i, value := range values {
		shareError := math.Exp(logMasses[i]-evidence.value) * logErrors[i]
		evidence.err = math.Hypot(evidence.err, shareError)
		mean.err = math.Hypot(mean.err, shareError*(value-mean.value))
	}
	return []estimate{evidence, mean}, nil
}
