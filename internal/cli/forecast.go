package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// predictiveDraws is how many posterior draws forecasts and smiles are averaged over.
const predictiveDraws = 200

type forecastFlags struct {
	days, paths int
	levels      []float64
}

func usualForecast() forecastFlags { return forecastFlags{21, 200_000, []float64{0.95, 0.99}} }

func (a *app) forecastCommand() *cobra.Command {
	const maxDays, maxPaths = 2520, 10_000_000
	var source sourceFlags
	command := &cobra.Command{
		Use: "forecast RUN | DATA --model M --params …", Short: "Forecast volatility and returns, with value at risk and expected shortfall",
		Args: oneSource, Example: "  bayes forecast crash --days 10",
	}
	source.register(command, predictiveDraws)
	f, flags := usualForecast(), command.Flags()
	flags.IntVar(&f.days, "days", f.days, "periods of the data to look ahead")
	flags.IntVar(&f.paths, "simulations", f.paths, "paths to simulate")
	numbersFlag(flags, &f.levels, "levels", "confidence levels of the value at risk")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if f.days < 1 || f.days > maxDays || f.paths < 1 || f.paths > maxPaths {
			return badInput(fmt.Errorf("--days must lie between 1 and %d, and --simulations between 1 and %d: they are %d and %d", maxDays, maxPaths, f.days, f.paths))
		}
		if err := forecast.CheckLevels(f.levels, f.paths); err != nil {
			return badInput(fmt.Errorf("--levels: %w", err))
		}
		run, p, err := a.openPosterior(arguments[0], source)
		if err != nil {
			return err
		}
		result, err := a.forecast(ctx, run, p, f)
		if err != nil {
			return err
		}
		a.warnOf(run)
		a.warn(result.Warnings...)
		return a.print(result)
	})
	return command
}

func (a *app) forecast(ctx context.Context, run *runstore.Run, p forecast.Posterior, f forecastFlags) (report.Forecast, error) {
	perSet := (f.paths + len(p.Sets) - 1) / len(p.Sets)
	cases, err := a.accountable(p).Cases(ctx, a.seed, perSet)
	if err != nil {
		return report.Forecast{}, err
	}
	horizons, err := forecast.Predict(ctx, cases, f.days, f.levels, a.seed, a.threads)
	if err != nil {
		return report.Forecast{}, err
	}
	return report.NewForecast(run, horizons, perSet*len(cases)), nil
}
