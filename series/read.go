package series

import (
	"cmp"
	"io"
)

// Read reads delimited text or an .xlsx workbook with a column of prices or
// returns, and perhaps a header and a column of dates. It works out the encoding,
// the separator and the spelling of numbers and dates, and refuses what is
// ambiguous. Dated rows may run oldest first or newest first; undated rows are
// taken as oldest first.
// Without an error, the series has at least one return and all are finite.
func Read(r io.Reader, o Options) (Series, Reading, error) {
	var reading Reading
	s, err := read(r, o, &reading)
	if err != nil {
		return Series{}, Reading{}, err
	}
	return s, reading, nil
}

// read runs the stages: bytes, text, table, columns, dated values, returns. Each
// notes in the reading what it decided.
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
	columns, err := chooseColumns(table, o, reading)
	if err != nil {
		return Series{}, err
	}
	values, err := observe(table, columns, o, reading)
	if err != nil {
		return Series{}, err
	}
	if err := interpret(values, columns, o, reading); err != nil {
		return Series{}, err
	}
	returns, err := logReturns(values, o.DropRepeats, reading)
	if err != nil {
		return Series{}, err
	}
	if returns, err = window.cut(returns, columns.dated()); err != nil {
		return Series{}, err
	}
	inspect(returns, reading)
	if columns.dated() {
		inspectDates(returns, cmp.Or(o.PeriodsPerYear, tradingDays), reading)
	}
	return assemble(returns, columns.dated(), reading), nil
}

func assemble(returns []observation, dated bool, reading *Reading) Series {
	s := Series{Returns: numbers(returns)}
	if dated {
		for _, r := range returns {
			s.Dates = append(s.Dates, r.date)
		}
	}
	reading.returns, reading.first, reading.last = len(returns), returns[0].date, returns[len(returns)-1].date
	return s
}
