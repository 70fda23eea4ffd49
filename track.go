package jumpvol

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// track takes the learner through the rest of the run's days.
func (c *call) track(ctx context.Context, l learning) error {
	defer c.endProgress()
	total := len(l.run.Series.Returns)
	due := time.Now().Add(sampler.CheckpointInterval)
	for l.learner.Days() < total {
		day, oneDay, err := c.learnDay(ctx, l.learner, l.run)
		if errors.Is(err, sampler.ErrCollapsed) {
			return badInput(fmt.Errorf("on %s: %w", l.run.Series.Label(len(l.run.Days)), err))
		}
		if err != nil {
			return err
		}
		if l.store != nil {
			l.store.AddDay(day, oneDay)
			if err := l.saveOlder(); err != nil {
				return err
			}
			if time.Now().After(due) || l.learner.Days() == total {
				if due, err = l.saveCheckpoint(); err != nil {
					return err
				}
			}
		}
		l.run.AddDay(day, oneDay)
		c.progress(sampler.Progress{Stage: "learning", Done: l.learner.Days(), Total: total})
	}
	l.run.LastDay, l.run.NextCases = l.learner.Draws(), l.learner.Cases()
	return nil
}

// learnDay takes in the learner's next return, and gives the forecast that it had made of it.
func (c *call) learnDay(ctx context.Context, learner drawingLearner, run *runstore.Run) (sampler.Day, forecast.OneDay, error) {
	cases, today := learner.Cases(), learner.Days()
	var day sampler.Day
	var next forecast.NextDay
	var stepErr, forecastErr error
	tasks := []func(){
		func() { day, stepErr = learner.Step(ctx, run.Series.Returns) },
		func() { next, forecastErr = forecast.NextDayOf(run.Prior.Model(), cases, run.Series.Returns[:today]) },
	}
	parallel.Briefly(c.Threads, len(tasks), func(i int) { tasks[i]() })
	// A very vague prior may have no law at first. That day then has no forecast, and learning goes on.
	if stepErr != nil || errors.Is(forecastErr, forecast.ErrNoLaw) {
		return day, forecast.OneDay{}, stepErr
	}
	if forecastErr != nil {
		return day, forecast.OneDay{}, fmt.Errorf("forecasting %s: %w", run.Series.Label(today), forecastErr)
	}
	scored := next.Score(run.Series.Returns[today], day)
	day.Transform = scored.Transform // One law gives all of a day's figures.
	return day, scored, nil
}

// saveCheckpoint stores the learner's state, and says when the next is due.
func (l learning) saveCheckpoint() (due time.Time, _ error) {
	// A checkpoint of many particles is slow, so the next waits workPerCheckpoint times as long, up to longestWait.
	const workPerCheckpoint, longestWait = 50, time.Minute
	started := time.Now()
	state, err := l.learner.MarshalBinary()
	if err != nil {
		return due, err
	}
	if err := l.store.SaveCheckpoint(state); err != nil {
		return due, err
	}
	wait := max(workPerCheckpoint*time.Since(started), sampler.CheckpointInterval)
	return time.Now().Add(min(wait, longestWait)), nil
}

// saveOlder keeps the learner's state if a correction may want to go back to it.
func (l learning) saveOlder() error {
	days := l.learner.Days()
	if !runstore.KeepsOlder(days, len(l.run.Series.Returns)) {
		return nil
	}
	state, err := l.learner.MarshalBinary()
	if err != nil {
		return err
	}
	return l.store.SaveOlder(l.run, days, state)
}
