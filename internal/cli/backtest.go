package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

func (a *app) backtestCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "backtest RUN…", Short: "Score the one-day forecasts of learn runs against EWMA, GARCH and GJR-t", Args: someRuns,
		Example: "  bayes backtest run --from 2010 --out backtest.html",
	}
	var o jumpvol.BacktestOptions
	flags := command.Flags()
	flags.StringVar(&o.From, "from", "", "first day to score: 1987, 1987-10 or 1987-10-19 (default: after 500 returns, or half of fewer than 1000)")
	flags.StringVar(&o.To, "to", "", "last day to score, inclusive (default: the last that every RUN has)")
	flags.StringVar(&o.Out, "out", "", "HTML `file` to write the tables and charts to")
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		runs, err := a.openRuns(ctx, dirs...)
		if err != nil {
			return err
		}
		o.Options = a.options()
		result, err := jumpvol.Backtest(ctx, runs, o)
		return show(a, result, err)
	})
	return command
}
