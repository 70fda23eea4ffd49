package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

// BatchLearnOptions tune [BatchLearn]. Out gets a folder for each series, and forecast.csv.
// Runs that are there are resumed, unless Force is set. See docs/batch.md.
type BatchLearnOptions struct {
	LearnOptions
	// Read says how to read the files.
	Read series.Options
	// KeepZeros is [Data.KeepZeros] for every series.
	KeepZeros bool
	// Shard, counted from 1, is the part of Shards to do. Zeros mean the whole.
	Shard, Shards int
	// Levels are the confidence levels of the value at risk. None means 0.95 and 0.99.
	Levels []float64
	// Days counts the periods over which the risks are taken. Zero means 1.
	Days int
	// Side is "long", which is the default, or "short".
	Side forecast.Side
	// Expect is a date that every series must have reached, as 2024-06-28, or "today".
	// With or without it, they must have reached the newest date that any of them has.
	Expect string
	// GraceDays is how many calendar days earlier a series may end, with only a warning.
	GraceDays int
}

func (o BatchLearnOptions) forecastOptions() ForecastOptions {
	return ForecastOptions{Days: cmp.Or(o.Days, 1), Levels: o.Levels, Side: o.Side}
}

// Forecasts has a forecast for each of many series.
type Forecasts struct {
	output
	Series []SeriesForecast
}

// A SeriesForecast is the result for one series of [BatchLearn].
type SeriesForecast struct {
	// Name is that of its folder, from which [Open] gives the whole run.
	Name, File, Column string
	// Last is the date of its last return. It is empty if the series has no dates, or could not be read.
	Last string
	// Forecast looks as far ahead as the options say. It is nil if the series failed or is stale.
	Forecast *Forecast
	// Err says why there is no forecast, or wraps [ErrNotConverged].
	Err error
}

// ErrStale marks a series that ends too early for its forecast to be of the coming period. It is also [ErrInput].
var ErrStale = errors.New("stale")

// BatchLearn is [Learn] and then [Run.Forecast] for many files, for the files in a folder, and for
// every column of a wide file. A series that fails or is stale does not stop the others. The
// result then comes with an error, as it does if any series has not converged.
func BatchLearn(ctx context.Context, files []string, m Model, o BatchLearnOptions) (*Forecasts, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	o.Shard, o.Shards = cmp.Or(o.Shard, 1), cmp.Or(o.Shards, 1)
	request, err := o.forecastOptions().request(limits.Seed)
	if err != nil {
		return nil, err
	}
	if m, o.Read, err = batchReading(m, o.Read); err != nil {
		return nil, err
	}
	wanted, err := c.checkBatchLearn(files, m, o)
	if err != nil {
		return nil, err
	}
	due, err := newDueDate(o.Expect, o.GraceDays)
	if err != nil {
		return nil, badInput(err)
	}
	jobs := c.listJobs(files, o.Read, o.Out)
	if err := refuseOtherCommand(jobs, o.Storage, func(stored runstore.Manifest) string { return learningDiffers(stored, wanted) }); err != nil {
		return nil, err
	}
	jobs = append(jobs, c.vanishedJobs(jobs, files, o.Out)...)
	own, err := readShard(ctx, jobs, m, o, &due)
	if err != nil {
		return nil, err
	}

	table := report.NewForecasts(wanted.Problem, request, due.String())
	for _, s := range own {
		table.Await(s.name, s.file, s.column)
	}
	file, err := beginForecastFile(table, o)
	if err != nil {
		return nil, err
	}
	defer file.lock.Release()

	result := &Forecasts{}
	var errs []error
	for i, s := range own {
		if s.err == nil && !o.Force {
			s.err = s.checkAgainstRun(o.Out, wanted, o.Rewind)
		}
		c.note(fmt.Sprintf("Series %d of %d: %s", o.Shard+i*o.Shards, len(jobs), s.name))
		entry, warnings := c.learnSeries(ctx, s, m, o, due)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		c.fillRow(&table.Series[i], entry, warnings)
		result.Series = append(result.Series, entry)
		errs = append(errs, entry.Err)
	}
	result.output = c.tableOutput(table)
	return result, cmp.Or(file.write(table), batchVerdict(errs))
}

// checkBatchLearn refuses at once what would fail every series. It returns what their runs will have in common.
func (c *call) checkBatchLearn(files []string, m Model, o BatchLearnOptions) (wanted runstore.Manifest, err error) {
	if err := checkFilesAndShard(files, o.Shard, o.Shards); err != nil {
		return wanted, err
	}
	if o.Rewind && (o.Force || o.Out == "") {
		return wanted, badInput(errors.New("--rewind corrects the runs that are stored: give their folder with --out, and leave out --force"))
	}
	settings, err := o.settings()
	if err = cmp.Or(err, o.check()); err != nil {
		return wanted, err
	}
	prior, err := c.prior(m, bayesian)
	if err != nil {
		return wanted, err
	}
	wanted = runstore.Manifest{
		Command: runstore.Learn, Problem: runstore.ProblemOf(prior), Definition: runstore.DefinitionOf(prior.Model()), Seed: c.seed, Settings: settings,
	}
	wanted.PeriodsPerYear = m.PeriodsPerYear // Zero leaves each series its own.
	wanted.Terms, err = m.Terms.stored()
	return wanted, err
}

// A readJob has a job's data, or else its error.
type readJob struct {
	job
	data Data
}

// readShard reads the shard's own series. The others count for the due date too, so that all shards agree on it.
func readShard(ctx context.Context, jobs []job, m Model, o BatchLearnOptions, due *dueDate) (own []readJob, _ error) {
	for i, j := range jobs {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s := readJob{job: j}
		s.data, s.err = contained(func() (Data, error) { return j.readToLearn(m, o) })
		due.notice(s.data.Dates)
		if i%o.Shards == o.Shard-1 {
			own = append(own, s)
		}
	}
	due.settle()
	return own, nil
}

// readToLearn reads a series as its stored run needs it, if it has one.
func (j job) readToLearn(m Model, o BatchLearnOptions) (Data, error) {
	if j.err != nil || o.Out == "" || o.Force {
		return j.read(o.Read, o.KeepZeros)
	}
	o.Read.Column = cmp.Or(j.column, o.Read.Column)
	data, err := ReadFor(filepath.Join(o.Out, j.name), j.file, nil, m, o.Read)
	data.KeepZeros = o.KeepZeros
	return data, err
}

// learnSeries brings one run up to date, and forecasts from it. A stale series is learnt too, as far as it goes.
func (c *call) learnSeries(ctx context.Context, s readJob, m Model, o BatchLearnOptions, due dueDate) (entry SeriesForecast, warnings []string) {
	entry = SeriesForecast{Name: s.name, File: s.file, Column: cmp.Or(s.data.Reading().Column, s.column), Last: lastDate(s.data.Dates)}
	entry.Err = cmp.Or(s.err, due.refuseMistyped(s.data.Dates))
	if entry.Err != nil {
		return entry, nil
	}
	single := c.forSeries(s.name, &o.Storage)
	run, verdict := contained(func() (*Run, error) { return single.learn(ctx, s.data, m, o.LearnOptions) })
	if hasFailed(verdict) {
		entry.Err = withBatchCure(verdict, o.Out)
		return entry, single.warnings
	}
	dates := run.stored.Series.Dates
	entry.Last = lastDate(dates)
	lateness, err := due.judge(dates, s.data.Dates)
	if err != nil {
		entry.Err = err
		return entry, single.warnings
	}
	single.keep(lateness...)
	// The forecast keeps the default seed, whatever the run's, so that it agrees with a plain bayes forecast.
	single.seed = limits.Seed
	ahead, err := contained(func() (*Forecast, error) {
		return single.forecast(ctx, run.stored, o.forecastOptions())
	})
	if err == nil {
		err = ahead.table.CheckLast()
	}
	if err != nil {
		entry.Err = err
		return entry, single.warnings
	}
	entry.Forecast, entry.Err = ahead, verdict
	return entry, single.warnings
}

// withBatchCure keeps the advice for one run from costing all the others.
func withBatchCure(err error, dir string) error {
	if !strings.Contains(err.Error(), "--force") {
		return err
	}
	return fmt.Errorf("%w. In a batch, --force replaces every run: to start only this one again, move %s elsewhere", err, dir)
}

// fillRow fills in a series' row of the table, and tells of its warnings.
func (c *call) fillRow(row *report.SeriesForecast, entry SeriesForecast, warnings []string) {
	row.Column, row.Last = entry.Column, entry.Last
	row.Warnings = append(row.Warnings, warnings...)
	for _, warning := range warnings {
		c.warn(entry.Name + ": " + warning)
	}
	switch {
	case errors.Is(entry.Err, ErrStale):
		row.Fail(report.SeriesStale, entry.Err)
		c.warn(entry.Name + ": " + entry.Err.Error())
	case hasFailed(entry.Err):
		row.Fail(report.SeriesFailed, entry.Err)
		c.warn(entry.Name + " failed: " + entry.Err.Error())
	case entry.Err != nil:
		row.Succeed(report.SeriesNotConverged, entry.Forecast.table)
	default:
		row.Succeed(report.SeriesConverged, entry.Forecast.table)
	}
}
