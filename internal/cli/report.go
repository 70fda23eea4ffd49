package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) reportCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "report RUN…", Short: "Write report.html, one file that needs no network", Args: someRuns,
		Example: "  bayes report crash --dates 1987-10-09,1987-10-19 --charts png",
	}
	o, flags := jumpvol.ReportOptions{Days: []float64{limits.SmileDays}}, command.Flags()
	flags.StringVar(&o.Out, "out", "", "folder to write to (default: the first RUN)")
	choiceFlag(command, &o.Charts, "charts", "", "also write each chart to the folder charts, as", "svg", "png")
	flags.StringSliceVar(&o.Dates, "dates", nil, "days of a learn run's smiles (default: before and on the largest move, and the last)")
	numbersFlag(flags, &o.Days, "days", "the smiles' calendar days to maturity")
	flags.Float64Var(&o.TotalVolatility, "total-vol", 0, "logsvj: total annual volatility of the smiles")
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		runs, err := a.openRuns(ctx, dirs...)
		if err != nil {
			return err
		}
		o.Options = a.options()
		files, err := jumpvol.Report(ctx, runs, o)
		return show(a, files, err)
	})
	return command
}
