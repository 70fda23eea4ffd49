package jumpvol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/series"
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
// against a batch sampler. With Resume it learns only the days that are new, and
// takes from the stored run whatever the model and the options leave at zero. The data
// may then lack the run's oldest days; [ReadFor] reads them as the run's were read.
//
// The run may come with an error, as from [Sample].
func Learn(ctx context.Context, data Data, m Model, o LearnOptions) (*Run, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	return contained(func() (*Run, error) { return c.learn(ctx, data, m, o) })
}

func (c *call) learn(ctx context.Context, data Data, m Model, o LearnOptions) (*Run, error) {
	defer c.releaseDevices()
	started := cputime.Used()
	l, lock, err := c.openLearning(data, m, o)
	defer lock.Release()
	if err != nil {
		return nil, err
	}
	run := l.run
	err = parallel.Contain(func() error { return c.learnRest(ctx, &l, started) })
	// After an interrupt or a full disk the same command goes on. Any other failure would come again, so the run goes back to its last whole state.
	if err != nil && l.undo != nil && ctx.Err() == nil && !errors.Is(err, ownfile.ErrWrite) {
		return nil, errors.Join(fmt.Errorf("%w. The run is left as it was", err), l.undo.Restore())
	}
	if err != nil {
		return nil, err
	}
	if l.store != nil {
		err = l.store.FinishLearning(ctx, run, c.Threads)
	}
	return c.finish(ctx, run, o.Storage, err)
}

// learnRest takes the learner through the days that it has not seen, checks it, and gives the run its outcome.
func (c *call) learnRest(ctx context.Context, l *learning, started time.Duration) error {
	if err := l.trimFolder(); err != nil {
		return err
	}
	if err := c.track(ctx, *l); err != nil {
		return err
	}
	run, outcome := l.run, &runstore.Outcome{Chains: []int{}}
	if particles, ok := l.learner.(*ibis.Learner); ok {
		u := particles.Unresolved()
		outcome.Proposals, outcome.Unresolved, outcome.UnresolvedShare = u.Proposals, u.Count, u.Share()
	}
	l.learner = nil // The check needs its memory.
	var err error
	if outcome.CrossCheck, err = c.crossCheck(ctx, run); err != nil {
		return err
	}
	outcome.CPUSeconds = cpuSeconds(run, started)
	outcome.LogEvidence, outcome.LogEvidenceError = learntEvidence(run.Settings.Method, run.Days)
	run.Outcome = outcome
	return nil
}

// A learning is a run with its learner.
type learning struct {
	run     *runstore.Run
	learner drawingLearner
	// store is nil for a run that is not stored.
	store *runstore.Store
	// rounding is that of the prices behind the returns, for the next resumption.
	rounding []float64
	// undo is nil unless a finished run is being updated.
	undo *runstore.Undo
}

// openLearning starts a run, or resumes the stored one. Even with an error, it may return a lock to release.
func (c *call) openLearning(data Data, m Model, o LearnOptions) (learning, *runstore.Lock, error) {
	switch {
	case o.Rewind && o.Force:
		return learning{}, nil, badInput(errors.New("--force starts a run again and --rewind corrects it: keep one"))
	case o.Rewind && o.Out == "":
		return learning{}, nil, badInput(errors.New("--rewind needs the run's folder: add --out RUN"))
	}
	if err := o.check(); err != nil {
		return learning{}, nil, err
	}
	if (o.Resume || o.Rewind) && runstore.HoldsRun(o.Out) {
		lock, err := lockFolder(o.Out)
		if err != nil {
			return learning{}, nil, err
		}
		stored, err := peekLearnt(o.Out, m)
		if err != nil {
			return learning{}, lock, err
		}
		if stored != nil {
			l, err := c.resumeLearning(stored, data, m, o)
			return l, lock, err
		}
		lock.Release()
	}
	l, err := c.newLearning(data, m, o)
	if err != nil {
		return l, nil, err
	}
	o.Resume = false
	f, err := c.openFolder(o.Storage, l.run, resumeOrReplaceIt)
	l.store, l.rounding = f.store, series.Outside(data.rounding(), data.halts())
	return l, f.lock, err
}

// newLearning makes a run, and a learner that has seen none of its days.
func (c *call) newLearning(data Data, m Model, o LearnOptions) (learning, error) {
	settings, err := o.settings()
	if err != nil {
		return learning{}, err
	}
	run, err := c.newEstimation(data, m, bayesian, settings)
	if err != nil {
		return learning{}, err
	}
	run.Command, run.Data.KeepZeros = runstore.Learn, data.KeepZeros
	if data.isFromFile() {
		run.Data.Reading = runstore.ReadingOf(data.options)
	}
	learner, err := c.newLearner(run)
	return learning{run: run, learner: learner}, badInput(err)
}

// settings checks the options of the learner, and fills in their defaults.
func (o LearnOptions) settings() (runstore.Settings, error) {
	settings := runstore.Settings{
		Method: cmp.Or(o.Method, "ibis"), Accuracy: cmp.Or(o.Accuracy, 1),
		Particles: o.Particles, Iterations: o.Iterations, Lag: o.Lag, NoRefresh: o.NoRefresh,
	}
	err := cmp.Or(checkWord("--method", o.Method, "ibis", "storvik", "practical"), completeLearnSettings(&settings))
	return settings, badInput(err)
}

// trimFolder gives the run the days that its learner has seen, and drops what was stored beyond them.
func (l learning) trimFolder() error {
	if l.store == nil {
		return nil
	}
	if err := l.store.SaveRounding(l.rounding); err != nil {
		return err
	}
	if err := l.store.Rewind(l.run, l.learner.Days()); err != nil {
		return badInput(err)
	}
	return l.store.PruneOlder(l.learner.Days(), len(l.run.Series.Returns))
}

// learntEvidence leaves out what the method does not estimate.
func learntEvidence(method string, days []sampler.Day) (logEvidence, logError jsonfloat.Value) {
	logEvidence, logError = runstore.SumEvidence(days)
	switch method {
	case "ibis":
		return logEvidence, logError
	case "practical": // Its paths carry no weights, so their sum estimates nothing.
		return jsonfloat.Missing(), jsonfloat.Missing()
	default:
		return logEvidence, jsonfloat.Missing()
	}
}
