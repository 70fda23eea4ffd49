package cli

import (
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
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
			if sharePosterior(runs) {
				methods, err := a.compareMethods(ctx, runs)
				if err != nil {
					return err
				}
				return a.print(methods)
			}
			models, err := report.NewModels(runs)
			if err != nil {
				return badInput(err)
			}
			return a.print(models)
		}),
	}
}

func sharePosterior(runs []*runstore.Run) bool {
	return !slices.ContainsFunc(runs, func(r *runstore.Run) bool { return runs[0].Differs(r.Manifest) != "" })
}

// compareMethods measures from the first batch run.
func (a *app) compareMethods(ctx context.Context, runs []*runstore.Run) (none report.Methods, _ error) {
	runs = slices.Clone(runs)
	if i := slices.IndexFunc(runs, func(r *runstore.Run) bool { return r.Command == runstore.Sample }); i >= 0 {
		runs[0], runs[i] = runs[i], runs[0]
	} else {
		a.note("None of these is a batch posterior, so distances are from the first. Add a run of bayes sample to measure from that.")
	}
	lastDays := make([]sampler.Day, len(runs))
	for i, run := range runs {
		if run.Command == runstore.Learn {
			lastDays[i] = run.Days[len(run.Days)-1]
			continue
		}
		for _, s := range run.Summaries() {
			lastDays[i].Parameters = append(lastDays[i].Parameters, posterior.Marginal{Mean: s.Mean, SD: s.SD})
		}
		p, err := run.Posterior(stateDraws, dnfcore.Settings{Threads: a.threads})
		if err != nil {
			return none, err
		}
		states, err := a.accountable(p).Filter(ctx, len(p.Returns)-1)
		if err != nil {
			return none, err
		}
		lastDays[i].Volatility, lastDays[i].JumpProbability = states[0].Volatility, states[0].JumpProbability
	}
	return report.NewMethods(runs, lastDays), nil
}
