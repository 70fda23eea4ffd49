package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/gpu"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
	"github.com/jumpvol/jumpvol/series"
)

// LikelihoodOptions tune [LogLikelihood].
type LikelihoodOptions struct {
	Options
	Filter Filter
	// Sets, if any, take the place of [Model.Fixed]. Each is in the order of the model's parameters.
	Sets [][]float64
}

// Likelihoods has a log-likelihood for each parameter set.
type Likelihoods struct {
	output
	// Values has NaN, with a warning, for a set that the filter could not resolve.
	Values []float64
}

// LogLikelihood computes the log-likelihood at the model's fixed values, or at each of many sets.
func LogLikelihood(ctx context.Context, data Data, spec Model, o LikelihoodOptions) (*Likelihoods, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	defer c.releaseDevices()
	spec = spec.on(data)
	m, err := spec.Lookup()
	if err != nil {
		return nil, err
	}
	settings := o.Filter.settings()
	if err := c.chooseFilter(m, &settings); err != nil {
		return nil, err
	}
	sets, err := o.setsFor(m, spec.Fixed)
	if err != nil {
		return nil, err
	}
	run, err := c.newProblem(data, spec, withoutPrior)
	if err != nil {
		return nil, err
	}
	run.Settings = settings
	evaluations, onDevice, err := c.evaluate(ctx, run, sets)
	if err != nil {
		return nil, err
	}
	table := report.Likelihoods{Model: m.Name(), Terms: run.Terms, PeriodsPerYear: run.PeriodsPerYear, Filter: settings.Filter, N: run.Data.N, OnDevice: onDevice, Data: run.Data}
	if len(o.Sets) == 0 {
		if err := evaluations[0].Err; err != nil {
			return nil, err
		}
		table.Loglik = &evaluations[0].LogLikelihood
		return &Likelihoods{output: c.tableOutput(table), Values: []float64{*table.Loglik}}, nil
	}
	values := make([]float64, len(sets))
	for i, e := range evaluations {
		values[i] = e.LogLikelihood
		if e.Err != nil {
			values[i] = math.NaN()
			c.warn(fmt.Sprintf("parameter set %d has no value: %v", i+1, e.Err))
		}
		table.Logliks = append(table.Logliks, jsonfloat.Value(values[i]))
	}
	return &Likelihoods{output: c.tableOutput(table), Values: values}, nil
}

func (o LikelihoodOptions) setsFor(m *model.Model, fixed map[string]float64) ([][]float64, error) {
	if len(o.Sets) == 0 {
		values, err := givenValues(m, fixed)
		return [][]float64{values}, err
	}
	if len(fixed) > 0 {
		return nil, badInput(errors.New("each of the Sets has every parameter: leave Fixed out"))
	}
	for i, values := range o.Sets {
		if err := m.Check(values); err != nil {
			return nil, badInput(fmt.Errorf("parameter set %d: %w", i+1, err))
		}
	}
	return o.Sets, nil
}

// evaluate also counts the values that a device computed.
func (c *call) evaluate(ctx context.Context, run *runstore.Run, sets [][]float64) (evaluations []model.Evaluation, onDevice int, err error) {
	likelihood, err := c.likelihood(run.Prior.Model(), run.Series.Returns, run.Settings, checked)
	if err != nil {
		return nil, 0, err
	}
	if estimator, ok := likelihood.(*particle.Likelihood); ok {
		likelihood = warningLikelihood{estimator, c, run.Series}
	}
	if evaluations, err = likelihood.Evaluate(ctx, sets); err != nil {
		return nil, 0, err
	}
	if device, ok := likelihood.(*gpu.Likelihood); ok {
		onDevice = device.OnDevice()
	}
	if run.Settings.Filter == "dnf" {
		c.warnOfCoupling(run.Prior.Model(), sets)
	}
	return evaluations, onDevice, nil
}

// warnOfCoupling names the first set that has a value, but a rough one on any grid.
func (c *call) warnOfCoupling(m *model.Model, sets [][]float64) {
	for i, values := range sets {
		whole, _ := m.Dynamics(values) // A set outside the support has no coupling.
		core, _ := model.Split(whole)
		if coupling := grid.Coupling(core); coupling > grid.SafeCoupling && coupling <= grid.MostCoupling {
			c.warn(fmt.Sprintf("in parameter set %d the intensity's shock is so closely tied to the returns that the value may be off "+
				"by 0.3 nats in 60 days: check it with --filter adapted, or use a smaller rho_lambda, xi or mean jump", i+1))
			return
		}
	}
}

// A warningLikelihood is a particle likelihood that warns when its particles degenerate.
type warningLikelihood struct {
	*particle.Likelihood
	call *call
	data series.Series
}

func (w warningLikelihood) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	const fewParticles = 10
	var once sync.Once
	return evaluate.Each(ctx, w.call.Threads, sets, func(values []float64) (float64, error) {
		e, err := w.Estimate(ctx, values)
		if err == nil && (floats.HasNaN(e.ESS) || floats.Min(e.ESS) < fewParticles) {
			once.Do(func() {
				w.call.warn(fmt.Sprintf("on %s only about %.0f particles explained the return, so the estimate is likely too low, perhaps by many nats: "+
					"use --filter dnf, or more --particles with --filter adapted", w.data.Label(floats.MinIdx(e.ESS)), floats.Min(e.ESS)))
			})
		}
		return floats.Sum(e.LogDensities), err
	})
}
