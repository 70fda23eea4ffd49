package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/baseline"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/sampler"
)

// windowOf cuts a run's returns from first on into periods of so many days, which do not overlap.
func windowOf(run *runstore.Run, first, periods, days int, side forecast.Side) report.Window {
	s := run.Series
	w := report.Window{
		N: periods, Days: days, Side: cmp.Or(side, forecast.Long), First: s.Label(first), Last: s.Label(first + periods*days - 1),
		Period: report.PeriodOf(s, run.PeriodsPerYear), Source: run.Data.Source,
	}
	for end := first + days; end <= first+periods*days; end += days {
		w.Scored.Returns = append(w.Scored.Returns, floats.Sum(s.Returns[end-days:end]))
		if s.Dates != nil {
			w.Scored.Dates = append(w.Scored.Dates, s.Dates[end-1])
		}
	}
	return w
}

// eachPeriod makes the forecasts of a window's periods.
func (c *call) eachPeriod(ctx context.Context, w report.Window, judge func(k int, y float64) (scoring.Day, error)) ([]scoring.Day, error) {
	days, errs := make([]scoring.Day, w.N), make([]error, w.N)
	err := parallel.For(ctx, c.Threads, w.N, func(k int) { days[k], errs[k] = judge(k, w.Scored.Returns[k]) })
	return days, cmp.Or(err, cmp.Or(errs...))
}

// runForecaster has a run's forecasts of a window that begins on its day first.
func (c *call) runForecaster(ctx context.Context, run *runstore.Run, first int, w report.Window) (f report.Forecaster, err error) {
	f = report.Forecaster{Name: run.Name(), Model: run.FullName(), Past: first}
	if slices.ContainsFunc(baseline.All(), func(b baseline.Baseline) bool { return b.Name == f.Name }) {
		f.Name = "./" + f.Name
	}
	if first == 0 && w.Days > 1 {
		return f, noForecast(run, 0)
	}
	if w.Days > 1 {
		f.Days, err = c.longerForecasts(ctx, run, first, w)
		return f, err
	}
	rough, unadjusted := run.Provenance(first, first+w.N, w.Side)
	if rough > 0 {
		c.keep(fmt.Sprintf("%s stored no value at risk for %d days. Theirs comes from the %d draws stored with the day before, and is good to a few percent. "+
			"To make it exact, learn the run again with --force", run.Name(), rough, sampler.DrawsPerDay))
	}
	if unadjusted > 0 {
		c.keep("in " + run.Name() + ", " + report.UnadjustedNote(unadjusted))
	}
	f.Days, err = c.dailyForecasts(ctx, run, first, w)
	return f, err
}

func noForecast(run *runstore.Run, day int) error {
	return badInput(fmt.Errorf("%s has no forecast of %s: start later, with --from", run.Name(), run.Series.Label(day)))
}

// dailyForecasts are the figures that the run reported.
func (c *call) dailyForecasts(ctx context.Context, run *runstore.Run, first int, w report.Window) (days []scoring.Day, _ error) {
	forecasts, err := run.ForecastsOf(ctx, first, first+w.N, c.Threads)
	tails, tailsErr := run.Tails(w.Side)
	if err = cmp.Or(err, tailsErr); err != nil {
		return nil, cmp.Or(ctx.Err(), badInput(err))
	}
	for k, f := range forecasts {
		day := scoring.Day{LogDensity: f.LogDensity, Loss: w.Side.Loss(w.Scored.Returns[k]), Tail: tails[first+k], Risks: f.Risks}
		if w.Side == forecast.Short {
			day.Risks = f.ShortRisks
		}
		if day.Risks == nil || math.IsNaN(day.LogDensity) {
			return nil, noForecast(run, first+k)
		}
		days = append(days, day)
	}
	return days, nil
}

// longerForecasts simulates each period from the draws that the run stored with the day before it, under that day's feedback.
func (c *call) longerForecasts(ctx context.Context, run *runstore.Run, first int, w report.Window) ([]scoring.Day, error) {
	transforms, err := run.Transforms()
	if err != nil {
		return nil, err
	}
	adjustments := forecast.Adjustments(transforms)
	return c.eachPeriod(ctx, w, func(k int, y float64) (none scoring.Day, _ error) {
		start := first + k*w.Days
		cases, err := run.CasesOn(start - 1)
		if err != nil {
			return none, badInput(err)
		}
		outlook, err := forecast.OutlookOf(run.Prior.Model(), cases, run.Series.Returns[:start])
		if err != nil {
			return none, fmt.Errorf("%w: %w", noForecast(run, start), err)
		}
		law, logDensity, err := outlook.Over(w.Days, y, c.seed, uint64(start))
		if err != nil {
			return none, fmt.Errorf("%w: %w", noForecast(run, start), err)
		}
		return scoring.DayOf(law, adjustments[start], w.Side, y, logDensity), nil
	})
}

// baselineForecasters has each baseline's forecasts of a window that begins with returns[first].
func (c *call) baselineForecasters(ctx context.Context, returns []float64, first int, w report.Window) (forecasters []report.Forecaster, _ error) {
	for _, b := range baseline.All() {
		laws, err := b.Forecasts(ctx, returns[:first+w.N*w.Days], first, c.Threads)
		if errors.Is(err, baseline.ErrNoVariance) {
			return nil, badInput(fmt.Errorf("%w, so it has no forecast: start later with --from", err))
		}
		if err != nil {
			return nil, err
		}
		days, err := c.eachPeriod(ctx, w, func(k int, y float64) (scoring.Day, error) { return laws[k*w.Days].Over(w.Days, y, w.Side) })
		if err != nil {
			return nil, err
		}
		forecasters = append(forecasters, report.Forecaster{Name: b.Name, Model: b.Description, IsBaseline: true, Past: first, Days: days})
	}
	return forecasters, nil
}
