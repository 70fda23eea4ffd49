package jumpvol

import (
	"context"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/series"
)

// A shock on a day of a learn run is learnt by twice as many particles as the day has draws, or more for a large model.
const shockParticles, shockParticlesPerParameter = 2 * sampler.DrawsPerDay, 25

// shocked returns the posterior had the given return followed a day. Reweighting
// the stored draws would be quicker, but none of them may explain a crash.
func (c *call) shocked(ctx context.Context, run *runstore.Run, day int, shock float64, count int) (forecast.Posterior, error) {
	longer, err := withShock(run, day, shock)
	if err != nil {
		return forecast.Posterior{}, badInput(err)
	}
	defer c.endProgress()
	var draws posterior.Draws
	if run.Command == runstore.Sample {
		draws, err = c.sampleShock(ctx, longer, shock)
	} else {
		draws, err = c.learnShock(ctx, run, longer, day)
	}
	if err != nil {
		return forecast.Posterior{}, err
	}
	return c.posteriorFrom(longer, draws, day+1, count, 0)
}

// sampleShock samples the shocked run from the start, with the settings that it has.
func (c *call) sampleShock(ctx context.Context, shocked *runstore.Run, shock float64) (posterior.Draws, error) {
	draw, err := c.newSampler(shocked)
	if err != nil {
		return posterior.Draws{}, err
	}
	draws, outcome, err := draw(ctx, sampler.Control{Progress: c.progress})
	if err != nil {
		return posterior.Draws{}, err
	}
	shocked.SetDraws(draws)
	shocked.Outcome = outcome
	c.warnOfShock(shock, report.ComputationChecks(shocked))
	return draws, nil
}

// learnShock restarts a learner from the run's draws on a day, and takes in the last return of the shocked run.
func (c *call) learnShock(ctx context.Context, run, shocked *runstore.Run, day int) (posterior.Draws, error) {
	draws, err := run.ParametersOn(day)
	if err != nil {
		return posterior.Draws{}, err
	}
	settings := ibis.Settings{
		Seed: c.seed, Particles: max(shockParticles, shockParticlesPerParameter*run.Prior.Dim()),
		Grid: dnfcore.Settings{Accuracy: run.Settings.Accuracy, Threads: c.Threads},
	}
	returns := shocked.Series.Returns
	c.note(fmt.Sprintf("learning the shock %+g after %s", returns[day+1], run.Series.Label(day)))
	learner, err := ibis.Restart(ctx, shocked.Prior, settings, returns[:day+1], draws.Chains[0].Values)
	if err != nil {
		return posterior.Draws{}, err
	}
	last, err := learner.Step(ctx, returns)
	if err != nil {
		return posterior.Draws{}, err
	}
	asLearnt := *run
	asLearnt.Settings.Method = "ibis"
	c.warnOfShock(returns[day+1], report.CheckDays(&asLearnt, []sampler.Day{last}, func(int) string { return "that day" }))
	return runstore.DrawsOf(last.Draws), nil
}

func (c *call) warnOfShock(shock float64, checks report.Checks) {
	for _, warning := range checks.Warnings() {
		c.keep(fmt.Sprintf("after the shock %+g, %s", shock, warning))
	}
}

// withShock returns the run on its series through a day, and then the shock. On the
// shock's day the observed columns are missing, and the given ones are the series' own.
func withShock(run *runstore.Run, day int, shock float64) (*runstore.Run, error) {
	again := *run
	again.Series = series.Series{Returns: append(slices.Clone(run.Series.Returns[:day+1]), shock)}
	var later []series.Column
	for k, column := range run.Prior.Model().Columns() {
		values := run.Series.Columns[k].Values
		again.Series.Columns = append(again.Series.Columns, series.Column{Name: column.Name, Values: values[:day+1]})
		if !column.Observed {
			ahead, _ := series.Series{Columns: knownAhead(run)}.Column(column.Name)
			later = append(later, series.Column{Name: column.Name, Values: slices.Concat(values[day+1:], ahead)})
		}
	}
	return withFuture(&again, later, 1)
}
