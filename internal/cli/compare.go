package cli

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

func (a *app) compareCommand() *cobra.Command {
	return &cobra.Command{
		Use: "compare RUN RUN…", Short: "Compare models by their evidence, or learners with the batch posterior",
		Args: takes(2, math.MaxInt, "two or more RUNs (folders that --out wrote)"),
		RunE: a.action(func(ctx context.Context, dirs []string) error {
			runs, err := a.openRuns(ctx, dirs...)
			if err != nil {
				return err
			}
			comparison, err := jumpvol.Compare(ctx, runs, a.options())
			return show(a, comparison, err)
		}),
	}
}
