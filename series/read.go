package series

import (
	"cmp"
	"errors"
	"io"
	"slices"
)

// Read reads delimited text or an .xlsx workbook with a column of prices or
// returns, and perhaps a header and a column of dates. It works out the encoding,
// the separator and the spelling of numbers and dates, and refuses what is
// ambiguous. Dated rows may run oldest first or newest first; undated rows are
// taken as oldest first.
// Without an error, the series has at least one return and all are finite, as
// are the values of its regressors.
func Read(r io.Reader, o Options) (Series, Reading, error) {
	var reading Reading
	s, err := read(r, o, &reading)
	if err != nil {
		return Series{}, Reading{}, adviseEncoding(err, reading.Format)
	}
	return s, reading, nil
}

// read runs the stages: bytes, text, table, columns, dated values, returns, and
// the columns beside them. Each notes in the reading what it decided.
// A bad row carries its fault along, and is refused only if the window needs it.
func read(r io.Reader, o Options, reading *Reading) (Series, error) {
	if err := o.check(); err != nil {
		return Series{}, err
	}
	window, err := parseWindow(o.From, o.To)
	if err != nil {
		return Series{}, err
	}
	table, err := load(r, o, reading)
	if err != nil {
		return Series{}, err
	}
	if table, err = table.where(o.Where); err != nil {
		return Series{}, err
	}
	columns, err := chooseColumns(table, o, reading)
	if err != nil {
		return Series{}, err
	}
	if !columns.dated() && window.isSet() {
		return Series{}, errors.New("the series has no dates: leave out --from and --to, or add a column of dates")
	}
	values, err := observe(table, columns, o, reading)
	if err != nil {
		return Series{}, err
	}
	settleUnit(values, window, reading)
	if columns.dated() {
		values = putInOrder(values, reading)
	}
	if err := window.firstFault(values); err != nil {
		return Series{}, adviseWhere(err, table, columns)
	}
	if err := interpret(window.evidence(values), columns, o, reading); err != nil {
		return Series{}, err
	}
	markImpossible(values, reading)
	rows := values
	if values, err = window.dropFaults(values, reading); err != nil {
		return Series{}, adviseWhere(err, table, columns)
	}
	returns, err := logReturns(values, o.DropRepeats, reading)
	if err != nil {
		return Series{}, err
	}
	all := returns
	if returns, err = window.cut(slices.Clone(all), reading); err != nil {
		return Series{}, err
	}
	if reading.Values == Prices {
		reading.keepPrices(values, returns)
	}
	s := assemble(returns, columns.dated(), reading)
	inspect(s, returns, o.Confirm, reading)
	reading.Simulated, reading.PeriodsPerYear = columns.simulated, cmp.Or(o.PeriodsPerYear, tradingDays)
	if columns.dated() {
		reading.PeriodsPerYear = cmp.Or(o.PeriodsPerYear, impliedPeriods(returns, all))
		inspectDates(returns, reading.PeriodsPerYear, reading)
	}
	o.PeriodsPerYear = reading.PeriodsPerYear
	if o.With == "" && o.Regressors == "" && o.Observed == "" && o.Realized == "" {
		return s, nil
	}
	main := &source{table: table, date: columns.date, format: reading.Format, options: o}
	s.Columns, err = readBeside(main, columns.value, newTimeline(rows, all, returns, window, reading.Values), reading)
	return s, err
}

func assemble(returns []observation, dated bool, reading *Reading) Series {
	s := Series{Returns: numbers(returns)}
	if dated {
		s.Dates = datesOf(returns)
	}
	reading.returns, reading.first, reading.last = len(returns), returns[0].date, returns[len(returns)-1].date
	return s
}
