package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

// LearnOptions tune [Learn]. See docs/learning.md.
type LearnOptions struct {
	Options
	Storage
	// Method is "ibis" (the default), "storvik" or "practical".
	Method string
	// Accuracy is that of the grid. Zero means 1.
	Accuracy float64
	// Particles counts the particles, or the paths of the practical filter.
	Particles int
	// Iterations, Lag and NoRefresh belong to the practical filter.
	Iterations, Lag int
	NoRefresh       bool
	// Rewind is Resume for data whose past may have been corrected: the run goes back to before the first changed day.
	Rewind bool
}

// Learn tracks the posterior day by day, from the data up to each day, and checks it
// against a batch sampler. With Resume it learns only the days that are new.
//
// The run may come with an error, as from [Sample].
func Learn(ctx context.Context, data Data, m Model, o LearnOptions) (*Run, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	return c.learn(ctx, data, m, o)
}

func (c *call) learn(ctx context.Context, data Data, m Model, o LearnOptions) (*Run, error) {
	defer c.releaseDevices()
	o.Resume = o.Resume || o.Rewind
	settings := runstore.Settings{
		Method: cmp.Or(o.Method, "ibis"), Accuracy: cmp.Or(o.Accuracy, 1),
		Particles: o.Particles, Iterations: o.Iterations, Lag: o.Lag, NoRefresh: o.NoRefresh,
	}
	if err := cmp.Or(checkWord("--method", o.Method, "ibis", "storvik", "practical"), completeLearnSettings(&settings)); err != nil {
		return nil, badInput(err)
	}
	run, err := c.newEstimation(data, m, bayesian, settings)
	if err != nil {
		return nil, err
	}
	run.Command = runstore.Learn
	started := cputime.Used()
	learner, err := c.newLearner(run)
	if err != nil {
		return nil, badInput(err)
	}
	f, err := c.openFolder(o.Storage, run, resumeOrReplaceIt)
	if err != nil {
		return nil, err
	}
	defer f.close()
	if err := c.resumeLearner(learner, run, f); err != nil {
		return nil, badInput(err)
	}
	if err := c.track(ctx, learner, run, f.store); err != nil {
		return nil, err
	}
	crossCheck, err := c.crossCheck(ctx, run)
	if err != nil {
		return nil, err
	}
	run.Outcome = &runstore.Outcome{Chains: []int{}, CPUSeconds: cpuSeconds(run, started), CrossCheck: crossCheck}
	run.Outcome.LogEvidence, run.Outcome.LogEvidenceError = learntEvidence(run.Settings.Method, run.Days)
	if f.store != nil {
		err = f.store.FinishLearning(run)
	}
	return c.deliver(ctx, run, o.Storage, err)
}

// resumeLearner takes the learner and the run to the folder's checkpoint, if it has one.
func (c *call) resumeLearner(learner sampler.Learner, run *runstore.Run, f folder) error {
	if f.store == nil {
		return nil
	}
	if f.checkpoint != nil {
		if err := learner.UnmarshalBinary(f.checkpoint); err != nil {
			return err
		}
		c.note(fmt.Sprintf("Resuming after %d days: %d are new.", learner.Days(), len(run.Series.Returns)-learner.Days()))
	}
	return f.store.Rewind(run, learner.Days())
}

// learntEvidence sums the days' log predictive densities.
func learntEvidence(method string, days []sampler.Day) (logEvidence, logError jsonfloat.Value) {
	var sum, variance float64
	for _, day := range days {
		sum, variance = sum+day.LogPredictive, variance+day.EvidenceVariance
	}
	switch method {
	case "ibis":
		return jsonfloat.Value(sum), jsonfloat.Value(math.Sqrt(variance))
	case "practical": // Its paths carry no weights, so their sum estimates nothing.
		return jsonfloat.Missing(), jsonfloat.Missing()
	default:
		return jsonfloat.Value(sum), jsonfloat.Missing()
	}
}

// track takes the learner through the rest of the run's days.
func (c *call) track(ctx context.Context, learner drawingLearner, run *runstore.Run, store *runstore.Store) error {
	// A checkpoint of many particles is slow, so the next waits workPerCheckpoint times as long, up to longestWait.
	const workPerCheckpoint, longestWait = 50, time.Minute
	returns, due := run.Series.Returns, time.Now().Add(sampler.CheckpointInterval)
	defer c.endProgress()
	for learner.Days() < len(returns) {
		day, oneDay, err := learnDay(ctx, learner, run)
		if errors.Is(err, sampler.ErrCollapsed) {
			return badInput(fmt.Errorf("on %s: %w", run.Series.Label(len(run.Days)), err))
		} else if err != nil {
			return err
		}
		if store != nil {
			store.AddDay(day, oneDay)
			if now := time.Now(); now.After(due) || learner.Days() == len(returns) {
				state, err := learner.MarshalBinary()
				if err == nil {
					err = store.SaveCheckpoint(state)
				}
				if err != nil {
					return err
				}
				due = time.Now().Add(min(max(workPerCheckpoint*time.Since(now), sampler.CheckpointInterval), longestWait))
			}
		}
		run.AddDay(day, oneDay)
		c.progress(sampler.Progress{Stage: "learning", Done: learner.Days(), Total: len(returns)})
	}
	run.LastDay, run.NextCases = learner.Draws(), learner.Cases()
	return nil
}
