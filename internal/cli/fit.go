package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

func (a *app) fitCommand() *cobra.Command {
	var f runFlags
	var o jumpvol.FitOptions
	command := &cobra.Command{
		Use: "fit DATA --model M", Short: "Find maximum-likelihood estimates and their standard errors", Args: oneData,
		Example: "  bayes fit builtin:djia --model sv --from 1990 --to 2012",
	}
	f.data.register(command)
	f.prior.registerFix(command)
	filterFlags(command, &o.Filter)
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		data, m, err := a.problem(arguments[0], f)
		if err != nil {
			return err
		}
		o.Options = a.options()
		maximum, err := jumpvol.Fit(ctx, data, m, o)
		return show(a, maximum, err)
	})
	return command
}
