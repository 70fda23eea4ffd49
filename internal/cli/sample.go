package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/sampler"
)

func (a *app) sampleCommand() *cobra.Command {
	var f runFlags
	var o jumpvol.SampleOptions
	command := &cobra.Command{
		Use: "sample DATA --model M", Short: "Sample the posterior of a model's parameters", Args: oneData,
		Example: "  bayes sample builtin:djia --model svyj --from 1985 --to 1989 --out run",
	}
	f.registerSampling(command, &o)
	command.Flags().IntVar(&o.Chain, "chain", 0, "run only this one of the chains, for bayes summary to merge; needs --draws")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		data, m, err := a.problem(arguments[0], f)
		if err != nil {
			return err
		}
		o.Options = a.options()
		return a.showRun(&o.Storage, func() (*jumpvol.Run, error) { return jumpvol.Sample(ctx, data, m, o) })
	})
	return command
}

func (f *runFlags) registerSampling(command *cobra.Command, o *jumpvol.SampleOptions) {
	f.data.register(command)
	f.prior.register(command)
	filterFlags(command, &o.Filter)
	storageFlags(command, &o.Storage)
	flags := command.Flags()
	choiceFlag(command, &o.Sampler, "sampler", "mh", "the sampler", "mh", "pmmh", "gibbs")
	flags.IntVar(&o.Chains, "chains", sampler.DefaultChains, "number of chains")
	flags.IntVar(&o.Draws, "draws", 0, "draws per chain (default: until --ess and an R-hat of 1.01 are reached)")
	flags.IntVar(&o.MaxDraws, "max-draws", sampler.DefaultMaxDraws, "budget of draws per chain, when --draws is not given")
	flags.IntVar(&o.Warmup, "warmup", 0, "warm-up steps per chain (default: automatic)")
	flags.Float64Var(&o.ESS, "ess", sampler.Goal{}.OrDefault().ESS, "bulk effective sample size to reach for every parameter")
	notZeroCount(command, "chains", limits.MaxChains)
	notZeroCount(command, "max-draws", limits.MaxKeptDraws)
	notZeroCount(command, "ess", limits.MaxKeptDraws)
}
