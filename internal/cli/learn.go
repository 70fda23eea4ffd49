package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
)

func (a *app) learnCommand() *cobra.Command {
	var f runFlags
	var o jumpvol.LearnOptions
	command := &cobra.Command{
		Use: "learn DATA --model M", Short: "Track the posterior day by day, from the data up to each day", Args: oneData,
		Example: "  bayes learn builtin:djia --model logsvj --from 1984 --to 1988 --fix sigma_v=0.1 --out crash",
	}
	f.data.register(command)
	f.prior.register(command)
	storageFlags(command, &o.Storage)
	flags := command.Flags()
	choiceFlag(command, &o.Method, "method", "ibis", "the learner", "ibis", "storvik", "practical")
	accuracyFlag(command, &o.Accuracy)
	flags.IntVar(&o.Particles, "particles", 0, fmt.Sprintf("particles (default %d for ibis, %d for storvik)", ibis.DefaultParticles, storvik.DefaultParticles))
	flags.IntVarP(&o.Particles, "paths", "G", 0, fmt.Sprintf("practical: independent paths (default %d)", practical.DefaultPaths))
	flags.IntVarP(&o.Iterations, "iterations", "I", 0, fmt.Sprintf("practical: Gibbs steps a day (default %d)", practical.DefaultIterations))
	flags.IntVarP(&o.Lag, "lag", "k", 0, fmt.Sprintf("practical: days open to revision (default %d)", practical.DefaultLag))
	flags.BoolVar(&o.NoRefresh, "no-refresh", false, "practical: never revise days beyond the lag, as in the paper")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		data, m, err := a.problem(arguments[0], f)
		if err != nil {
			return err
		}
		o.Options = a.options()
		return a.showRun(&o.Storage, func() (*jumpvol.Run, error) { return jumpvol.Learn(ctx, data, m, o) })
	})
	return command
}
