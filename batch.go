package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// BatchOptions tune [Batch]. Out gets a folder for each series, and summary.csv.
// Runs that are there are resumed, unless Force is set. See docs/batch.md.
type BatchOptions struct {
	SampleOptions
	// Read says how to read the files.
	Read series.Options
	// KeepZeros is [Data.KeepZeros] for every series.
	KeepZeros bool
	// Shard, counted from 1, is the part of Shards to do. Zeros mean the whole.
	Shard, Shards int
}

// Posteriors has one model's posterior on many series.
type Posteriors struct {
	output
	Series []SeriesPosterior
}

// A SeriesPosterior is the result for one series of a batch.
type SeriesPosterior struct {
	// Name is that of its folder, from which [Open] gives the whole run.
	Name, File, Column string
	// Summary is nil if the series failed.
	Summary []posterior.Summary
	// Err says why it failed, or wraps [ErrNotConverged].
	Err error
}

// Batch is [Sample] for many files, for the files in a folder, and for every column of a wide
// file. A series that fails does not stop the others. The result then comes with an
// error, as it does if any series has not converged.
func Batch(ctx context.Context, files []string, m Model, o BatchOptions) (*Posteriors, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	o.Shard, o.Shards = cmp.Or(o.Shard, 1), cmp.Or(o.Shards, 1)
	if m, o.Read, err = batchReading(m, o.Read); err != nil {
		return nil, err
	}
	prior, err := c.checkBatch(files, m, o)
	if err != nil {
		return nil, err
	}
	terms, err := m.Terms.stored()
	if err != nil {
		return nil, err
	}
	jobs := c.listJobs(files, o.Read, o.Out)
	if err := refuseOtherCommand(jobs, o.Storage, wasLearnt); err != nil {
		return nil, err
	}
	table, result := report.NewBatch(prior, terms), &Posteriors{}
	var errs []error
	for i := o.Shard - 1; i < len(jobs); i += o.Shards {
		j := jobs[i]
		c.note(fmt.Sprintf("Series %d of %d: %s", i+1, len(jobs), j.name))
		run, err := c.sampleJob(ctx, j, m, o)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		entry := SeriesPosterior{Name: j.name, File: j.file, Column: j.column, Err: err}
		if hasFailed(err) {
			c.warn(j.name + " failed: " + err.Error())
			table.Add(j.name, j.file, j.column, nil, err)
		} else {
			entry.Column, entry.Summary = run.stored.Data.Column, run.Summary()
			table.Add(j.name, j.file, j.column, run.stored, nil)
		}
		result.Series, errs = append(result.Series, entry), append(errs, err)
	}
	result.output = c.tableOutput(table)
	return result, cmp.Or(c.storeBatch(table, errs, o), batchVerdict(errs))
}

// hasFailed reports whether a series' error leaves it without a result.
func hasFailed(err error) bool { return err != nil && !errors.Is(err, ErrNotConverged) }

// wasLearnt names the difference between a batch that samples and a stored run that was learnt.
func wasLearnt(stored runstore.Manifest) string {
	if stored.Command == runstore.Learn {
		return "command (they were made with --learn)"
	}
	return ""
}

// batchReading makes the model and the reader agree on the frequency and the columns.
func batchReading(m Model, read series.Options) (Model, series.Options, error) {
	m.PeriodsPerYear = cmp.Or(m.PeriodsPerYear, read.PeriodsPerYear)
	read.PeriodsPerYear = m.PeriodsPerYear
	read, err := m.ReadOptions(read)
	return m, read, err
}

func checkFilesAndShard(files []string, shard, shards int) error {
	switch {
	case len(files) == 0:
		return badInput(errors.New("a batch takes one or more files, but was given none"))
	case slices.Contains(files, "-"):
		return badInput(errors.New("batch reads its files more than once, so not from standard input: save it to a file"))
	case shard < 1 || shard > shards:
		return badInput(fmt.Errorf("--shard is %d of %d: choose one from 1 to the number of shards", shard, shards))
	}
	return nil
}

// checkBatch refuses at once what would fail every series.
func (c *call) checkBatch(files []string, m Model, o BatchOptions) (*priors.Prior, error) {
	if err := checkFilesAndShard(files, o.Shard, o.Shards); err != nil {
		return nil, err
	}
	settings, err := o.settings()
	if err = cmp.Or(err, o.check()); err != nil {
		return nil, err
	}
	prior, err := c.prior(m, bayesian)
	if err != nil {
		return nil, err
	}
	return prior, c.chooseSampler(prior.Model(), &settings)
}

func (c *call) sampleJob(ctx context.Context, j job, m Model, o BatchOptions) (*Run, error) {
	data, err := j.read(o.Read, o.KeepZeros)
	if err != nil {
		return nil, err
	}
	single := c.forSeries(j.name, &o.Storage)
	return single.sample(ctx, data, m, o.SampleOptions)
}

// forSeries returns a call that tells of a series' warnings under its name, and
// turns the batch's storage into that of the series' run.
func (c *call) forSeries(name string, o *Storage) *call {
	if o.Out != "" {
		o.Out, o.Resume = filepath.Join(o.Out, name), !o.Force
	}
	single := c.apart()
	single.callbacks = new(sync.Mutex) // Its Warn takes the batch's own lock.
	single.Warn = func(warning string) { c.warn(name + ": " + warning) }
	finished := o.Finished
	o.Finished = func(run *Run) {
		for _, warning := range run.Warnings() {
			single.Warn(warning)
		}
		if finished != nil {
			finished(run)
		}
	}
	return single
}

func (c *call) storeBatch(table *report.Batch, errs []error, o BatchOptions) error {
	if o.Out == "" {
		return nil
	}
	name := tableName("summary", o.Shard, o.Shards)
	// A mistyped option fails every series, and must not cost the results of the last call.
	haveAllFailed := len(errs) > 0 && !slices.ContainsFunc(errs, func(err error) bool { return !hasFailed(err) })
	if _, err := os.Stat(filepath.Join(o.Out, name)); err == nil && haveAllFailed {
		c.note(name + " is left as it was.")
		return nil
	}
	if err := os.MkdirAll(o.Out, 0o777); err != nil {
		return err
	}
	return runstore.WriteFile(filepath.Join(o.Out, name), table.Sheet().WriteCSV)
}

// batchVerdict is nil only if every series has converged. It takes the error of each.
func batchVerdict(errs []error) error {
	var failures, wrongInputs, unconverged int
	for _, err := range errs {
		switch {
		case hasFailed(err):
			failures++
		case err != nil:
			unconverged++
		}
		if errors.Is(err, ErrInput) {
			wrongInputs++
		}
	}
	if failures > 0 {
		err := fmt.Errorf("%d of %d series failed: mend them and repeat the command, which with --out does only what is left", failures, len(errs))
		if wrongInputs == failures {
			return badInput(err)
		}
		return err
	}
	if unconverged > 0 {
		return fmt.Errorf("%d of %d series have %w: see their warnings", unconverged, len(errs), ErrNotConverged)
	}
	return nil
}
