package cli

import (
	"context"
	"fmt"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/sampler"
)

var someRuns = takes(1, math.MaxInt, "one or more RUNs (folders that --out wrote)")

func (a *app) summaryCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{Use: "summary RUN…", Short: "Print a run's posterior table, merging chains that were run apart", Args: someRuns}
	command.Flags().StringVar(&output.dir, "out", "", "folder to store the merged run in, for runs made with --chain")
	command.Flags().BoolVar(&output.force, "force", false, "replace the run in --out")
	command.RunE = a.action(func(ctx context.Context, dirs []string) error {
		merged, runs, err := a.openMerged(ctx, dirs)
		if err != nil {
			return err
		}
		if output.dir != "" {
			if err := a.storeMerged(merged, runs, output); err != nil {
				return err
			}
			defer a.reportOn(ctx, merged, output)
		}
		return a.print(report.Summary(merged))
	})
	return command
}

// storeMerged takes only all the chains of one command, so that the result is the run that its manifest describes.
func (a *app) storeMerged(merged *runstore.Run, parts []*runstore.Run, output outputFlags) error {
	if merged.Command == runstore.Learn {
		return badInput(fmt.Errorf("%s is a learn run, which cannot be merged: leave --out out", merged.Dir))
	}
	target, _ := os.Stat(output.dir) // A folder that is not there is none of the parts.
	for i, part := range parts {
		wanted := merged.Settings
		if wanted.Chain = i + 1; part.Settings != wanted || part.Seed != merged.Seed || len(parts) != wanted.Chains {
			return badInput(fmt.Errorf("--out needs chains 1 to %d of one command, each made with --chain: add the missing ones, or leave --out out", merged.Settings.Chains))
		}
		if info, err := os.Stat(part.Dir); err == nil && os.SameFile(info, target) {
			return badInput(fmt.Errorf("--out would replace %s, which is being merged: choose another folder", part.Dir))
		}
	}
	store, err := a.openOutput(&output, merged, new(sampler.Control))
	if err != nil {
		return err
	}
	defer output.close()
	return store.Finish(merged.Draws, *merged.Outcome)
}
