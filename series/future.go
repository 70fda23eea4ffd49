package series

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

// A Future asks for the values of regressors in the periods after the last return.
type Future struct {
	// File holds the columns that the items name, before any log or lag. It is a
	// name as [Open] takes it, or empty for none. A dated file must have a row for each
	// period after Last, and may have others. In an undated one each row is a period.
	File string
	// Items are the regressors.
	Items []Item
	// Last is the date of the last return, or zero for an undated series.
	Last time.Time
	// Dates, if given, are those of the series. They show its days of the week and its holidays.
	Dates []time.Time
	// Columns are those of the series. Only their Name and Ahead are used.
	Columns []Column
	// Periods is the number of values wanted of each regressor.
	Periods int
}

// ReadFuture gives a column for each item, with one value for each period: first
// those of [Column.Ahead], and then those of the file, through whose rows the lags
// run on. It never makes a value up: its error says which regressors lack which
// periods. Of the options it uses those that say how a file is written.
func ReadFuture(f Future, stdin io.Reader, o Options) ([]Column, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	var file *source
	var rows []place
	next := sessionsOf(f.Dates, cmp.Or(o.PeriodsPerYear, tradingDays))
	if f.File != "" {
		var err error
		if file, err = openSource(f.File, stdin, o); err != nil {
			return nil, err
		}
		if rows, err = file.rowsAfter(f.Last); err != nil {
			return nil, file.blame(err)
		}
		if file.dated() && !f.Last.IsZero() {
			rows = slices.DeleteFunc(rows, func(p place) bool { return !next.mayFallOn(p.date) })
		}
	}
	var columns []Column
	var lacks []string
	for _, item := range f.Items {
		r, err := parseExpression(item.Expression)
		if err != nil {
			return nil, fmt.Errorf("the regressor %q %w", item.Expression, err)
		}
		r.Name = item.Name
		values, err := f.values(r, file, rows, next)
		if err != nil {
			lacks = append(lacks, fmt.Sprintf("regressor %s lacks %s: %v", r.Name, showPeriods(len(values)+1, f.Periods), err))
		}
		columns = append(columns, Column{Name: r.Name, Values: values})
	}
	if len(lacks) > 0 {
		return nil, errors.New(strings.Join(lacks, "; "))
	}
	return columns, nil
}

// values gives as many periods as are known, and says why if that is not all.
func (f Future) values(r regressor, file *source, rows []place, next sessions) ([]float64, error) {
	var values []float64
	if i := slices.IndexFunc(f.Columns, func(c Column) bool { return strings.EqualFold(c.Name, r.Name) }); i >= 0 {
		ahead := f.Columns[i].Ahead
		values = slices.Clone(ahead[:max(0, min(len(ahead), r.lags, f.Periods))])
	}
	needed := f.Periods - r.lags
	switch {
	case len(values) >= f.Periods:
		return values, nil
	case len(values) < r.lags:
		return values, fmt.Errorf("column %s has no usable value in the last rows of the data, which the lag needs: fill it in there, and read the data again", showColumn(r.column))
	case file == nil:
		return values, fmt.Errorf("give a file of future values with a column %s and %s", showColumn(r.column), count(needed, "row"))
	case len(file.named(r.column)) == 0:
		return values, fmt.Errorf("there is no column %q (%s): add it", r.column, sources{file}.listColumns())
	}
	var w window
	if file.dated() {
		w.from = &period{start: f.Last}
	}
	column, err := file.fieldNamed(r.column, w)
	if err != nil {
		return values, err
	}
	for i, p := range rows[:min(len(rows), needed)] {
		if err := f.checkStep(file, rows, i, next); err != nil {
			return values, err
		}
		value, err := column.required(p, r.logs)
		if err != nil {
			return values, err
		}
		values = append(values, value)
	}
	if len(rows) < needed {
		return values, fmt.Errorf("%v has %s after the last return, and it takes %d: add rows, or forecast fewer periods", file, count(len(rows), "row"), needed)
	}
	return values, nil
}

// checkStep refuses a row that cannot be the period after the one before it.
func (f Future) checkStep(file *source, rows []place, i int, next sessions) error {
	before := f.Last
	if i > 0 {
		before = rows[i-1].date
	}
	// A series without dates has no calendar to hold the rows to.
	if !file.dated() || f.Last.IsZero() {
		return nil
	}
	if err := next.checkNext(before, rows[i].date); err != nil {
		return fmt.Errorf("%v %w or, if the market is closed then, leave out the dates to have the rows taken in order", file, err)
	}
	return nil
}

// rowsAfter lists the periods of a file of future values.
func (s *source) rowsAfter(last time.Time) (rows []place, err error) {
	if !s.dated() {
		for i, r := range s.table.rows {
			// In a single column, a missing value is an empty line.
			if i > 0 && r.line > s.table.rows[i-1].line+1 {
				return nil, fmt.Errorf("line %d is not a row of values, so the periods below it are in doubt: fill it in, or remove it", r.line-1)
			}
			rows = append(rows, place{line: r.line})
		}
		return rows, nil
	}
	for _, d := range s.dates {
		if d.fault != nil {
			return nil, d.fault
		}
	}
	for _, date := range s.calendar() {
		if date.After(last) {
			rows = append(rows, place{date: date})
		}
	}
	return rows, nil
}

func showPeriods(first, last int) string {
	if first == last {
		return fmt.Sprint("period ", first)
	}
	return fmt.Sprintf("periods %d to %d", first, last)
}

// ReadRegressors is [ReadFuture] for a series that has no past, such as one to be
// simulated. The file's first rows serve the lags, and the periods begin after them.
func ReadRegressors(file string, items []Item, periods int, stdin io.Reader, o Options) ([]Column, error) {
	f := Future{File: file}
	lags := make([]int, len(items))
	most := 0
	for i, item := range items {
		r, err := parseExpression(item.Expression)
		if err != nil {
			return nil, fmt.Errorf("the regressor %q %w", item.Expression, err)
		}
		lags[i] = r.lags
		most = max(most, r.lags)
		unlagged := strings.Repeat("log(", r.logs) + r.column + strings.Repeat(")", r.logs)
		f.Items = append(f.Items, Item{Name: item.Name, Expression: unlagged})
	}
	f.Periods = periods + most
	columns, err := ReadFuture(f, stdin, o)
	for i := range columns {
		columns[i].Values = columns[i].Values[most-lags[i]:][:periods]
	}
	return columns, err
}
