package cli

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
func (a *app) shocked(ctx context.Context, run *runstore.Run, day int, shock float64, sets int) (p forecast.Posterior, err error) {
	again := *run
	again.Series = series.Series{Returns: append(slices.Clone(run.Series.Returns[:day+1]), shock)}
	progress, grid := a.newProgress(), dnfcore.Settings{Threads: a.threads}
	defer progress.finish()
	if run.Command == runstore.Sample {
		draw, err := a.newSampler(&again)
		if err != nil {
			return p, err
		}
		draws, outcome, err := draw(ctx, sampler.Control{Progress: progress.update})
		if err != nil {
			return p, err
		}
		again.SetDraws(draws)
		again.Outcome = outcome
		a.warnOfShock(shock, report.ComputationChecks(&again))
		return again.Posterior(sets, grid)
	}
	learner, err := a.newLearner(&again)
	if err == nil && day == len(run.Days)-1 {
		var state []byte
		if state, err = run.Checkpoint(); state != nil {
			err = learner.UnmarshalBinary(state)
		}
	}
	var last sampler.Day
	for err == nil && learner.Days() < len(again.Series.Returns) {
		last, err = learner.Step(ctx, again.Series.Returns)
		progress.update(sampler.Progress{Stage: "learning the shock", Done: learner.Days(), Total: len(again.Series.Returns)})
	}
	if err != nil {
		return p, err
	}
	a.warnOfShock(shock, report.CheckDays(run, []sampler.Day{last}, func(int) string { return "that day" }))
	return again.PosteriorFrom(runstore.DrawsOf(last.Draws), day+1, sets, grid)
}

func (a *app) warnOfShock(shock float64, checks report.Checks) {
	for _, warning := range checks.Warnings() {
		a.warnings.add(fmt.Sprintf("after the shock %+g, %s", shock, warning))
	}
}
