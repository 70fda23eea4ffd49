package jumpvol

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
)

// A drawingLearner gives its whole posterior, of which a stored day keeps only a few draws.
type drawingLearner interface {
	sampler.Learner
	Draws() [][]float64
	Cases() []sampler.Case
}

// completeLearnSettings checks the settings and fills in the method's defaults,
// so that a stored run does not depend on a later release's.
func completeLearnSettings(s *runstore.Settings) error {
	const maxIterations, maxLag = 10_000, 100_000
	usual, most := ibis.DefaultParticles, 50_000
	switch s.Method {
	case "storvik":
		usual, most = storvik.DefaultParticles, 5_000_000
	case "practical":
		usual = practical.DefaultPaths
		s.Iterations, s.Lag = cmp.Or(s.Iterations, practical.DefaultIterations), cmp.Or(s.Lag, practical.DefaultLag)
	}
	s.Particles = cmp.Or(s.Particles, usual)
	switch {
	case s.Method != "practical" && (s.Iterations != 0 || s.Lag != 0 || s.NoRefresh):
		return errors.New("--iterations, --lag and --no-refresh belong to --method practical: add that, or leave them out")
	case s.Particles < 1 || s.Particles > most:
		return fmt.Errorf("--particles or --paths is %d: %s takes a positive number up to %d", s.Particles, s.Method, most)
	case s.Iterations > maxIterations || s.Lag > maxLag:
		return fmt.Errorf("--iterations can be at most %d, and --lag at most %d", maxIterations, maxLag)
	}
	return dnfcore.Settings{Accuracy: s.Accuracy}.Check()
}

func (c *call) newLearner(run *runstore.Run) (drawingLearner, error) {
	s := run.Settings
	if !model.IsDiscreteTime(run.Prior.Model().Example()) {
		return nil, fmt.Errorf("no learner covers the continuous-time model %s: use bayes sample, or a discrete-time model such as svyj", run.Model)
	}
	if s.Method != "ibis" {
		if err := c.onCPUOnly("--method " + s.Method); err != nil {
			return nil, err
		}
		return learnerOf(run, c.Threads, nil)
	}
	likelihood, err := c.likelihood(run.Prior.Model(), run.Series.Returns, runstore.Settings{Filter: "dnf", Accuracy: s.Accuracy}, searching)
	if err != nil {
		return nil, err
	}
	device, _ := likelihood.(ibis.Device) // It is nil on the CPU.
	return learnerOf(run, c.Threads, device)
}

// learnerOf builds the learner that a run's settings describe. Only ibis uses the device, which may be nil.
func learnerOf(run *runstore.Run, threads int, device ibis.Device) (drawingLearner, error) {
	s := run.Settings
	switch s.Method {
	case "storvik":
		return storvik.New(run.Prior, storvik.Settings{Seed: run.Seed, Particles: s.Particles, Threads: threads})
	case "practical":
		return practical.New(run.Prior, practical.Settings{
			Seed: run.Seed, Paths: s.Particles, Iterations: s.Iterations, Lag: s.Lag, NoRefresh: s.NoRefresh, Threads: threads,
		})
	default:
		return ibis.New(run.Prior, ibis.Settings{
			Seed: run.Seed, Particles: s.Particles, Grid: dnfcore.Settings{Accuracy: s.Accuracy, Threads: threads}, Device: device,
		})
	}
}

// restoreLastDay reads the whole posterior of a learn run's last day from its checkpoint.
func restoreLastDay(run *runstore.Run) error {
	if run.LastDay != nil {
		return nil
	}
	state, err := run.Checkpoint()
	if err != nil {
		return err
	}
	if state == nil {
		return errors.New("the run has no checkpoint")
	}
	learner, err := learnerOf(run, 0, nil)
	if err != nil {
		return err
	}
	if err := learner.UnmarshalBinary(state); err != nil {
		return err
	}
	if learner.Days() != len(run.Series.Returns) {
		return fmt.Errorf("the checkpoint is of return %d of %d", learner.Days(), len(run.Series.Returns))
	}
	run.LastDay, run.NextCases = learner.Draws(), learner.Cases()
	return nil
}
