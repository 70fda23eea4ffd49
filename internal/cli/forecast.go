package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// predictiveDraws is how many posterior draws smiles are averaged over.
const predictiveDraws = 200

// forecastDraws is the most that a forecast takes unasked, which is all that most
// runs have. The tail rests on a few draws, so a subset would move it.
const forecastDraws = 20_000

// defaultSeed is that of --seed. The report that a run writes unasked keeps it,
// whatever the run's own, so that it agrees with a plain bayes forecast.
const defaultSeed = 1

type forecastFlags struct {
	days, paths, sets int
	levels            []float64
	accuracy          float64
	seed              uint64
}

// usualForecast holds the defaults of the command, which are also the report's.
func usualForecast() forecastFlags {
	return forecastFlags{days: 21, paths: 200_000, sets: forecastDraws, levels: []float64{0.95, 0.99}, seed: defaultSeed}
}

func (a *app) forecastCommand() *cobra.Command {
	const maxDays, maxPaths = 2520, 10_000_000
	var source sourceFlags
	command := &cobra.Command{
		Use: "forecast RUN | DATA --model M --params …", Short: "Forecast volatility and returns, with value at risk and expected shortfall",
		Args: oneSource, Example: "  bayes forecast crash --days 10",
	}
	f, flags := usualForecast(), command.Flags()
	source.register(command, f.sets)
	flags.IntVar(&f.days, "days", f.days, "periods of the data to look ahead: weeks for weekly data, and so on")
	flags.IntVar(&f.paths, "simulations", f.paths, "paths to simulate")
	numbersFlag(flags, &f.levels, "levels", "confidence levels of the value at risk")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if f.days < 1 || f.days > maxDays || f.paths < 1 || f.paths > maxPaths {
			return badInput(fmt.Errorf("--days must lie between 1 and %d, and --simulations between 1 and %d: they are %d and %d", maxDays, maxPaths, f.days, f.paths))
		}
		if err := forecast.CheckLevels(f.levels, f.paths); err != nil {
			return badInput(fmt.Errorf("--levels: %w", err))
		}
		run, err := a.openSource(ctx, arguments[0], source)
		if err != nil {
			return err
		}
		f.sets, f.accuracy, f.seed = source.sets, source.accuracy, a.seed
		result, err := a.forecast(ctx, run, f)
		if err != nil {
			return err
		}
		a.warnings.add(result.Warnings...)
		return a.print(result)
	})
	return command
}

// forecast makes the figures of both the command and the report.
func (a *app) forecast(ctx context.Context, run *runstore.Run, f forecastFlags) (report.Forecast, error) {
	var warnings []string
	grid := dnfcore.Settings{Accuracy: f.accuracy, Threads: a.threads}
	p, err := run.Posterior(f.sets, grid)
	if err != nil {
		return report.Forecast{}, badInput(err)
	}
	if run.Command == runstore.Learn && f.sets > len(p.Sets) {
		if draws, err := lastDraws(run); err != nil {
			warnings = append(warnings, fmt.Sprintf("the forecast rests on the %d draws stored with the last return, and not on all the particles: %v", len(p.Sets), err))
		} else {
			p.Sets = run.Prior.Sets(draws.Spaced(f.sets))
		}
	}
	p.LeftOut = func(err error) { warnings = append(warnings, "some draws are left out of the forecast; "+err.Error()) }
	predicted, err := p.Forecast(ctx, forecast.Request{Periods: f.days, Paths: f.paths, Levels: f.levels, Seed: f.seed})
	if err != nil {
		return report.Forecast{}, err
	}
	result := report.NewForecast(run, predicted, f.paths)
	result.Warnings = append(result.Warnings, warnings...)
	return result, nil
}
