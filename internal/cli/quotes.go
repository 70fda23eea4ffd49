package cli

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jumpvol/jumpvol"
	"github.com/jumpvol/jumpvol/series"
)

// quotesFlags name an option chain, and say how to read it.
type quotesFlags struct {
	file, dateOrder, decimal string
	options                  series.Options
}

func (f *quotesFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.file, "quotes", "", "`file` of option prices to start from; the spot, rates and maturities are then the market's unless given")
	flags.Var(joinedFlag{&f.options.Where, "\n"}, "where", "keep the quotes with `COLUMN=VALUE`, such as those of one underlying (repeatable)")
	choiceFlag(command, &f.dateOrder, "date-order", "", "order of day, month and year, where the quotes or positions leave it open", "dmy", "mdy", "ymd")
	choiceFlag(command, &f.decimal, "decimal", "", "decimal mark, where the quotes or positions leave it open", "point", "comma")
	flags.StringVar(&f.options.Sheet, "sheet", "", "name or position of the quotes' sheet in a workbook")
	flags.StringVar(&f.options.Encoding, "encoding", "", "code page of quotes that are not Unicode, such as windows-1251")
}

// reading says how to read the quotes, or a book.
func (f quotesFlags) reading() series.Options {
	f.options.DateOrder = withWord(f.dateOrder, series.DayMonthYear, series.MonthDayYear, series.YearMonthDay)
	f.options.Decimal = withWord(f.decimal, series.DecimalPoint, series.DecimalComma)
	return f.options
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
	if o.Quotes, err = jumpvol.ReadQuotes(f.file, a.stdin, f.reading()); err != nil {
		return o, err
	}
	if !given("spot") {
		o.Market.Spot = 0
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
