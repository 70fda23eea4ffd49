package cli

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
)

var someRuns = takes(1, math.MaxInt, "one or more RUNs (folders that --out wrote)")

func (a *app) summaryCommand() *cobra.Command {
	var storage jumpvol.Storage
	command := &cobra.Command{Use: "summary RUN…", Short: "Print a run's posterior table, merging chains that were run apart", Args: someRuns}
	command.Flags().StringVar(&storage.Out, "out", "", "folder to store the merged run in, for runs made with --chain")
	command.Flags().BoolVar(&storage.Force, "force", false, "replace the run in --out")
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		o := jumpvol.OpenOptions{Options: a.options()}
		return a.showRun(&storage, func() (*jumpvol.Run, error) { return jumpvol.Merge(ctx, dirs, o, storage) })
	})
	return command
}
