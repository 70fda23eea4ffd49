package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) filterCommand() *cobra.Command {
	var f sourceFlags
	var o jumpvol.StatesOptions
	command := &cobra.Command{
		Use: "filter RUN | DATA --model M --params …", Short: "Print each day's volatility, jumps and transform, as CSV", Args: oneSource,
		Example: "  bayes filter crash --smooth > states.csv",
	}
	f.register(command, limits.StateDraws)
	command.Flags().BoolVar(&o.Smooth, "smooth", false, "describe each day given the whole series, not only the days up to it")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		source, err := a.openSource(ctx, arguments[0], f)
		if err != nil {
			return err
		}
		o.Options = a.options()
		o.Draws = ifGiven(command, "draws", f.draws)
		o.Accuracy = f.accuracy
		states, err := source.States(ctx, o)
		if err := show(a, states, err); err != nil || a.json {
			return err
		}
		for _, test := range states.Tests {
			a.note(fmt.Sprintf("Transforms: %s: statistic %.3g, p = %.3g", test.Name, test.Statistic, test.PValue))
		}
		return nil
	})
	return command
}
