package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/sampler"
)

// FitOptions tune [Fit].
type FitOptions struct {
	Options
	Filter Filter
}

// A Maximum has maximum-likelihood estimates, with their standard errors.
type Maximum struct {
	output
	mle.Fit
}

// Fit maximises the likelihood. If a finer grid does not confirm the maximum, it
// comes with an error that wraps [ErrNotConverged].
func Fit(ctx context.Context, data Data, m Model, o FitOptions) (*Maximum, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	defer c.releaseDevices()
	run, err := c.newEstimation(data, m, withoutPrior, o.Filter.settings())
	if err != nil {
		return nil, err
	}
	if err := c.chooseFilter(run.Prior.Model(), &run.Settings); err != nil {
		return nil, err
	}
	fit, err := c.maximize(ctx, run)
	if errors.Is(err, mle.ErrNoLikelihood) {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	var faults []string
	switch run.Settings.Filter {
	case "sir", "adapted":
		faults = []string{"this filter's likelihood is rough, so the maximum and its errors are unreliable: use --filter dnf or smooth"}
	case "dnf":
		if faults, err = c.checkMaximum(ctx, run, fit); err != nil {
			return nil, err
		}
	}
	drift, err := c.checkDrift(ctx, run, fit)
	if err != nil {
		return nil, err
	}
	table := report.NewFit(run, fit)
	c.keep(slices.Concat(table.Warnings, drift, faults)...)
	maximum := &Maximum{output: c.tableOutput(table), Fit: fit}
	if faults != nil {
		return maximum, fmt.Errorf("%w: %s", ErrNotConverged, strings.Join(faults, "; "))
	}
	return maximum, nil
}

func (c *call) maximize(ctx context.Context, run *runstore.Run) (mle.Fit, error) {
	defer c.endProgress()
	m, returns := run.Prior.Model(), run.Series.Returns
	likelihood, err := c.likelihood(m, returns, run.Settings, searching)
	if err != nil {
		return mle.Fit{}, err
	}
	byDay, err := c.onCPU(m, returns, run.Settings, searching)
	if err != nil {
		return mle.Fit{}, err
	}
	return mle.Maximize(ctx, mle.Problem{
		Model: m, Returns: returns, Likelihood: likelihood, Daily: byDay, Fixed: run.Fixed, Seed: run.Seed,
		Progress: func(count int) { c.progress(sampler.Progress{Stage: "finding the maximum", Done: count}) },
	})
}

// checkDrift warns if the returns have a clear mean that the model lacks.
func (c *call) checkDrift(ctx context.Context, run *runstore.Run, fit mle.Fit) (warnings []string, err error) {
	m := run.Prior.Model()
	if !report.LacksMean(m) {
		return nil, nil
	}
	atMaximum := forecast.Posterior{Model: m, Returns: run.Series.Returns, Sets: [][]float64{fit.Values}, Grid: dnfcore.Settings{Threads: c.Threads}}
	days, err := atMaximum.Filter(ctx, 0)
	if err != nil {
		// The maximum stands without this check.
		return []string{"the check of the returns' mean could not be made: " + err.Error()}, ctx.Err()
	}
	return report.CheckDrift(run, transformsOf(days)).Warnings(), nil
}

// checkMaximum compares the maximum with its value on a finer grid.
func (c *call) checkMaximum(ctx context.Context, run *runstore.Run, fit mle.Fit) (warnings []string, err error) {
	const matters = 0.15 // nats
	likelihood, err := c.onCPU(run.Prior.Model(), run.Series.Returns, run.Settings, finer)
	if err != nil {
		return nil, err
	}
	better, err := likelihood.Evaluate(ctx, [][]float64{fit.Values})
	switch {
	case err != nil:
		return nil, err
	case better[0].Err != nil:
		return []string{"the maximum could not be confirmed on a finer grid: " + better[0].Err.Error()}, nil
	case !(math.Abs(better[0].LogLikelihood-fit.LogLikelihood) <= matters):
		return []string{fmt.Sprintf("a finer grid gives %.2f at these estimates: raise --accuracy", better[0].LogLikelihood)}, nil
	}
	return nil, nil
}
