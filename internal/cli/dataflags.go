package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/series"
)

var oneData = takes(1, 1, "one DATA (a file, - for standard input, or builtin:djia)")

// dataFlags say how to read DATA.
type dataFlags struct {
	reading runstore.Reading
	to      string
	// flags are those of the command, which must also have --periods-per-year.
	flags *pflag.FlagSet
}

func (f *dataFlags) register(command *cobra.Command) {
	flags := command.Flags()
	f.flags = flags
	flags.StringVar(&f.reading.From, "from", "", "first return to use: 1987, 1987-10 or 1987-10-19")
	flags.StringVar(&f.to, "to", "", "last return to use, inclusive")
	flags.StringVar(&f.reading.Column, "column", "", "name or position of the column to read")
	flags.Var(joinedFlag{&f.reading.Where, "\n"}, "where", "keep the rows with `COLUMN=VALUE`, such as those of one security (repeatable)")
	flags.Var(joinedFlag{&f.reading.Missing, ","}, "missing", "`list` of values that mean \"missing\", such as 0,-999")
	flags.Var(joinedFlag{&f.reading.Confirm, ","}, "confirm", "`list` of days whose wild moves are real, such as 2000-09-29")
	flags.Var(joinedFlag{&f.reading.With, "\n"}, "with", "`file` whose columns are joined by date, for --regressors and the like (repeatable)")
	choiceFlag(command, &f.reading.Values, "values", "", "what the column holds", "prices", "log", "simple")
	flags.BoolVar(&f.reading.Percent, "percent", false, "the returns are in percent")
	flags.BoolVar(&f.reading.DropRepeats, "drop-repeats", false, "drop prices that repeat the one before, such as filled holidays")
	choiceFlag(command, &f.reading.DateOrder, "date-order", "", "order of day, month and year, where the file leaves it open", "dmy", "mdy", "ymd")
	choiceFlag(command, &f.reading.Decimal, "decimal", "", "decimal mark, where the file leaves it open", "point", "comma")
	flags.StringVar(&f.reading.Sheet, "sheet", "", "name or position of the workbook's sheet to read")
	flags.StringVar(&f.reading.Encoding, "encoding", "", "code page of text that is not Unicode, such as windows-1251")
}

// A joinedFlag may be repeated. It joins its values in one string.
type joinedFlag struct {
	text      *string
	separator string
}

func (f joinedFlag) Set(value string) error {
	if *f.text != "" {
		*f.text += f.separator
	}
	*f.text += value
	return nil
}

func (f joinedFlag) String() string { return *f.text }

func (joinedFlag) Type() string { return "string" }

// seriesOptions gives the flags as package series takes them.
func (f dataFlags) seriesOptions() (series.Options, error) {
	o := f.reading.Options()
	o.To = f.to
	var err error
	o.PeriodsPerYear, err = f.flags.GetFloat64("periods-per-year")
	return o, err
}

// read reads DATA, with the columns that the model needs.
func (a *app) read(name string, f dataFlags, m jumpvol.Model) (jumpvol.Data, error) {
	options, err := f.seriesOptions()
	if err == nil {
		options, err = m.ReadOptions(options)
	}
	if err != nil {
		return jumpvol.Data{}, badInput(err)
	}
	return jumpvol.Read(name, a.stdin, options)
}
