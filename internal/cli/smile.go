package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/model"
)

func (a *app) smileCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "smile RUN | --model M --params …", Short: "Price option smiles, on dates or under what-ifs",
		Args: takes(0, 1, "one RUN (a folder that --out wrote), or --model and --params"),
		Example: "  bayes smile crash --dates 1987-10-09,1987-10-19 --total-vol 0.17\n" +
			"  bayes smile --model merton --params vol=0.17,omega=1.54,alpha=-0.0435,delta=0.0712",
	}
	var f modelFlags
	var params []string
	o, flags := jumpvol.SmileOptions{Days: []float64{limits.SmileDays}}, command.Flags()
	choiceFlag(command, &f.name, "model", "", "the model", append(model.Names(), "merton")...)
	f.registerPeriods(command)
	f.registerTerms(command)
	paramsFlag(command, &params)
	var quotes quotesFlags
	quotes.register(command)
	flags.StringSliceVar(&o.Dates, "dates", nil, "days of a learn run, each a scenario (default: the last)")
	numbersFlag(flags, &o.Days, "days", "calendar days to maturity")
	numbersFlag(flags, &o.Strikes, "strikes", "strikes, in the spot's unit (default: 80% to 110% of it)")
	flags.Float64Var(&o.Market.Spot, "spot", limits.Spot, "price of the underlying")
	flags.Float64Var(&o.Market.Rate, "rate", 0, "interest rate, as a continuous annual decimal")
	flags.Float64Var(&o.Market.Dividend, "dividend", 0, "dividend yield, as a continuous annual decimal")
	flags.Float64Var(&o.TotalVolatility, "total-vol", 0, "logsvj: total annual volatility to hold (default: that of the run's returns)")
	flags.IntVar(&o.Draws, "draws", limits.SmileDraws, "posterior draws of a RUN to average over")
	numbersFlag(flags, &o.Shocks, "shock", "what if the next log return is this, as a decimal, and is learnt from")
	intensity, size := flags.Float64("intensity-scale", 1, "what if jumps come this many times as often"), flags.Float64("jump-scale", 1, "what if jumps are this many times as large")
	flags.Float64Var(&o.Change.Volatility, "volatility", 0, "what if today's annual diffusive volatility is this decimal")
	flags.Float64Var(&o.Change.JumpPremium, "jump-premium", 0, "risk premium, taken off the mean log size of a jump")
	flags.Float64Var(&o.Change.VariancePremium, "variance-premium", 0, "risk premium, taken off the speed at which variance reverts")
	counts(command, "draws", limits.MaxAveragedDraws)
	notZero(command, "spot", "give a positive price")
	notZero(command, "volatility", "it must be positive, and a decimal, such as 0.17")
	notZero(command, "total-vol", "it must be positive, and a decimal, such as 0.17")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if *intensity != 1 {
			o.Change.IntensityScale = intensity
		}
		if *size != 1 {
			o.Change.SizeScale = size
		}
		o.Options, o.Draws = a.options(), ifGiven(command, "draws", o.Draws)
		o, err := a.withQuotes(command, quotes, o)
		if err != nil {
			return err
		}
		smiles, err := a.smiles(ctx, arguments, f, params, o)
		return show(a, smiles, err)
	})
	return command
}

func (a *app) smiles(ctx context.Context, arguments []string, f modelFlags, params []string, o jumpvol.SmileOptions) (*jumpvol.Smiles, error) {
	if len(arguments) == 0 {
		m, err := f.with("--params", params)
		if err != nil {
			return nil, err
		}
		return jumpvol.GivenSmile(ctx, m, o)
	}
	if f.name != "" || params != nil || f.hasTerms() {
		return nil, badInput(errors.New("a RUN brings its own model and parameters: leave those flags out, or leave the RUN out"))
	}
	run, err := a.openRun(ctx, arguments[0], f)
	if err != nil {
		return nil, err
	}
	return run.Smile(ctx, o)
}
