package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) simulateCommand() *cobra.Command {
	var flags modelFlags
	var params []string
	var o jumpvol.SimulateOptions
	command := &cobra.Command{
		Use: "simulate --model M --params …", Short: "Simulate a series and its true states, as CSV",
		Example: "  bayes simulate --model sv --params mu=0.05,kappa=5,theta=0.03,sigma=0.5,rho=-0.7 --days 2520 > sv.csv",
		Args:    takes(0, 0, "no arguments"),
	}
	flags.register(command)
	paramsFlag(command, &params)
	command.Flags().IntVar(&o.Days, "days", limits.SimulatedDays, "number of returns")
	command.Flags().StringVar(&o.With, "with", "", "`file` with the regressors' columns, a row a day")
	notZeroCount(command, "days", limits.MaxSimulatedDays)
	command.RunE = a.action(func(context.Context, []string) error {
		m, err := flags.known("--params", params)
		if err != nil {
			return err
		}
		o.Options = a.options()
		simulation, err := jumpvol.Simulate(m, o)
		return show(a, simulation, err)
	})
	return command
}
