package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// learnDay takes in the learner's next return, and gives the forecast that it had made of it.
func (c *call) learnDay(ctx context.Context, learner drawingLearner, run *runstore.Run) (sampler.Day, forecast.OneDay, error) {
	cases, today := learner.Cases(), learner.Days()
	var day sampler.Day
	var next forecast.NextDay
	var stepErr, forecastErr error
	tasks := []func(){
		func() { day, stepErr = learner.Step(ctx, run.Series.Returns) },
		func() { next, forecastErr = forecast.NextDayOf(run.Prior.Model(), cases, run.Series.Returns[:today]) },
	}
	parallel.Briefly(c.Threads, len(tasks), func(i int) { tasks[i]() })
	// A very vague prior may have no quantiles at first. That day then has no forecast, and learning goes on.
	if stepErr != nil || errors.Is(forecastErr, forecast.ErrNoQuantile) {
		return day, forecast.OneDay{}, stepErr
	}
	if forecastErr != nil {
		return day, forecast.OneDay{}, fmt.Errorf("forecasting %s: %w", run.Series.Label(today), forecastErr)
	}
	return day, next.Score(run.Series.Returns[today], day), nil
}

// dailyForecasts gives a learn run's forecast of each day from first up to end.
func (c *call) dailyForecasts(run *runstore.Run, first, end int) ([]forecast.OneDay, error) {
	forecasts, rough, err := run.ForecastsOf(first, end)
	if err != nil {
		return nil, badInput(err)
	}
	if t := slices.IndexFunc(forecasts, func(f forecast.OneDay) bool { return f.Risks == nil || math.IsNaN(f.LogDensity) }); t >= 0 {
		return nil, badInput(fmt.Errorf("%s has no forecast of %s: start later, with --from", run.Name(), run.Series.Label(first+t)))
	}
	if rough > 0 {
		c.keep(fmt.Sprintf("%s stored no value at risk for %d days. Theirs comes from the %d draws stored with the day before, and is good to a few percent. "+
			"To make it exact, learn the run again with --force", run.Name(), rough, sampler.DrawsPerDay))
	}
	return forecasts, nil
}

// OneDayForecasts has the forecast that a learn run made of each day, on the day before. A day
// for which none can be had has no risks. It is nil for a sampled run.
func (r *Run) OneDayForecasts() ([]forecast.OneDay, error) {
	forecasts, _, err := r.stored.ForecastsOf(0, len(r.stored.Days))
	for t := range forecasts {
		forecasts[t].Risks = slices.Clone(forecasts[t].Risks)
	}
	return forecasts, err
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
