package jumpvol

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// finish checks a finished run, writes its report if it is stored, and gives the verdict on it.
// A run that could not be stored is still returned, with that error.
func (c *call) finish(ctx context.Context, stored *runstore.Run, s Storage, storeErr error) (*Run, error) {
	run, err := c.newRun(ctx, stored)
	if err != nil {
		return nil, err
	}
	if s.Finished != nil {
		s.Finished(run)
	}
	if storeErr != nil {
		return run, storeErr
	}
	if s.Out != "" && !s.NoReport {
		// The report keeps the default seed, whatever the run's, so that it agrees with a plain forecast.
		files, err := c.apart().writeReport(ctx, []*runstore.Run{stored}, ReportOptions{}, limits.Seed)
		if err != nil {
			c.warn(fmt.Sprintf("the run is stored, but not its report, which bayes report makes: %v", err))
			run = c.wrap(stored)
		} else {
			c.note(files.Title())
		}
	}
	return run, cmp.Or(ctx.Err(), run.verdict())
}

// newRun checks a finished run, and keeps its warnings. Every Run is made by it.
func (c *call) newRun(ctx context.Context, stored *runstore.Run) (*Run, error) {
	if stored.Command == runstore.Learn {
		// Without its checkpoint, a run is judged by the few draws that are stored with each day.
		stored.NoLastDay = restoreLastDay(stored)
	}
	if err := stored.Examine(ctx, c.Threads); err != nil {
		return nil, err
	}
	c.keep(report.Warnings(stored)...)
	return c.wrap(stored), nil
}

// wrap gives a checked run the call's warnings so far.
func (c *call) wrap(stored *runstore.Run) *Run {
	summary := sync.OnceValue(func() report.Section { return report.Summary(stored) })
	return &Run{stored: stored, output: c.lazyTableOutput(summary)}
}

// verdict is nil only for a run that has converged.
func (r *Run) verdict() error {
	checks := report.ComputationChecks(r.stored)
	if checks.Passed() {
		return nil
	}
	return fmt.Errorf("%w, by the checks of %s: %s", ErrNotConverged, strings.Join(checks.Unpassed(), ", "), strings.Join(checks.Warnings(), "; "))
}
