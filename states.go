package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
)

// StatesOptions tune [Run.States].
type StatesOptions struct {
	Options
	// Smooth describes each day given the whole series, and not only the days up to it.
	Smooth bool
	// Draws counts the posterior draws to average over. Zero means 32.
	Draws int
	// Accuracy is that of the grid. Zero means the run's.
	Accuracy float64
}

// States describe what lay behind each return. Their text is CSV.
type States struct {
	output
	Days []forecast.Day
	// Tests ask whether the days' transforms are those of a right model.
	Tests []forecast.Test
}

// States gives each day's volatility and jumps, under the posterior given all the returns.
func (r *Run) States(ctx context.Context, o StatesOptions) (*States, error) {
	c, err := r.follow(o.Options)
	if err != nil {
		return nil, err
	}
	return c.states(ctx, r.stored, o)
}

func (c *call) states(ctx context.Context, run *runstore.Run, o StatesOptions) (*States, error) {
	if err := cmp.Or(checkPresent(run), c.checkDraws(run, o.Draws, dailyDraws(run))); err != nil {
		return nil, err
	}
	p, err := c.lastPosterior(run, cmp.Or(o.Draws, limits.StateDraws), o.Accuracy)
	if err != nil {
		return nil, badInput(err)
	}
	var days []forecast.Day
	if o.Smooth {
		days, err = p.Smooth(ctx)
	} else {
		days, err = p.Filter(ctx, 0)
	}
	if errors.Is(err, forecast.ErrNoSmoother) || errors.Is(err, model.ErrWrongFilter) {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	transforms := transformsOf(days)
	tests := forecast.Calibration(transforms)
	if run.Outcome == nil { // A run has brought its own warnings.
		c.keep(report.CheckDrift(run, transforms).Warnings()...)
	}
	if slices.ContainsFunc(tests, func(test forecast.Test) bool { return math.IsNaN(test.PValue) }) {
		c.keep("some tests of the forecasts could not be made, and have no p-value. They need more days, with transforms that are numbers and that vary")
	}
	table := report.StatesTable(run.Series, days)
	object := func() report.States {
		return report.States{Columns: table.Columns(), PeriodsPerYear: run.PeriodsPerYear, Tests: report.TestsOf(tests)}
	}
	return &States{output: outputOf(c, table.WriteCSV, table.WriteCSV, object), Days: days, Tests: tests}, nil
}

func transformsOf(days []forecast.Day) []float64 {
	transforms := make([]float64, len(days))
	for t, day := range days {
		transforms[t] = day.Transform
	}
	return transforms
}
