package cli

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/internal/runstore"
)

var someRuns = takes(1, math.MaxInt, "one or more RUNs (folders that --out wrote)")

func (a *app) summaryCommand() *cobra.Command {
	return &cobra.Command{
		Use: "summary RUN…", Short: "Print a run's posterior table, merging chains that were run apart", Args: someRuns,
		RunE: a.action(func(_ context.Context, dirs []string) error {
			runs, err := openRuns(dirs)
			if err != nil {
				return err
			}
			if len(runs) == 1 && runs[0].Command == runstore.Learn {
				return a.printLearning(runs[0])
			}
			merged, dropped, err := runstore.Merge(runs)
			if err != nil {
				return badInput(err)
			}
			if dropped > 0 {
				a.note(fmt.Sprintf("The chains differ in length and were cut to the shortest, which leaves out %d draws.", dropped))
			}
			return a.printPosterior(merged)
		}),
	}
}

func openRuns(dirs []string) ([]*runstore.Run, error) {
	runs := make([]*runstore.Run, len(dirs))
	for i, dir := range dirs {
		var err error
		if runs[i], err = runstore.Open(dir); err != nil {
			return nil, badInput(err)
		}
	}
	return runs, nil
}
