package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// checkedDraws is how many draws are evaluated again on a finer grid.
const checkedDraws = 16

type sampleFlags struct {
	data     dataFlags
	prior    priorFlags
	filter   filterFlags
	output   outputFlags
	settings runstore.Settings
}

func (a *app) sampleCommand() *cobra.Command {
	var f sampleFlags
	command := &cobra.Command{
		Use: "sample DATA --model M", Short: "Sample the posterior of a model's parameters", Args: oneData,
		Example: "  bayes sample builtin:djia --model svyj --from 1985 --to 1989 --out crash",
	}
	f.register(command)
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		run, err := a.sample(ctx, arguments[0], f)
		if run == nil {
			return err
		}
		// Even if it could not be stored, the result is printed.
		return errors.Join(a.printPosterior(run), err)
	})
	return command
}

func (f *sampleFlags) register(command *cobra.Command) {
	f.data.register(command)
	f.prior.register(command)
	f.filter.register(command)
	f.output.register(command)
	flags, s := command.Flags(), &f.settings
	choiceFlag(command, &s.Method, "sampler", "mh", "the sampler", "mh")
	flags.IntVar(&s.Chains, "chains", mh.DefaultChains, "number of chains")
	flags.IntVar(&s.Draws, "draws", 0, "draws per chain (default: until --ess and an R-hat of 1.01 are reached)")
	flags.IntVar(&s.MaxDraws, "max-draws", mh.DefaultMaxDraws, "budget of draws per chain, when --draws is not given")
	flags.IntVar(&s.Warmup, "warmup", 0, "warm-up proposals per chain (default: as many as pay for themselves)")
	flags.Float64Var(&s.ESS, "ess", sampler.Goal{}.OrDefault().ESS, "bulk effective sample size to reach for every parameter")
}

func checkSampleSettings(s runstore.Settings) error {
	const maxChains, maxKept = 1024, 10_000_000
	switch longest := max(s.Draws, s.MaxDraws, s.Warmup); {
	case s.Chains < 1 || s.Chains > maxChains:
		return fmt.Errorf("--chains is %d: choose between 1 and %d", s.Chains, maxChains)
	case s.Draws < 0 || s.Warmup < 0 || s.MaxDraws < 1:
		return errors.New("--draws, --max-draws and --warmup must be positive: leave them out for the automatic choice")
	case max(s.Draws, s.Warmup) > maxKept/s.Chains || s.MaxDraws > maxKept:
		return fmt.Errorf("%d chains of %d draws are too many: the limit is %d in all", s.Chains, longest, maxKept)
	case !(s.ESS >= 1 && s.ESS <= maxKept):
		return fmt.Errorf("--ess is %g: choose between 1 and %d", s.ESS, maxKept)
	}
	return nil
}

// sample returns the finished run. It may come with an error, if storing it failed.
func (a *app) sample(ctx context.Context, name string, f sampleFlags) (*runstore.Run, error) {
	if err := checkSampleSettings(f.settings); err != nil {
		return nil, badInput(err)
	}
	f.settings.Accuracy = f.filter.accuracy
	run, err := a.newRun("sample", name, f.data, f.prior, f.settings)
	if err != nil {
		return nil, err
	}
	m, returns := run.Prior.Model(), run.Series.Returns
	target := sampler.Target{Prior: run.Prior, Guess: m.Guess(returns)}
	if target.Likelihood, err = a.likelihood(m, returns, f.filter, sampling); err != nil {
		return nil, err
	}
	finerLikelihood, err := a.likelihood(m, returns, f.filter, finer)
	if err != nil {
		return nil, err
	}

	s, progress, started := run.Settings, a.newProgress(), cputime.Used()
	defer progress.finish()
	control := sampler.Control{Progress: progress.update}
	store, err := f.output.open(run, &control)
	if err != nil {
		return nil, err
	}
	result, err := mh.Sampler{
		Seed: run.Seed, Chains: s.Chains, Draws: s.Draws, MaxDraws: s.MaxDraws, Warmup: s.Warmup,
		Goal: sampler.Goal{ESS: s.ESS}, Control: control,
	}.Sample(ctx, target)
	if errors.Is(err, mh.ErrNoDensity) || errors.Is(err, sampler.ErrCheckpoint) {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	discrepancy, err := target.Compare(ctx, finerLikelihood, result.Draws, checkedDraws)
	if err != nil {
		return nil, err
	}
	run.Draws, run.Outcome = result.Draws, outcomeOf(result)
	run.Outcome.GridError, run.Outcome.CPUSeconds = (*runstore.GridError)(&discrepancy), (cputime.Used() - started).Seconds()
	if store != nil {
		err = store.Finish(run.Draws, *run.Outcome)
	}
	return run, err
}

// newRun reads what every inference starts from: a prior and enough data.
func (a *app) newRun(command, name string, data dataFlags, priorFlags priorFlags, settings runstore.Settings) (*runstore.Run, error) {
	prior, err := a.prior(priorFlags)
	if err != nil {
		return nil, err
	}
	s, reading, err := a.read(name, data)
	if err != nil {
		return nil, err
	}
	if err := s.CheckEstimable(); err != nil {
		return nil, badInput(err)
	}
	return &runstore.Run{Prior: prior, Series: s, Manifest: runstore.Manifest{
		Command: command, Problem: runstore.ProblemOf(prior), Data: runstore.DataOf(s, reading),
		Seed: a.seed, Settings: settings, Versions: versions(),
	}}, nil
}

func outcomeOf(result sampler.Result) *runstore.Outcome {
	o := &runstore.Outcome{
		Chains: []int{}, LogEvidence: jsonfloat.Missing(), LogEvidenceError: jsonfloat.Missing(),
		Evaluations: result.Evaluations, Proposals: result.Proposals, Unresolved: result.Unresolved, UnresolvedShare: result.UnresolvedShare,
	}
	for i := range result.Draws.Chains {
		o.Chains = append(o.Chains, i+1)
	}
	if e := result.Evidence; e != nil {
		o.LogEvidence, o.LogEvidenceError = jsonfloat.Value(e.Log), jsonfloat.Value(e.Error)
	}
	return o
}

func (a *app) printPosterior(run *runstore.Run) error {
	summary := report.NewPosterior(run)
	err := a.print(summary)
	a.warn(summary.Warnings...)
	return err
}
