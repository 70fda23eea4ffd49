package jumpvol

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/jumpvol/jumpvol/internal/report"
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
	if o.Out != "" {
		if err := summaryTable.Check(filepath.Join(o.Out, tableName("summary", o.Shard, o.Shards))); err != nil {
			return nil, badInput(err)
		}
	}
	table := report.NewBatch(prior, terms)
	result := &Posteriors{}
	var errs []error
	for i := o.Shard - 1; i < len(jobs); i += o.Shards {
		j := jobs[i]
		c.note(fmt.Sprintf("Series %d of %d: %s", i+1, len(jobs), j.name))
		run, err := contained(func() (*Run, error) { return c.sampleJob(ctx, j, m, o) })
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
		result.Series = append(result.Series, entry)
		errs = append(errs, err)
	}
	result.output = c.tableOutput(table)
	return result, cmp.Or(c.storeBatch(table, errs, o), batchVerdict(errs))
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
