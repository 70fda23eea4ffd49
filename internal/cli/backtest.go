package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) backtestCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "backtest RUN… | FOLDER", Short: "Test the VaR and ES of learn runs, and score them against EWMA, GARCH and GJR-t", Args: someRuns,
		Example: "  bayes backtest run --from 2010 --out backtest.html\n  bayes backtest desk --days 10 --side short",
	}
	var o jumpvol.BacktestOptions
	flags := command.Flags()
	flags.StringVar(&o.From, "from", "", "first day to score: 1987, 1987-10 or 1987-10-19 (default: after 500 returns, or half of fewer than 1000)")
	flags.StringVar(&o.To, "to", "", "last day to score, inclusive (default: the last that every RUN has)")
	flags.StringVar(&o.Out, "out", "", "HTML `file` to write the tables and charts to")
	flags.IntVar(&o.Days, "days", 1, "periods of the data that each forecast covers, without overlap")
	notZeroCount(command, "days", limits.MaxForecastDays)
	sideFlag(command, flags, &o.Side)
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		o.Options = a.options()
		if isDesk(dirs) {
			result, err := jumpvol.BacktestDesk(ctx, dirs[0], o)
			return show(a, result, err)
		}
		runs, err := a.openRuns(ctx, dirs...)
		if err != nil {
			return err
		}
		result, err := jumpvol.Backtest(ctx, runs, o)
		return show(a, result, err)
	})
	return command
}

func isDesk(dirs []string) bool { return len(dirs) == 1 && jumpvol.IsDesk(dirs[0]) }
