package cli

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
)

func (a *app) forecastCommand() *cobra.Command {
	var f sourceFlags
	o := jumpvol.ForecastOptions{Levels: limits.RiskLevels()}
	command := &cobra.Command{
		Use: "forecast RUN | DATA --model M --params …", Short: "Forecast volatility and returns, with value at risk and expected shortfall",
		Args: oneSource, Example: "  bayes forecast crash --days 10\n  bayes forecast crash --on 1987-10-16",
	}
	flags := command.Flags()
	f.register(command, limits.ForecastDraws)
	flags.StringVar(&o.On, "on", "", "a `date` of a learn RUN: forecast with what was known at its close")
	flags.IntVar(&o.Days, "days", limits.ForecastDays, "periods of the data to look ahead: weeks for weekly data, and so on")
	flags.IntVar(&o.Simulations, "simulations", 0, "paths to simulate (default: enough for three digits, up to about two million)")
	sideFlag(command, flags, &o.Side)
	numbersFlag(flags, &o.Levels, "levels", "confidence levels of the value at risk")
	flags.StringVar(&o.FutureFile, "future", "", "`file` with the regressors' columns on the days to come; for a RUN, --with does the same")
	notZeroCount(command, "days", limits.MaxForecastDays)
	notZeroCount(command, "simulations", limits.MaxForecastPaths)
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if f.isRun(arguments[0]) && o.FutureFile == "" {
			o.FutureFile = f.data.reading.With
			f.data.reading.With = ""
		}
		source, err := a.openSource(ctx, arguments[0], f)
		if err != nil {
			return err
		}
		o.Options = a.options()
		o.Draws = ifGiven(command, "draws", f.draws)
		o.Accuracy = f.accuracy
		result, err := source.Forecast(ctx, o)
		return show(a, result, err)
	})
	return command
}

func sideFlag(command *cobra.Command, flags *pflag.FlagSet, side *forecast.Side) {
	choiceFlagIn(command, flags, (*string)(side), "side", string(forecast.Long), "the position whose VaR and ES are meant", string(forecast.Long), string(forecast.Short))
}
