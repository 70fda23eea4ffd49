package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/internal/limits"
)

// scenarioFlags say what to price, for smile and for report.
type scenarioFlags struct {
	command                    *cobra.Command
	smile                      jumpvol.SmileOptions
	intensity, size            float64
	scenarios, positions, save string
	quotes                     quotesFlags
}

// register takes the command's own defaults of --dates, in words, and of --draws.
func (f *scenarioFlags) register(command *cobra.Command, usualDates string, usualDraws int) {
	f.command, f.smile.Days = command, []float64{limits.SmileDays}
	o, flags := &f.smile, command.Flags()
	flags.StringSliceVar(&o.Dates, "dates", nil, "days of a learn run, each a scenario (default: "+usualDates+")")
	numbersFlag(flags, &o.Days, "days", "calendar days to maturity")
	numbersFlag(flags, &o.Strikes, "strikes", "strikes, in the spot's unit (default: round ones from 80% to 110% of it)")
	flags.Float64Var(&o.Market.Spot, "spot", limits.Spot, "price of the underlying")
	flags.Float64Var(&o.Market.Rate, "rate", 0, "interest rate, as a continuous annual decimal")
	flags.Float64Var(&o.Market.Dividend, "dividend", 0, "dividend yield, as a continuous annual decimal")
	flags.Float64Var(&o.TotalVolatility, "total-vol", 0, "logsvj: hold the total annual volatility at this, as Johannes, Polson and Stroud do")
	flags.BoolVar(&o.DayVolatility, "day-vol", false, "logsvj: take the smile's level from the day's own volatility, as is done without --total-vol")
	flags.IntVar(&o.Draws, "draws", usualDraws, "posterior draws of a RUN to average prices over")
	numbersFlag(flags, &o.Shocks, "shock", "what if the next log return is this, as a decimal, and is learnt from")
	flags.Float64Var(&o.SpotMove, "spot-move", 0, "what if the spot of --positions moves by this share, such as -0.1, and nothing is learnt")
	flags.Float64Var(&o.VolShift, "vol-shift", 0, "what if every implied volatility moves by this decimal, such as 0.05")
	flags.Float64Var(&o.DaysPass, "days-pass", 0, "what if --positions age by so many calendar days")
	flags.BoolVar(&o.Ladder, "ladder", false, "also give the change of --positions over a grid of spot moves and volatility shifts")
	choiceFlag(command, (*string)(&o.Style), "style", "", "exercise of the quotes and positions that do not say theirs", string(jumpvol.European), string(jumpvol.American))
	flags.Float64Var(&f.intensity, "intensity-scale", 1, "what if jumps come this many times as often")
	flags.Float64Var(&f.size, "jump-scale", 1, "what if jumps are this many times as large")
	flags.Float64Var(&o.Change.Volatility, "volatility", 0, "what if today's annual diffusive volatility is this decimal")
	flags.Float64Var(&o.Change.JumpPremium, "jump-premium", 0, "risk premium, taken off the mean log size of a jump")
	flags.Float64Var(&o.Change.VariancePremium, "variance-premium", 0, "risk premium, taken off the speed at which variance reverts")
	flags.StringVar(&f.scenarios, "scenarios", "", "file of named scenarios, in TOML")
	flags.StringVar(&f.save, "save-scenarios", "", "add these what-ifs to a file for --scenarios")
	flags.StringVar(&f.positions, "positions", "", "file of options to revalue in each scenario: type, strike, expiry, quantity; or symbol, quantity")
	f.quotes.register(command)
	notZeroCount(command, "draws", limits.MaxAveragedDraws)
	notZero(command, "spot", "give a positive price")
	notZero(command, "volatility", "it must be positive, and a decimal, such as 0.17")
	notZero(command, "total-vol", "it must be positive, and a decimal, such as 0.17")
}

// smileOptions reads the files that the flags name.
func (a *app) smileOptions(f *scenarioFlags) (o jumpvol.SmileOptions, err error) {
	o = f.smile
	o.Draws = ifGiven(f.command, "draws", o.Draws)
	if !f.command.Flags().Changed("spot") {
		o.Market.Spot = 0
	}
	if f.intensity != 1 {
		o.Change.IntensityScale = &f.intensity
	}
	if f.size != 1 {
		o.Change.SizeScale = &f.size
	}
	if o.Scenarios, err = readList("--scenarios", f.scenarios, jumpvol.ReadScenarios); err != nil {
		return o, err
	}
	reading := f.quotes.reading.Options()
	if f.quotes.file != "" { // These pick the quotes' rows, but the underlying is the book's too.
		conditions := slices.DeleteFunc(slices.Collect(strings.Lines(reading.Where)), func(condition string) bool {
			_, picks := contract.PicksUnderlying(condition)
			return !picks
		})
		reading.Where, reading.Sheet = strings.Join(conditions, ""), ""
	}
	o.Positions, err = readList("--positions", f.positions, func(r io.Reader) ([]jumpvol.Position, error) { return jumpvol.ReadPositions(r, reading) })
	if err != nil {
		return o, err
	}
	return a.withQuotes(f.command, f.quotes, o)
}

// saveIfAsked comes after the pricing, so that only scenarios which can be priced are kept.
func (f *scenarioFlags) saveIfAsked(o jumpvol.SmileOptions) error {
	if f.save == "" {
		return nil
	}
	return jumpvol.SaveScenarios(f.save, o)
}

// readList reads the file that a flag names, if it names one.
func readList[T any](flag, path string, read func(io.Reader) ([]T, error)) ([]T, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // The message names the path already.
	}
	if err != nil {
		return nil, badInput(fmt.Errorf("%s %s: %w: check the file's name", flag, path, err))
	}
	defer file.Close() //nolint:errcheck // Nothing was written.
	list, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", flag, path, err)
	}
	return list, nil
}
