package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
)

func (a *app) learnCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use: "learn DATA --model M", Short: "Track the posterior day by day, from the data up to each day", Args: oneData,
		Example: "  bayes learn builtin:djia --model logsvj --from 1984 --to 1988 --fix sigma_v=0.1 --out crash",
	}
	f.data.register(command)
	f.prior.register(command)
	f.output.register(command)
	flags, s := command.Flags(), &f.settings
	choiceFlag(command, &s.Method, "method", "ibis", "the learner", "ibis", "storvik", "practical")
	accuracyFlag(command, &s.Accuracy)
	flags.IntVar(&s.Particles, "particles", 0, fmt.Sprintf("particles (default %d for ibis, %d for storvik)", ibis.DefaultParticles, storvik.DefaultParticles))
	flags.IntVarP(&s.Particles, "paths", "G", 0, fmt.Sprintf("practical: independent paths (default %d)", practical.DefaultPaths))
	flags.IntVarP(&s.Iterations, "iterations", "I", 0, fmt.Sprintf("practical: Gibbs steps a day (default %d)", practical.DefaultIterations))
	flags.IntVarP(&s.Lag, "lag", "k", 0, fmt.Sprintf("practical: days open to revision (default %d)", practical.DefaultLag))
	flags.BoolVar(&s.NoRefresh, "no-refresh", false, "practical: never revise days beyond the lag, as in the paper")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		run, err := a.learn(ctx, arguments[0], f)
		if run == nil {
			return err
		}
		if err = errors.Join(a.print(report.NewLearning(run)), err); err == nil {
			a.reportOn(ctx, run, f.output)
		}
		return cmp.Or(err, ctx.Err())
	})
	return command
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

func (a *app) newLearner(run *runstore.Run) (drawingLearner, error) {
	s := run.Settings
	if !model.IsDiscreteTime(run.Prior.Model().Example()) {
		return nil, fmt.Errorf("no learner covers the continuous-time model %s: use bayes sample, or a discrete-time model such as svyj", run.Model)
	}
	if s.Method != "ibis" {
		if err := a.onCPUOnly("--method " + s.Method); err != nil {
			return nil, err
		}
	}
	switch s.Method {
	case "storvik":
		return storvik.New(run.Prior, storvik.Settings{Seed: run.Seed, Particles: s.Particles, Threads: a.threads})
	case "practical":
		return practical.New(run.Prior, practical.Settings{
			Seed: run.Seed, Paths: s.Particles, Iterations: s.Iterations, Lag: s.Lag, NoRefresh: s.NoRefresh, Threads: a.threads,
		})
	}
	likelihood, err := a.likelihood(run.Prior.Model(), run.Series.Returns, runstore.Settings{Filter: "dnf", Accuracy: s.Accuracy}, searching)
	if err != nil {
		return nil, err
	}
	device, _ := likelihood.(ibis.Device)
	return ibis.New(run.Prior, ibis.Settings{
		Seed: run.Seed, Particles: s.Particles, Grid: dnfcore.Settings{Accuracy: s.Accuracy, Threads: a.threads}, Device: device,
	})
}

// learn returns the finished run. It may come with an error, if storing it failed.
func (a *app) learn(ctx context.Context, name string, f runFlags) (*runstore.Run, error) {
	if err := completeLearnSettings(&f.settings); err != nil {
		return nil, badInput(err)
	}
	run, err := a.newRun(runstore.Learn, name, f.data, f.prior, f.settings)
	if err != nil {
		return nil, err
	}
	started := cputime.Used()
	learner, err := a.newLearner(run)
	if err != nil {
		return nil, badInput(err)
	}
	var control sampler.Control
	store, err := a.openOutput(&f.output, run, &control)
	if err != nil {
		return nil, err
	}
	defer f.output.close()
	if control.Resume != nil {
		if err := learner.UnmarshalBinary(control.Resume); err != nil {
			return nil, badInput(err)
		}
		a.note(fmt.Sprintf("Resuming after %d days: %d are new.", learner.Days(), len(run.Series.Returns)-learner.Days()))
	}
	if store != nil {
		if err := store.Rewind(run, learner.Days()); err != nil {
			return nil, badInput(err)
		}
	}
	if err := a.track(ctx, learner, run, store); err != nil {
		return nil, err
	}
	crossCheck, err := a.crossCheck(ctx, run)
	if err != nil {
		return nil, err
	}
	run.Outcome = &runstore.Outcome{Chains: []int{}, CPUSeconds: cpuSeconds(run, started), CrossCheck: crossCheck}
	run.Outcome.LogEvidence, run.Outcome.LogEvidenceError = learntEvidence(run.Settings.Method, run.Days)
	if store != nil {
		err = store.FinishLearning(run)
	}
	return run, cmp.Or(err, a.adopt(ctx, run))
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
func (a *app) track(ctx context.Context, learner drawingLearner, run *runstore.Run, store *runstore.Store) error {
	progress, returns, saved := a.newProgress(), run.Series.Returns, time.Now()
	defer progress.finish()
	for learner.Days() < len(returns) {
		day, err := learner.Step(ctx, returns)
		if errors.Is(err, sampler.ErrCollapsed) {
			return badInput(fmt.Errorf("on %s: %w", run.Series.Label(len(run.Days)), err))
		} else if err != nil {
			return err
		}
		if store != nil {
			store.AddDay(day)
			if time.Since(saved) >= sampler.CheckpointInterval || learner.Days() == len(returns) {
				state, err := learner.MarshalBinary()
				if err == nil {
					err = store.SaveCheckpoint(state)
				}
				if saved = time.Now(); err != nil {
					return err
				}
			}
		}
		day.Draws = nil
		run.Days = append(run.Days, day)
		progress.update(sampler.Progress{Stage: "learning", Done: learner.Days(), Total: len(returns)})
	}
	run.LastDay = learner.Draws()
	return nil
}
