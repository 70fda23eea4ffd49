package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/cputime"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

func (a *app) sampleCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use: "sample DATA --model M", Short: "Sample the posterior of a model's parameters", Args: oneData,
		Example: "  bayes sample builtin:djia --model svyj --from 1985 --to 1989 --out run",
	}
	f.registerSampling(command)
	command.Flags().IntVar(&f.settings.Chain, "chain", 0, "run only this one of the chains, for bayes summary to merge; needs --draws")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		run, err := a.sample(ctx, arguments[0], &f)
		if run == nil {
			return err
		}
		// Even if it could not be stored, the result is printed.
		if err = errors.Join(a.print(report.NewPosterior(run)), err); err == nil && f.settings.Chain == 0 {
			a.reportOn(ctx, run, f.output)
		}
		return cmp.Or(err, ctx.Err())
	})
	return command
}

func (f *runFlags) registerSampling(command *cobra.Command) {
	f.data.register(command)
	f.prior.register(command)
	filterFlags(command, &f.settings)
	f.output.register(command)
	flags, s := command.Flags(), &f.settings
	choiceFlag(command, &s.Method, "sampler", "mh", "the sampler", "mh", "pmmh", "gibbs")
	flags.IntVar(&s.Chains, "chains", sampler.DefaultChains, "number of chains")
	flags.IntVar(&s.Draws, "draws", 0, "draws per chain (default: until --ess and an R-hat of 1.01 are reached)")
	flags.IntVar(&s.MaxDraws, "max-draws", sampler.DefaultMaxDraws, "budget of draws per chain, when --draws is not given")
	flags.IntVar(&s.Warmup, "warmup", 0, "warm-up steps per chain (default: automatic)")
	flags.Float64Var(&s.ESS, "ess", sampler.Goal{}.OrDefault().ESS, "bulk effective sample size to reach for every parameter")
}

func checkSampleSettings(s runstore.Settings) error {
	const maxChains, maxKept = 1024, 10_000_000
	switch longest := max(s.Draws, s.MaxDraws, s.Warmup); {
	case s.Chains < 1 || s.Chains > maxChains:
		return fmt.Errorf("--chains is %d: choose between 1 and %d", s.Chains, maxChains)
	case s.Chain < 0 || s.Chain > s.Chains || s.Chain > 0 && s.Draws == 0:
		return fmt.Errorf("--chain is %d: choose one from 1 to --chains (%d), and give --draws, since it takes all chains to know when to stop", s.Chain, s.Chains)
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
func (a *app) sample(ctx context.Context, name string, f *runFlags) (*runstore.Run, error) {
	if err := checkSampleSettings(f.settings); err != nil {
		return nil, badInput(err)
	}
	run, err := a.newRun(runstore.Sample, name, f.data, f.prior, f.settings)
	if err != nil {
		return nil, err
	}
	draw, err := a.newSampler(run)
	if err != nil {
		return nil, err
	}
	if stored := f.output.finished(run); stored != nil {
		return stored, a.adopt(ctx, stored)
	}
	progress, started := a.newProgress(), cputime.Used()
	defer progress.finish()
	control := sampler.Control{Progress: progress.update}
	store, err := a.openOutput(&f.output, run, &control)
	if err != nil {
		return nil, err
	}
	defer f.output.close()
	draws, outcome, err := draw(ctx, control)
	if errors.Is(err, mh.ErrNoDensity) || errors.Is(err, sampler.ErrCheckpoint) {
		err = badInput(err)
	}
	if err != nil {
		return nil, err
	}
	outcome.CPUSeconds = cpuSeconds(run, started)
	run.SetDraws(draws)
	run.Outcome = outcome
	if store != nil {
		err = store.Finish(run.Draws, *outcome)
	}
	if interrupted := a.adopt(ctx, run); interrupted != nil {
		return nil, interrupted
	}
	return run, err
}
