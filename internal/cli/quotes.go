package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// quotesFlags name an option chain, and say how to read it.
type quotesFlags struct {
	file string
	// reading serves for a book too.
	reading runstore.Reading
}

func (f *quotesFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.file, "quotes", "", "`file` of option prices to start from; the spot, rates and maturities are then the market's unless given")
	flags.Var(joinedFlag{&f.reading.Where, "\n"}, "where", "keep the quotes or positions with `COLUMN=VALUE`, such as those of one underlying (repeatable)")
	choiceFlag(command, &f.reading.DateOrder, "date-order", "", "order of day, month and year, where the quotes or positions leave it open", "dmy", "mdy", "ymd")
	choiceFlag(command, &f.reading.Decimal, "decimal", "", "decimal mark, where the quotes or positions leave it open", "point", "comma")
	flags.StringVar(&f.reading.Sheet, "sheet", "", "name or position of the quotes' sheet in a workbook")
	flags.StringVar(&f.reading.Encoding, "encoding", "", "code page of quotes that are not Unicode, such as windows-1251")
}

// withQuotes reads the chain, if one is named. The market's flags then count only where they were given.
func (a *app) withQuotes(command *cobra.Command, f quotesFlags, o jumpvol.SmileOptions) (_ jumpvol.SmileOptions, err error) {
	given := command.Flags().Changed
	if !given("quotes") {
		if !given("positions") && slices.ContainsFunc([]string{"where", "date-order", "decimal", "sheet", "encoding"}, given) {
			return o, badInput(errors.New("--where, --date-order, --decimal, --sheet and --encoding say how to read --quotes or --positions: give one, or leave them out"))
		}
		return o, nil
	}
	if o.Quotes, err = jumpvol.ReadQuotes(f.file, a.stdin, f.reading.Options()); err != nil {
		return o, err
	}
	if !given("days") {
		o.Days = nil
	}
	if given("rate") {
		o.Quotes.Rate = new(o.Market.Rate)
	}
	if given("dividend") {
		o.Quotes.Dividend = new(o.Market.Dividend)
	}
	return o, nil
}
