package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/scenario"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

type smileFlags struct {
	desk   scenario.Desk
	change option.Change
	model  modelFlags
	params []string
	dates  []string
	shocks []float64
	sets   int
}

func usualSmile() smileFlags {
	return smileFlags{desk: scenario.Desk{Market: option.Market{Spot: 100}, Days: []float64{14}}, sets: predictiveDraws}
}

func (a *app) smileCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "smile RUN | --model M --params …", Short: "Price option smiles, on dates or under what-ifs",
		Args: takes(0, 1, "one RUN (a folder that --out wrote), or --model and --params"),
		Example: "  bayes smile crash --dates 1987-10-09,1987-10-19 --total-vol 0.17\n" +
			"  bayes smile --model merton --params vol=0.17,omega=1.54,alpha=-0.0435,delta=0.0712",
	}
	f, flags := usualSmile(), command.Flags()
	choiceFlag(command, &f.model.name, "model", "", "the model", append(model.Names(), merton)...)
	f.model.registerPeriods(command)
	paramsFlag(command, &f.params)
	flags.StringSliceVar(&f.dates, "dates", nil, "days of a learn run, each a scenario (default: the last)")
	numbersFlag(flags, &f.desk.Days, "days", "calendar days to maturity")
	numbersFlag(flags, &f.desk.Strikes, "strikes", "strikes, in the spot's unit (default: 80% to 110% of it)")
	flags.Float64Var(&f.desk.Market.Spot, "spot", f.desk.Market.Spot, "price of the underlying")
	flags.Float64Var(&f.desk.Market.Rate, "rate", 0, "interest rate, as a continuous annual decimal")
	flags.Float64Var(&f.desk.Market.Dividend, "dividend", 0, "dividend yield, as a continuous annual decimal")
	flags.Float64Var(&f.desk.TotalVolatility, "total-vol", 0, "logsvj: total annual volatility to hold (default: that of the run's returns)")
	flags.IntVar(&f.sets, "draws", f.sets, "posterior draws of a RUN to average over")
	numbersFlag(flags, &f.shocks, "shock", "what if the next log return is this, as a decimal, and is learnt from")
	intensity, size := flags.Float64("intensity-scale", 1, "what if jumps come this many times as often"), flags.Float64("jump-scale", 1, "what if jumps are this many times as large")
	flags.Float64Var(&f.change.Volatility, "volatility", 0, "what if today's annual diffusive volatility is this decimal")
	flags.Float64Var(&f.change.JumpPremium, "jump-premium", 0, "risk premium, taken off the mean log size of a jump")
	flags.Float64Var(&f.change.VariancePremium, "variance-premium", 0, "risk premium, taken off the speed at which variance reverts")
	command.RunE = a.action(func(ctx context.Context, arguments []string) error {
		if *intensity != 1 {
			f.change.IntensityScale = intensity
		}
		if *size != 1 {
			f.change.SizeScale = size
		}
		if flags.Changed("volatility") && f.change.Volatility == 0 || flags.Changed("total-vol") && f.desk.TotalVolatility == 0 {
			return badInput(errors.New("--volatility and --total-vol must be positive: give a decimal, such as 0.17"))
		}
		smiles, err := a.smiles(ctx, arguments, f)
		if err != nil {
			return err
		}
		return a.print(smiles)
	})
	return command
}

func (f smileFlags) check() error {
	const maxPrices = 100_000
	for _, days := range f.desk.Days {
		if err := f.desk.Market.Check(days, f.desk.Strikes); err != nil {
			return err
		}
	}
	for _, shock := range f.shocks {
		if !(math.Abs(shock) < 1) {
			return fmt.Errorf("--shock is %g: give a log return as a decimal between -1 and 1, such as -0.1", shock)
		}
	}
	switch total := f.desk.TotalVolatility; {
	case !(total >= 0 && total < 5 && f.change.Volatility < 5):
		return errors.New("--total-vol and --volatility lie between 0 and 5: give a decimal, such as 0.17 for 17%")
	case len(f.desk.Days)*len(f.desk.Strikes) > maxPrices || f.sets < 1 || f.sets > maxSets:
		return fmt.Errorf("there can be at most %d prices in a scenario, and --draws must lie between 1 and %d", maxPrices, maxSets)
	}
	return nil
}

func (a *app) smiles(ctx context.Context, arguments []string, f smileFlags) (report.Smiles, error) {
	if err := f.check(); err != nil {
		return report.Smiles{}, badInput(err)
	}
	if len(arguments) == 0 {
		return a.givenSmiles(ctx, f)
	}
	if f.model.name != "" || f.params != nil {
		return report.Smiles{}, badInput(errors.New("a RUN brings its own model and parameters: leave those flags out, or leave the RUN out"))
	}
	run, err := a.openRun(ctx, arguments[0], f.model)
	if err != nil {
		return report.Smiles{}, err
	}
	a.warnOfFewerDraws(run, f.sets)
	return a.runSmiles(ctx, run, f)
}

// mertonPriced is the model whose smiles are those of Johannes, Polson and Stroud (2006), section 3.3.
const mertonPriced = "logsvj"

// desk completes the flags' desk for a model.
func (a *app) desk(f smileFlags, modelName string) (scenario.Desk, error) {
	d := f.desk
	if d.Seed, d.Threads = a.seed, a.threads; d.Strikes == nil {
		for percent := 80.0; percent <= 110; percent += 2.5 {
			d.Strikes = append(d.Strikes, d.Market.Spot*percent/100)
		}
	}
	if d.TotalVolatility > 0 && modelName != mertonPriced {
		return d, badInput(fmt.Errorf("--total-vol belongs to %s, not %s: use --volatility, which sets today's diffusive volatility", mertonPriced, modelName))
	}
	return d, nil
}

func (a *app) runSmiles(ctx context.Context, run *runstore.Run, f smileFlags) (smiles report.Smiles, err error) {
	desk, err := a.desk(f, run.Model)
	if err != nil {
		return smiles, err
	}
	if run.Model == mertonPriced {
		desk.TotalVolatility = cmp.Or(desk.TotalVolatility, stat.StdDev(run.Series.Returns, nil)*math.Sqrt(run.PeriodsPerYear))
	}
	days, err := run.DaysOf(f.dates)
	if err != nil {
		return smiles, badInput(fmt.Errorf("--dates: %w", err))
	}
	var scenarios []report.Scenario
	for _, day := range days {
		date := run.Series.Label(day)
		p, err := run.PosteriorOn(day, f.sets, dnfcore.Settings{Threads: a.threads})
		for i := 0; i <= len(f.shocks) && err == nil; i++ {
			name := date
			if i > 0 {
				name = fmt.Sprintf("%s, shock %+g", date, f.shocks[i-1])
				p, err = a.shocked(ctx, run, day, f.shocks[i-1], f.sets)
			}
			var belief scenario.Belief
			if err == nil {
				belief, err = scenario.Believe(ctx, a.accountable(p), a.seed)
			}
			if err == nil {
				scenarios, err = appendScenarios(ctx, scenarios, desk, belief, f.change, name, date)
			}
		}
		if err != nil {
			return smiles, err
		}
	}
	return desk.Collect(run.Model, scenarios, f.change), nil
}

// appendScenarios prices a belief as it is, and again after the change if there is one.
func appendScenarios(
	ctx context.Context, scenarios []report.Scenario, desk scenario.Desk, belief scenario.Belief, change option.Change, name, date string,
) ([]report.Scenario, error) {
	changes := []option.Change{{}}
	if change != (option.Change{}) {
		changes = append(changes, change)
	}
	for i, c := range changes {
		s, err := desk.Price(ctx, belief, c)
		if err != nil {
			return nil, badInput(err)
		}
		if s.Name, s.Date = name, date; i > 0 {
			s.Name += ", " + scenario.Describe(c)
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}
