package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol/series"
)

var oneData = takes(1, 1, "one DATA (a file, - for standard input, or builtin:djia)")

// dataFlags say how to read DATA.
type dataFlags struct {
	options series.Options
	values  string
	// flags are those of the command.
	flags *pflag.FlagSet
}

func (f *dataFlags) register(command *cobra.Command) {
	flags := command.Flags()
	f.flags = flags
	flags.StringVar(&f.options.From, "from", "", "first return to use: 1987, 1987-10 or 1987-10-19")
	flags.StringVar(&f.options.To, "to", "", "last return to use, inclusive")
	flags.StringVar(&f.options.Column, "column", "", "name or position of the column to read")
	choiceFlag(command, &f.values, "values", "", "what the column holds", "prices", "log", "simple")
	flags.BoolVar(&f.options.Percent, "percent", false, "the returns are in percent")
	flags.BoolVar(&f.options.DropRepeats, "drop-repeats", false, "drop prices that repeat the one before, such as filled holidays")
}

// read opens DATA and says how it was understood.
func (a *app) read(name string, f dataFlags) (series.Series, series.Reading, error) {
	var err error
	if f.options.Values, err = series.ParseValues(f.values); err != nil {
		return series.Series{}, series.Reading{}, badInput(err)
	}
	data, reading, err := series.Open(name, a.stdin, f.options)
	if err == nil {
		a.note(reading.String())
		a.warn(reading.Warnings...)
	}
	return data, reading, badInput(err)
}
