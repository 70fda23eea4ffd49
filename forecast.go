package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// ForecastOptions tune [Run.Forecast].
type ForecastOptions struct {
	Options
	// On is a day of a learn run, as 1987-10-19, or as its number in an undated series. The forecast
	// is then the one that was known at that day's close. Empty means the last day.
	On string
	// Days counts the periods of the data to look ahead. Zero means 21.
	Days int
	// Simulations counts the paths. Zero means 200,000.
	Simulations int
	// Levels are the confidence levels of the value at risk. None means 0.95 and 0.99.
	Levels []float64
	// Draws is the most posterior draws to average over. Zero means 20,000.
	Draws int
	// Accuracy is that of the grid. Zero means the run's.
	Accuracy float64
	// Future has the values of the model's given columns on the days after the last return.
	// If any are lacking, the error is a [*model.MissingColumnsError].
	Future []series.Column
	// FutureFile gives them as a file instead, with the columns that the regressors' expressions name.
	// Without either, a lagged regressor is known for as many days as it has lags.
	FutureFile string
}

// A Forecast has volatility, returns, value at risk and expected shortfall for each period ahead.
type Forecast struct {
	output
	forecast.Forecast

	table report.Forecast
}

// Forecast describes the periods after the last return.
func (r *Run) Forecast(ctx context.Context, o ForecastOptions) (*Forecast, error) {
	c, err := r.follow(o.Options)
	if err != nil {
		return nil, err
	}
	return c.forecast(ctx, r.stored, o)
}

// withFutureCure says how to give a forecast the values that it lacks.
func withFutureCure(err error) error {
	missing, ok := errors.AsType[*model.MissingColumnsError](err)
	switch {
	case !ok:
		return err
	case missing.Known > 0:
		return fmt.Errorf("%w in a file, by bayes forecast --future FILE, or look only %d ahead", err, missing.Known)
	}
	return fmt.Errorf("%w in a file, by bayes forecast --future FILE", err)
}

// request checks the options, and fills in their defaults.
func (o ForecastOptions) request(seed uint64) (forecast.Request, error) {
	r := forecast.Request{Periods: cmp.Or(o.Days, limits.ForecastDays), Paths: cmp.Or(o.Simulations, limits.ForecastPaths), Levels: o.Levels, Seed: seed}
	if len(r.Levels) == 0 {
		r.Levels = limits.RiskLevels()
	}
	if r.Periods < 1 || r.Periods > limits.MaxForecastDays || r.Paths < 1 || r.Paths > limits.MaxForecastPaths {
		return r, badInput(fmt.Errorf("--days must lie between 1 and %d, and --simulations between 1 and %d: they are %d and %d",
			limits.MaxForecastDays, limits.MaxForecastPaths, r.Periods, r.Paths))
	}
	if err := forecast.CheckLevels(r.Levels, r.Paths); err != nil {
		return r, badInput(fmt.Errorf("--levels: %w", err))
	}
	return r, nil
}

// runOn returns a run as it was on a day. No label means the last.
func runOn(run *runstore.Run, label string) (*runstore.Run, error) {
	if label == "" {
		return run, nil
	}
	days, err := run.DaysOf([]string{label})
	if err != nil {
		return nil, err
	}
	return run.Through(days[0])
}

// forecast makes the figures of both [Run.Forecast] and the report.
func (c *call) forecast(ctx context.Context, whole *runstore.Run, o ForecastOptions) (*Forecast, error) {
	request, err := o.request(c.seed)
	if err != nil {
		return nil, err
	}
	run, err := runOn(whole, o.On)
	if err != nil {
		return nil, badInput(err)
	}
	if err := cmp.Or(checkPresent(run), c.checkDraws(run, o.Draws, finalDraws(run))); err != nil {
		return nil, err
	}
	future, err := o.future(run, request.Periods)
	if err != nil {
		return nil, badInput(err)
	}
	if run, err = withFuture(run, future, request.Periods); err != nil {
		return nil, badInput(withFutureCure(err))
	}
	count := cmp.Or(o.Draws, limits.ForecastDraws)
	p, err := c.lastPosterior(run, count, o.Accuracy)
	if err != nil {
		return nil, badInput(err)
	}
	var warnings []string
	switch {
	case count <= len(p.Sets):
	case run.LastDay != nil:
		p.Sets = run.Prior.Sets(run.FinalDraws().Spaced(count))
	case run.NoLastDay != nil:
		warnings = append(warnings, fmt.Sprintf("the forecast rests on the %d draws stored with the last return, and not on all the particles: %v", len(p.Sets), run.NoLastDay))
	}
	// A report shows this warning with the forecast's table, and not among the others.
	p.LeftOut = func(err error) { warnings = append(warnings, "some draws are left out of the forecast; "+err.Error()) }
	predicted, err := p.Forecast(ctx, request)
	if err != nil {
		return nil, err
	}
	tracked, err := trackedRisks(run, whole, o)
	if err != nil {
		return nil, err
	}
	// One run has one value at risk for a day, wherever it is shown.
	for i, risk := range predicted.Horizons[0].Risks {
		if k := slices.IndexFunc(tracked, func(r forecast.Risk) bool { return r.Level == risk.Level }); k >= 0 {
			predicted.Horizons[0].Risks[i] = tracked[k]
		}
	}
	table := report.NewForecast(run, predicted, request.Paths)
	table.Warnings = append(table.Warnings, warnings...)
	c.keep(table.Warnings...)
	return &Forecast{output: c.tableOutput(table), Forecast: predicted, table: table}, nil
}

// trackedRisks are those that track.csv has, or will have, for the day after a run's last. The
// whole run may go on beyond that day. They are nil unless they are as exact as a forecast's own.
func trackedRisks(run, whole *runstore.Run, o ForecastOptions) ([]forecast.Risk, error) {
	next := len(run.Series.Returns)
	switch {
	case run.Settings.Method != "ibis", o.Draws != 0, o.Accuracy != 0:
		return nil, nil
	case run.NextCases != nil:
		nextDay, err := forecast.NextDayOf(run.Prior.Model(), run.NextCases, run.Series.Returns)
		return nextDay.Risks, err
	case next < len(whole.Forecasts) && o.Future == nil && o.FutureFile == "":
		return whole.Forecasts[next].Risks, nil
	}
	return nil, nil
}
