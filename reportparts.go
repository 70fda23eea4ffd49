package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// subject works out what a report shows of a run. A part that fails is left out, and the page says why.
func (c *call) subject(ctx context.Context, run *runstore.Run, smile SmileOptions, forecastSeed uint64) page.Subject {
	c = c.apart() // What it warns of belongs on the page.
	s := page.Subject{Run: run}
	succeeded := func(part string, err error) bool {
		switch {
		case errors.Is(err, option.ErrNoPricer):
			s.Remarks = append(s.Remarks, fmt.Sprintf("The model %s has no option prices, so this report has no %s.", run.FullName(), part))
		case errors.As(err, new(*model.MissingColumnsError)):
			s.Remarks = append(s.Remarks, fmt.Sprintf("This report has no %s: %v.", part, err))
		case err != nil:
			s.Omissions = append(s.Omissions, fmt.Sprintf("this report has no %s: %v", part, err))
		}
		return err == nil
	}
	var err error
	s.States, s.StatesGiven, err = c.bestStates(ctx, run)
	succeeded("states", err)

	if run.Model != mertonPriced {
		smile.TotalVolatility = 0
	}
	if run.Command != runstore.Learn {
		smile.Dates = nil
	} else if move := page.LargestMove(run.Series); len(smile.Dates) == 0 {
		smile.Dates = slices.Compact([]string{run.Series.Label(max(move-1, 0)), run.Series.Label(move), run.Series.Label(len(run.Days) - 1)})
	}
	if smiles, err := c.runSmiles(ctx, run, smile); succeeded("smiles", err) {
		s.Smiles = &smiles
	}

	ahead := c.apart() // The forecast's table has its own warnings.
	ahead.seed = forecastSeed
	result, err := ahead.forecast(ctx, run, ForecastOptions{})
	if missing, ok := errors.AsType[*model.MissingColumnsError](err); ok && missing.Known > 0 {
		s.Remarks = append(s.Remarks, "The forecast goes only as far as the regressors are known.")
		result, err = ahead.forecast(ctx, run, ForecastOptions{Days: missing.Known})
	}
	if succeeded("forecast", err) {
		s.Forecast = &result.table
	}
	s.Omissions = append(s.Omissions, c.warnings...)
	return s
}

// bestStates returns the best account of each day that the run allows, and what data it is given.
func (c *call) bestStates(ctx context.Context, run *runstore.Run) (days []forecast.Day, given string, err error) {
	if run.Command == runstore.Learn {
		return page.LearntStates(run.Days), "the returns up to it", nil
	}
	p, err := run.Posterior(limits.StateDraws/2, dnfcore.Settings{Threads: c.Threads})
	if err != nil {
		return nil, "", err
	}
	if days, err = c.accountable(p).Smooth(ctx); !errors.Is(err, forecast.ErrNoSmoother) {
		return days, "the whole series", err
	}
	days, err = c.accountable(p).Filter(ctx, 0)
	return days, "the returns up to it, under parameters fitted to the whole series", err
}
