package cli

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

func (a *app) compareCommand() *cobra.Command {
	var day string
	command := &cobra.Command{
		Use: "compare RUN RUN…", Short: "Compare models by their evidence, or learners with the batch posterior",
		Example: "  bayes compare crash quick --on 1987-10-19",
		Args:    takes(2, math.MaxInt, "two or more RUNs (folders that --out wrote)"),
		RunE: a.action(func(ctx context.Context, dirs []string) error {
			runs, err := a.openRuns(ctx, dirs...)
			if err != nil {
				return err
			}
			comparison, err := jumpvol.CompareOn(ctx, runs, day, a.options())
			return show(a, comparison, err)
		}),
	}
	command.Flags().StringVar(&day, "on", "", "compare what the runs knew at the close of this day (default: the last)")
	return command
}
