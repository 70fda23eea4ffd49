package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// subject works out what a report shows of a run. A part that fails is left out, and the page says why.
func (c *call) subject(ctx context.Context, run *runstore.Run, smile SmileOptions, side forecast.Side, forecastSeed uint64) page.Subject {
	c = c.apart() // What it warns of belongs on the page.
	s := page.Subject{Run: run, Side: side}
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
	if run.Command == runstore.Learn && !smile.hasRequests() {
		move := page.LargestMove(run.Series)
		smile.Dates = slices.Compact([]string{run.Series.Label(max(move-1, 0)), run.Series.Label(move), run.LastLabel()})
	}
	if smiles, err := c.runSmiles(ctx, run, smile); succeeded("smiles", err) {
		s.Smiles = &smiles
	}

	ahead := c.apart() // The forecast's table has its own warnings.
	ahead.seed = forecastSeed
	result, err := ahead.forecast(ctx, run, ForecastOptions{Side: side})
	if missing, ok := errors.AsType[*model.MissingColumnsError](err); ok && missing.Known > 0 {
		s.Remarks = append(s.Remarks, "The forecast goes only as far as the regressors are known.")
		result, err = ahead.forecast(ctx, run, ForecastOptions{Days: missing.Known, Side: side})
	}
	if succeeded("forecast", err) {
		s.Forecast = &result.table
	}
	succeeded("chart of past forecasts", c.addPast(ctx, &s))
	s.Omissions = append(s.Omissions, c.warnings...)
	return s
}

// hasRequests reports whether the options ask for more than a report's usual smiles.
func (o SmileOptions) hasRequests() bool {
	return len(o.Dates) > 0 || len(o.whatIfs()) > 0 || len(o.Positions) > 0 || o.Quotes != nil || o.Ladder
}

// addPast gives a learn run's subject the forecasts of the days that its verdict rests on.
func (c *call) addPast(ctx context.Context, s *page.Subject) (err error) {
	count := len(s.Days)
	first := scoring.UsualPast(count)
	if first == count || s.CheckForecasts() != nil {
		return nil
	}
	s.Window = windowOf(s.Run, first, count-first, 1, s.Side)
	s.Past, err = c.dailyForecasts(ctx, s.Run, first, s.Window)
	return err
}

// comparisons sets several runs against each other at their end. Learners of one posterior are
// also compared on the day of the largest move, and on each day on which a sampled run ends.
func (c *call) comparisons(ctx context.Context, runs []*runstore.Run) (all page.Comparisons) {
	if len(runs) < 2 {
		return all
	}
	quiet := c.apart()
	quiet.Note = nil // The page itself says which run the distances are from.
	atEnd, err := quiet.compare(ctx, runs, "")
	if err == nil {
		all.Tables = append(all.Tables, atEnd)
	}
	for _, day := range daysToCompare(runs, err == nil) {
		known, _, err := knownOn(runs, day)
		if err != nil || !sharePosterior(known) {
			continue // These are extras, for the runs that allow them.
		}
		if onDay, err := quiet.compare(ctx, known, day); err == nil {
			all.Tables = append(all.Tables, onDay)
		}
	}
	if err != nil && !comparesAll(all.Tables, runs) {
		all.Refusal = "The runs are not all compared with each other: " + err.Error() + "."
		c.note(all.Refusal)
	}
	return all
}

// comparesAll reports whether some day's table of methods has every run.
func comparesAll(tables []report.Comparison, runs []*runstore.Run) bool {
	return slices.ContainsFunc(tables, func(table report.Comparison) bool {
		methods, ok := table.(report.Methods)
		return ok && len(methods.Runs) == len(runs)
	})
}

// daysToCompare lists the day of a learner's largest move and the runs' last days, each once.
func daysToCompare(runs []*runstore.Run, endIsCompared bool) (days []string) {
	if i := slices.IndexFunc(runs, func(run *runstore.Run) bool { return run.Command == runstore.Learn }); i >= 0 {
		days = append(days, runs[i].Series.Label(page.LargestMove(runs[i].Series)))
	}
	if endIsCompared {
		return slices.DeleteFunc(days, func(day string) bool { return day == runs[0].LastLabel() })
	}
	for _, run := range runs {
		days = report.AppendNew(days, run.LastLabel())
	}
	return days
}

// bestStates returns the best account of each day that the run allows, and what data it is given.
func (c *call) bestStates(ctx context.Context, run *runstore.Run) (days []forecast.Day, given string, err error) {
	if run.Command == runstore.Learn {
		return page.LearntStates(run.Days), "the returns up to it", nil
	}
	p, err := c.lastPosterior(run, limits.StateDraws/2, 0)
	if err != nil {
		return nil, "", err
	}
	days, err = p.Smooth(ctx)
	if !errors.Is(err, forecast.ErrNoSmoother) {
		return days, "the whole series", err
	}
	days, err = p.Filter(ctx, 0)
	return days, "the returns up to it, under parameters fitted to the whole series", err
}
