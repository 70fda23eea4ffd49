package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/series"
)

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

// hasFailed reports whether a series' error leaves it without a result.
func hasFailed(err error) bool { return err != nil && !errors.Is(err, ErrNotConverged) }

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
