package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) reportCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "report RUN… | FOLDER", Short: "Write report.html, one file that needs no network", Args: someRuns,
		Example: "  bayes report crash --dates 1987-10-09,1987-10-19 --charts png",
	}
	var scenarios scenarioFlags
	o, flags := jumpvol.ReportOptions{}, command.Flags()
	flags.StringVar(&o.Out, "out", "", "folder to write to (default: the first RUN)")
	choiceFlag(command, &o.Charts, "charts", "", "also write each chart to the folder charts, as", "svg", "png")
	sideFlag(command, flags, &o.Side)
	scenarios.register(command, "the last; with no what-if or book, also before and on the largest move", limits.ReportSmileDraws)
	command.RunE = a.action(func(ctx context.Context, dirs []string) (err error) {
		if o.Smile, err = a.smileOptions(&scenarios); err != nil {
			return err
		}
		o.Options = a.options()
		if isDesk(dirs) {
			files, err := jumpvol.ReportDesk(ctx, dirs[0], o)
			return show(a, files, err)
		}
		runs, err := a.openRuns(ctx, dirs...)
		if err != nil {
			return err
		}
		files, err := jumpvol.Report(ctx, runs, o)
		if err != nil {
			return err
		}
		if err := scenarios.saveIfAsked(o.Smile); err != nil {
			return err
		}
		return show(a, files, nil)
	})
	return command
}
