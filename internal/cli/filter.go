package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/report"
)

// stateDraws is how many posterior draws the states are averaged over.
const stateDraws = 32

func (a *app) filterCommand() *cobra.Command {
	var source sourceFlags
	var smooth bool
	command := &cobra.Command{
		Use: "filter RUN | DATA --model M --params …", Short: "Print each day's volatility, jumps and transform, as CSV", Args: oneSource,
		Example: "  bayes filter crash --smooth > states.csv",
	}
	source.register(command, stateDraws)
	command.Flags().BoolVar(&smooth, "smooth", false, "describe each day given the whole series, not only the days up to it")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		run, p, err := a.openPosterior(ctx, arguments[0], source)
		if err != nil {
			return err
		}
		var days []forecast.Day
		if smooth {
			days, err = a.accountable(p).Smooth(ctx)
		} else {
			days, err = a.accountable(p).Filter(ctx, 0)
		}
		if errors.Is(err, forecast.ErrNoSmoother) {
			err = badInput(err)
		}
		if err != nil {
			return err
		}
		table := daily.Table{Dates: run.Series.Dates, Names: []string{
			"log_return", "volatility_mean", "volatility_sd", "volatility_q025", "volatility_q50", "volatility_q975",
			"intensity", "jump_probability", "jumps", "return_jump", "variance_jump", "pit", "normal_score",
		}}
		transforms := make([]float64, len(days))
		for t, d := range days {
			v := d.Volatility
			transforms[t], table.Rows = d.Transform, append(table.Rows, []float64{
				run.Series.Returns[t], v.Mean, v.SD, v.Q025, v.Median, v.Q975,
				d.Intensity, d.JumpProbability, d.Jumps, d.ReturnJump, d.VarianceJump, d.Transform, forecast.Score(d.Transform),
			})
		}
		tests := forecast.Calibration(transforms)
		for _, check := range report.CheckTests(tests) {
			// A run has brought its own verdict on these tests.
			if run.Outcome == nil || check.Status == report.NotMade {
				a.warnings.add(report.Checks{check}.Warnings()...)
			}
		}
		return a.printStates(table, report.TestsOf(tests))
	})
	return command
}

func (a *app) printStates(table daily.Table, tests []report.Test) error {
	if a.json {
		return printJSON(a, struct {
			daily.Columns
			Tests []report.Test `json:"tests"`
		}{table.Columns(), tests})
	}
	err := table.WriteCSV(a.stdout)
	for _, test := range tests {
		a.note(fmt.Sprintf("Transforms: %s: statistic %.3g, p = %.3g", test.Name, test.Statistic, test.PValue))
	}
	return err
}
