package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/baseline"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/page"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// BacktestOptions tune [Backtest]. See docs/backtest.md.
type BacktestOptions struct {
	Options
	// From and To are the first and the last day to score, as "1987", "1987-10" or "1987-10-19",
	// or for undated runs a return's number. By default every run has 500 returns before the first,
	// or half of its returns if that is fewer, and the last is the last that all the runs have.
	From, To string
	// Out, unless empty, is an HTML file to write the tables and charts to.
	Out string
}

// A BacktestResult says how well one-day forecasts did. Its text and its JSON also
// have the tests of value at risk and expected shortfall.
type BacktestResult struct {
	output
	// N counts the scored days.
	N int
	// Models has the runs in the order given, and then the baselines.
	Models []BacktestScore
	// BestBaseline names the baseline with the highest log score.
	BestBaseline string
	// Verdict says in words who won, or that the difference is within chance.
	Verdict string
}

// A BacktestScore is the log score of a run or a baseline.
type BacktestScore struct {
	// Name is a baseline's name or a run's folder. A run that is not stored
	// goes by its model, or among several by its place, as "run 2".
	Name string
	// LogScore sums the log densities of the decimal returns, in nats.
	LogScore float64
	// Difference is the log score less the best baseline's. Its standard error and p-value are
	// Diebold and Mariano's, and are NaN for that baseline itself and on fewer than 20 days.
	Difference, DifferenceError, PValue float64
}

// Backtest scores the one-day forecasts of runs from [Learn] beside those of the baselines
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
	if err := o.check(stored); err != nil {
		return nil, badInput(err)
	}
	days, err := c.scoredDaysOf(stored, o.From, o.To)
	if err != nil {
		return nil, badInput(err)
	}
	scores, err := c.backtest(ctx, stored, days)
	if err != nil {
		return nil, err
	}
	result := &BacktestResult{
		output: outputOf(c, scores.WriteText, scores.Sheet().WriteCSV, func() report.Scores { return scores }),
		N:      scores.N, BestBaseline: scores.BestBaseline, Verdict: scores.Verdict,
	}
	for _, m := range scores.Models {
		d := m.Against(scores.BestBaseline)
		result.Models = append(result.Models, BacktestScore{m.Name, m.LogScore, float64(d.Difference), float64(d.Error), float64(d.PValue)})
	}
	if o.Out == "" {
		return result, nil
	}
	if err := ownfile.Page.Write(o.Out, page.NewBacktest(scores, c.warnings).Write); err != nil {
		return result, asInput(err)
	}
	c.note("Wrote " + o.Out + ".")
	return result, nil
}

func (o BacktestOptions) check(runs []*runstore.Run) error {
	if len(runs) == 0 {
		return errors.New("a backtest takes one or more runs, but was given none")
	}
	if o.Out != "" && !ownfile.IsPageName(o.Out) {
		return fmt.Errorf("--out is %q, but a backtest writes a page: name a file that ends in .html", o.Out)
	}
	for _, run := range runs {
		if run.Command != runstore.Learn {
			return fmt.Errorf("%s was sampled, so its parameters have seen every day and it has no forecasts to score: make a run with bayes learn", run.Name())
		}
		if err := run.CheckForecasts(); err != nil {
			return err
		}
	}
	if run := runstore.Repeated(runs); run != nil {
		return fmt.Errorf("%s is named twice: name each run once", run.Name())
	}
	return ownfile.Page.Check(o.Out)
}

func (c *call) backtest(ctx context.Context, runs []*runstore.Run, days scoredDays) (none report.Scores, _ error) {
	// The baselines get the longest past that any run has, so that no run wins by having seen more.
	longest, past := days.longestPast(runs)
	var forecasters []report.Forecaster
	var warnings [][]string
	for i, run := range runs {
		own := c.apart()
		f, err := own.runForecaster(run, days.firsts[i], days.count)
		if err != nil {
			return none, err
		}
		forecasters = append(forecasters, f)
		warnings = append(warnings, own.warnings)
	}
	c.keep(report.MergeWarnings(runs, warnings)...)
	baselines, err := c.baselineForecasters(ctx, longest.Series.Returns[:past+days.count], past)
	if err != nil {
		return none, err
	}
	forecasters = append(forecasters, baselines...)
	for _, f := range forecasters {
		if t := slices.IndexFunc(f.Days, scoring.IsBroken); t >= 0 {
			return none, fmt.Errorf("the forecast of %s for %s is not a finite number, so it cannot be scored: check that day's return, or keep clear of it with --from or --to",
				f.Name, longest.Series.Label(past+t))
		}
	}
	c.keep(days.warnings(runs)...)
	scored := series.Series{Returns: longest.Series.Returns[past:][:days.count]}
	if longest.Series.Dates != nil {
		scored.Dates = longest.Series.Dates[past:][:days.count]
	}
	first, last := longest.Series.Label(past), longest.Series.Label(past+days.count-1)
	return report.NewScores(longest.Data.Source, scored, first, last, report.PeriodOf(longest.Series, longest.PeriodsPerYear), forecasters), nil
}

// runForecaster has a run's forecasts of count days.
func (c *call) runForecaster(run *runstore.Run, first, count int) (report.Forecaster, error) {
	f := report.Forecaster{Name: run.Name(), Model: run.FullName(), Past: first}
	if slices.ContainsFunc(baseline.All(), func(b baseline.Baseline) bool { return b.Name == f.Name }) {
		f.Name = "./" + f.Name
	}
	days, err := c.dailyForecasts(run, first, first+count)
	f.Days = days
	return f, err
}

// baselineForecasters has each baseline's forecasts of returns[first:].
func (c *call) baselineForecasters(ctx context.Context, returns []float64, first int) (forecasters []report.Forecaster, _ error) {
	for _, b := range baseline.All() {
		laws, err := b.Forecasts(ctx, returns, first, c.Threads)
		if errors.Is(err, baseline.ErrNoVariance) {
			return nil, badInput(fmt.Errorf("%w, so it has no forecast: start later with --from", err))
		}
		if err != nil {
			return nil, err
		}
		f := report.Forecaster{Name: b.Name, Model: b.Description, IsBaseline: true, Past: first}
		for t, law := range laws {
			f.Days = append(f.Days, law.At(returns[first+t]))
		}
		forecasters = append(forecasters, f)
	}
	return forecasters, nil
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
