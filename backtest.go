package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/model"
)

// BacktestOptions tune [Backtest]. See docs/backtest.md.
type BacktestOptions struct {
	Options
	// From and To are the first and the last day to score, as "1987", "1987-10" or "1987-10-19",
	// or for undated runs a return's number. By default every run has 500 returns before the first,
	// or half of its returns if that is fewer, and the last is the last that all the runs have.
	From, To string
	// Days counts the returns that each forecast covers. The periods do not overlap. Zero means 1.
	Days int
	// Side is "long", which is the default, or "short".
	Side forecast.Side
	// Out, unless empty, is an HTML file to write the tables and charts to.
	Out string
}

// A BacktestResult says how well forecasts did. Its text and its JSON also
// have the tests of value at risk and expected shortfall.
type BacktestResult struct {
	output
	// N counts the scored periods.
	N int
	// Models has the runs in the order given, and then the baselines.
	Models []BacktestScore
	// BestBaseline names the baseline with the highest log score.
	BestBaseline string
	// Verdict says in words whether the runs' value at risk and expected shortfall pass, and then who won.
	Verdict string

	scores report.Scores
}

// A BacktestScore is how a run or a baseline did.
type BacktestScore struct {
	// Name is a baseline's name or a run's folder. A run that is not stored
	// goes by its model, or among several by its place, as "run 2".
	Name string
	// Passes says that no test fails its value at risk and expected shortfall.
	Passes bool
	// LogScore sums the log densities of the decimal returns, in nats.
	LogScore float64
	// Difference is the log score less the best baseline's. Its standard error and p-value are
	// Diebold and Mariano's, and are NaN for that baseline itself and on fewer than 20 days.
	Difference, DifferenceError, PValue float64
}

// Backtest tests the forecasts of runs from [Learn] beside those of the baselines
// ewma, garch and gjr-t. No forecast uses a later day. The runs must have the same returns
// on the scored days. If only the page cannot be written, the result comes with that error.
func Backtest(ctx context.Context, runs []*Run, o BacktestOptions) (*BacktestResult, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	stored, err := c.inherit(runs...)
	if err != nil {
		return nil, err
	}
	if err := o.check(); err != nil {
		return nil, badInput(err)
	}
	result, err := c.backtest(ctx, stored, o)
	if err != nil || o.Out == "" {
		return result, err
	}
	return result, c.writePage(o.Out, page.NewBacktest(result.scores, c.warnings))
}

func (o BacktestOptions) check() error {
	if o.Out != "" && !ownfile.IsPageName(o.Out) {
		return fmt.Errorf("--out is %q, but a backtest writes a page: name a file that ends in .html", o.Out)
	}
	if o.Days < 0 || o.Days > limits.MaxForecastDays {
		return fmt.Errorf("--days is %d: it must lie between 1 and %d", o.Days, limits.MaxForecastDays)
	}
	return cmp.Or(o.Side.Check(), ownfile.Page.Check(o.Out))
}

func (o BacktestOptions) checkRuns(runs []*runstore.Run) error {
	if len(runs) == 0 {
		return errors.New("a backtest takes one or more runs, but was given none")
	}
	for _, run := range runs {
		if run.Command != runstore.Learn {
			return fmt.Errorf("%s was sampled, so its parameters have seen every day and it has no forecasts to score: make a run with bayes learn", run.Name())
		}
		if err := run.CheckForecasts(); err != nil {
			return err
		}
		if o.Days > 1 && slices.ContainsFunc(run.Prior.Model().Columns(), func(c model.Column) bool { return !c.Observed }) {
			return fmt.Errorf("%s has regressors, whose values %d periods ahead were not known: leave out --days", run.Name(), o.Days)
		}
	}
	if run := runstore.Repeated(runs); run != nil {
		return fmt.Errorf("%s is named twice: name each run once", run.Name())
	}
	return nil
}

func (c *call) backtest(ctx context.Context, runs []*runstore.Run, o BacktestOptions) (*BacktestResult, error) {
	// The backtest gives the verdict itself, for its own days and side.
	c.warnings = slices.DeleteFunc(c.warnings, report.IsRiskWarning)
	if err := o.checkRuns(runs); err != nil {
		return nil, badInput(err)
	}
	days, err := c.scoredDaysOf(runs, o.From, o.To)
	if err != nil {
		return nil, badInput(err)
	}
	length := cmp.Or(o.Days, 1)
	if days.count < length {
		return nil, badInput(fmt.Errorf("--days is %d, but only %d returns are scored: lower it, or widen --from and --to", length, days.count))
	}
	// The baselines get the longest past that any run has, so that no run wins by having seen more.
	longest, past := days.longestPast(runs)
	window := windowOf(longest, past, days.count/length, length, o.Side)
	forecasters, err := c.forecasters(ctx, runs, days, window)
	if err != nil {
		return nil, err
	}
	c.keep(days.warnings(runs, window.N)...)
	scores := report.NewScores(window, forecasters)
	result := &BacktestResult{
		output: outputOf(c, scores.WriteText, scores.Sheet().WriteCSV, func() report.Scores { return scores }),
		N:      scores.N, BestBaseline: scores.BestBaseline, Verdict: scores.Verdict, scores: scores,
	}
	for _, m := range scores.Models {
		d := m.Against(scores.BestBaseline)
		result.Models = append(result.Models, BacktestScore{m.Name, m.Passes, m.LogScore, float64(d.Difference), float64(d.Error), float64(d.PValue)})
	}
	return result, nil
}

// forecasters has the runs' forecasts of a window, and then the baselines'.
func (c *call) forecasters(ctx context.Context, runs []*runstore.Run, days scoredDays, w report.Window) (forecasters []report.Forecaster, _ error) {
	var warnings [][]string
	for i, run := range runs {
		own := c.apart()
		f, err := own.runForecaster(ctx, run, days.firsts[i], w)
		if err != nil {
			return nil, err
		}
		forecasters, warnings = append(forecasters, f), append(warnings, own.warnings)
	}
	c.keep(report.MergeWarnings(runs, warnings)...)
	longest, past := days.longestPast(runs)
	baselines, err := c.baselineForecasters(ctx, longest.Series.Returns, past, w)
	if err != nil {
		return nil, err
	}
	forecasters = append(forecasters, baselines...)
	for _, f := range forecasters {
		if k := slices.IndexFunc(f.Days, scoring.Day.IsBroken); k >= 0 {
			return nil, fmt.Errorf("the forecast of %s for %s is not a finite number, so it cannot be scored: check that day's return, or keep clear of it with --from or --to",
				f.Name, longest.Series.Label(past+k*w.Days))
		}
	}
	return forecasters, nil
}
