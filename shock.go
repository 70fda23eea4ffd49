package jumpvol

import (
	"context"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// shocked returns the posterior that the run's own method would have reached,
// had the given return followed a day. Reweighting the stored draws would be
// quicker, but none of them may explain a crash.
func (c *call) shocked(ctx context.Context, run *runstore.Run, day int, shock float64, sets int) (p forecast.Posterior, err error) {
	again, err := withShock(run, day, shock)
	if err != nil {
		return p, badInput(err)
	}
	grid := dnfcore.Settings{Threads: c.Threads}
	defer c.endProgress()
	if run.Command == runstore.Sample {
		draw, err := c.newSampler(again)
		if err != nil {
			return p, err
		}
		draws, outcome, err := draw(ctx, sampler.Control{Progress: c.progress})
		if err != nil {
			return p, err
		}
		again.SetDraws(draws)
		again.Outcome = outcome
		c.warnOfShock(shock, report.ComputationChecks(again))
		return again.Posterior(sets, grid)
	}
	learner, err := c.newLearner(again)
	if err == nil && day == len(run.Days)-1 {
		var state []byte
		if state, err = run.Checkpoint(); state != nil {
			err = learner.UnmarshalBinary(state)
		}
		if err == nil && learner.Days() > len(run.Days) {
			err = fmt.Errorf("%s has learnt more days since it was opened: open it again", run.Dir)
		}
	}
	var last sampler.Day
	for err == nil && learner.Days() < len(again.Series.Returns) {
		last, err = learner.Step(ctx, again.Series.Returns)
		c.progress(sampler.Progress{Stage: "learning the shock", Done: learner.Days(), Total: len(again.Series.Returns)})
	}
	if err != nil {
		return p, err
	}
	c.warnOfShock(shock, report.CheckDays(run, []sampler.Day{last}, func(int) string { return "that day" }))
	return again.PosteriorFrom(runstore.DrawsOf(last.Draws), day+1, sets, grid)
}

func (c *call) warnOfShock(shock float64, checks report.Checks) {
	for _, warning := range checks.Warnings() {
		c.keep(fmt.Sprintf("after the shock %+g, %s", shock, warning))
	}
}

// withShock returns the run on its series through a day, and then the shock. On the
// shock's day the observed columns are missing, and the given ones are the series' own.
func withShock(run *runstore.Run, day int, shock float64) (*runstore.Run, error) {
	again, m := *run, run.Prior.Model()
	again.Series = series.Series{Returns: append(slices.Clone(run.Series.Returns[:day+1]), shock)}
	var later []series.Column
	for k, column := range m.Columns() {
		values := run.Series.Columns[k].Values
		again.Series.Columns = append(again.Series.Columns, series.Column{Name: column.Name, Values: values[:day+1]})
		if !column.Observed {
			ahead, _ := series.Series{Columns: knownAhead(run)}.Column(column.Name)
			later = append(later, series.Column{Name: column.Name, Values: slices.Concat(values[day+1:], ahead)})
		}
	}
	return withFuture(&again, later, 1)
}
