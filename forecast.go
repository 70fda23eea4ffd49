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
	// Simulations counts the paths. Zero means as many as give each risk three digits that hold, up to about two million.
	Simulations int
	// Levels are the confidence levels of the value at risk. None means 0.95 and 0.99.
	Levels []float64
	// Side is "long", which is the default, or "short".
	Side forecast.Side
	// Draws is the most posterior draws of a sampled run to average over. Zero means 20,000. A learn run has its learner's law.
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
	r := forecast.Request{Periods: cmp.Or(o.Days, limits.ForecastDays), Paths: o.Simulations, Levels: o.Levels, Side: o.Side, Seed: seed}
	if len(r.Levels) == 0 {
		r.Levels = limits.RiskLevels()
	}
	if r.Periods < 1 || r.Periods > limits.MaxForecastDays || r.Paths < 0 || r.Paths > limits.MaxForecastPaths {
		return r, badInput(fmt.Errorf("--days must lie between 1 and %d, and --simulations between 1 and %d: they are %d and %d",
			limits.MaxForecastDays, limits.MaxForecastPaths, r.Periods, r.Paths))
	}
	if err := forecast.CheckLevels(r.Levels, r.Paths); err != nil {
		return r, badInput(fmt.Errorf("--levels: %w", err))
	}
	return r, badInput(o.Side.Check())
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
	available := finalDraws(run)
	if run.Command == runstore.Learn {
		available = limits.MaxAveragedDraws
	}
	if err := cmp.Or(checkPresent(run), c.checkDraws(run, o.Draws, available)); err != nil {
		return nil, err
	}
	future, err := o.future(run, request.Periods)
	if err != nil {
		return nil, badInput(err)
	}
	if run, err = withFuture(run, future, request.Periods); err != nil {
		return nil, badInput(withFutureCure(err))
	}
	// A report shows these warnings with the forecast's table, and not among the others.
	own := c.apart()
	predicted, err := own.predict(ctx, run, request, o)
	if err != nil {
		return nil, err
	}
	table := report.NewForecast(run, predicted, o.Side)
	table.Warnings = append(table.Warnings, own.warnings...)
	c.keep(table.Warnings...)
	if o.Side == forecast.Short && run.Outcome != nil { // The run has brought the verdict on a long position.
		c.keep(report.CheckRisk(run, o.Side).Warnings()...)
	}
	return &Forecast{output: c.tableOutput(table), Forecast: predicted, table: table}, nil
}

// predict gives a day the figures that track.csv has, or will have, unless the options ask about another law.
func (c *call) predict(ctx context.Context, run *runstore.Run, request forecast.Request, o ForecastOptions) (none forecast.Forecast, _ error) {
	hasOwnGrid := o.Accuracy == 0 || o.Accuracy == run.Settings.Accuracy
	outlook, err := c.outlook(ctx, run, o, hasOwnGrid)
	if err != nil {
		return none, err
	}
	if request.Adjustment, err = c.adjustment(ctx, run); err != nil {
		return none, err
	}
	stored, kept, err := run.Following(o.Side)
	if err != nil {
		return none, err
	}
	if !hasOwnGrid || o.Future != nil || o.FutureFile != "" {
		return outlook.Forecast(ctx, request, c.Threads)
	}
	if kept != nil {
		request.Adjustment = forecast.Adjustment{}
	} else if stored.Exists() {
		outlook.Next = stored
	}
	predicted, err := outlook.Forecast(ctx, request, c.Threads)
	for _, risk := range kept {
		if i := slices.Index(request.Levels, risk.Level); i >= 0 && err == nil {
			predicted.Horizons[0].Risks[i] = risk
		}
	}
	return predicted, err
}

// outlook is the learner's own where the run has that, and otherwise filters the series under the run's draws.
func (c *call) outlook(ctx context.Context, run *runstore.Run, o ForecastOptions, hasOwnGrid bool) (forecast.Outlook, error) {
	if run.NextCases != nil && hasOwnGrid {
		return forecast.OutlookOf(run.Prior.Model(), run.NextCases, run.Series.Returns)
	}
	count := cmp.Or(o.Draws, limits.ForecastDraws)
	p, err := c.lastPosterior(run, count, o.Accuracy)
	if err != nil {
		return forecast.Outlook{}, badInput(err)
	}
	switch {
	case count <= len(p.Sets):
	case run.LastDay != nil:
		p.Sets = run.Prior.Sets(run.FinalDraws().Spaced(count))
	case run.NoLastDay != nil:
		c.keep(fmt.Sprintf("the forecast rests on the %d draws stored with the last return, and not on all the particles: %v", len(p.Sets), run.NoLastDay))
	}
	p.LeftOut = func(err error) { c.keep("some draws are left out of the forecast; " + err.Error()) }
	return p.Outlook(ctx)
}

// adjustment is what the feedback has come to after the run's last day.
func (c *call) adjustment(ctx context.Context, run *runstore.Run) (none forecast.Adjustment, _ error) {
	if len(run.Series.Returns) <= forecast.FeedbackStart {
		return none, nil
	}
	examined := *run // A model at given parameters has no transforms yet, and is shared.
	if err := examined.Examine(ctx, c.Threads); err != nil {
		return none, err
	}
	transforms, err := examined.Transforms()
	if err != nil {
		return none, fmt.Errorf("the past forecasts, which the value at risk needs to keep its rate, could not be worked out: %w", err)
	}
	return forecast.Adjustments(transforms)[len(transforms)], nil
}
