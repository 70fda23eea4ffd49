package series

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// columns says where in a table the series is.
type columns struct {
	date, value int    // date is noColumn for an undated series
	name        string // the heading of the values, or empty
	role        role
	simulated   bool // the values are the returns under simulatedHeader
}

const noColumn = -1

func (c columns) dated() bool { return c.date != noColumn }

func chooseColumns(t table, o Options, reading *Reading) (columns, error) {
	date, err := dateColumn(t)
	if err != nil {
		return columns{}, err
	}
	var value int
	if o.Column != "" {
		value, err = requestedColumn(t, date, tidy(o.Column), o.Values)
	} else {
		value, err = likeliestColumn(t, date, o.Values)
	}
	if err != nil {
		return columns{}, err
	}
	if err := t.checkOneCalendar(date, value); err != nil {
		return columns{}, err
	}
	c := columns{date: date, value: value, name: t.name(value), role: t.role(value)}
	c.simulated = strings.HasPrefix(strings.Join(t.header, ",")+",", simulatedHeader+",") && c.role == logReturnRole

	reading.Column = t.label(value)
	warnOfSeveralSecurities(t, reading)
	switch {
	case c.dated():
		reading.DateColumn = t.label(date)
	case t.width() > 1:
		reading.warn("no column holds dates, so the rows are taken as oldest first: reverse them if they are not")
	case t.header == nil && t.rows[0].cells[0] == "0":
		reading.warn("the first line, 0, is taken as a value: remove it if it is the header that pandas gives an unnamed column")
	}
	return c, nil
}

// requestedColumn finds a column by its name, or else by its position, which "#"
// may precede. A ticker stands for the likeliest of its columns.
func requestedColumn(t table, date int, request string, v Values) (int, error) {
	matches := t.columnsLabelled(request)
	if len(matches) == 0 && t.tickers != nil {
		matches = t.bestNamed(t.columnsWhere(func(i int) bool { return strings.EqualFold(t.tickers[i], request) }), v)
	}
	if column, ok := t.columnNumbered(request); len(matches) == 0 && ok {
		matches = []int{column}
	}
	others := t.columnsWhere(func(i int) bool { return i != date })
	switch {
	case len(others) == 0:
		return 0, errNoValues
	case len(matches) == 0:
		return 0, fmt.Errorf("there is no column %q: give --column one of %s", request, t.list(others))
	case len(matches) > 1:
		return 0, fmt.Errorf("columns %d and %d are both named %q: give --column the position of one", matches[0]+1, matches[1]+1, request)
	case matches[0] == date:
		return 0, fmt.Errorf("column %s holds the dates: give --column one of %s", showColumn(request), t.list(others))
	}
	return matches[0], nil
}

// columnsLabelled gives the columns with that heading, in any letter case.
func (t table) columnsLabelled(request string) []int {
	return t.columnsWhere(func(i int) bool { return t.name(i) != "" && strings.EqualFold(t.label(i), request) })
}

// columnNumbered reads a position from 1, which "#" may precede.
func (t table) columnNumbered(request string) (column int, ok bool) {
	n, err := strconv.Atoi(strings.TrimPrefix(request, "#"))
	return n - 1, err == nil && 1 <= n && n <= t.width()
}

var errNoValues = errors.New("no column holds prices or returns: add one, with a comma, a semicolon or a tab between it and the dates")

// likeliestColumn takes the column with the best name, or else the only one
// that holds numbers.
func likeliestColumn(t table, date int, v Values) (int, error) {
	candidates := t.bestNamed(t.numberColumns(date), v)
	switch len(candidates) {
	case 0:
		return 0, errNoValues
	case 1:
		return candidates[0], nil
	}
	return 0, fmt.Errorf("several columns could be the series (%s): choose one with --column", t.list(candidates))
}

// numberColumns are those with a number, even a broken one, other than dates and
// row numbers.
func (t table) numberColumns(date int) []int {
	found := t.columnsWhere(func(i int) bool {
		first, _ := t.firstFilled(i)
		if i == date || first == "" || slices.Contains(t.selectors, i) {
			return false
		}
		if t.role(i) >= anyReturnRole {
			return true
		}
		// R and pandas write row numbers first, under an empty heading.
		unnamed := t.header != nil && (i == 0 && t.name(i) == "" || strings.HasPrefix(t.name(i), "Unnamed: "))
		isRowNumber := t.width() > 1 && unnamed && allDigits(first) && (date == noColumn || i < date)
		if isRowNumber || isClock(first) || isWrittenDate(first) {
			return false
		}
		return slices.ContainsFunc(t.rows, func(r row) bool { return isFigure(r.cells[i]) })
	})
	counted := slices.DeleteFunc(slices.Clone(found), func(i int) bool {
		first, _ := t.firstFilled(i)
		if t.role(i) == dateRole && allDigits(first) {
			return true
		}
		return t.role(i) < anyReturnRole && (i == 0 || atoi(first) <= 1) && isCounter(t.column(i))
	})
	if len(counted) == 0 {
		return found
	}
	return counted
}

// bestNamed keeps the columns with the best name, or all if none has a good one.
func (t table) bestNamed(candidates []int, v Values) []int {
	if t.headedByTickers(candidates) {
		return candidates
	}
	best := unknownRole
	for _, i := range candidates {
		if r := t.role(i); r.suits(v) {
			best = max(best, r)
		}
	}
	return t.withoutAverages(slices.DeleteFunc(candidates, func(i int) bool { return best != unknownRole && t.role(i) != best }))
}

func (t table) columnsWhere(keep func(column int) bool) []int {
	var kept []int
	for i := range t.width() {
		if keep(i) {
			kept = append(kept, i)
		}
	}
	return kept
}

// list names columns for a message.
func (t table) list(columns []int) string {
	var labels []string
	for _, i := range columns {
		labels = append(labels, t.label(i))
	}
	return listNames(labels)
}
