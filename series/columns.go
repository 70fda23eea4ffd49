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
	simulated   bool   // the values are the returns under simulatedHeader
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
		value, err = requestedColumn(t, date, strings.TrimSpace(o.Column))
	} else {
		value, err = likeliestColumn(t, date, o.Values)
	}
	if err != nil {
		return columns{}, err
	}
	c := columns{date: date, value: value, name: t.name(value)}
	c.simulated = strings.Join(t.header, ",") == simulatedHeader && roleOf(c.name) == logReturnRole

	reading.Column = t.label(value)
	switch {
	case c.dated():
		reading.DateColumn = t.label(date)
	case t.width() > 1:
		reading.warn("no column holds dates like 1987-10-19, so the rows are taken as oldest first: reverse them if they are not")
	case t.header == nil && t.rows[0].cells[0] == "0":
		reading.warn("the first line, 0, is taken as a value: remove it if it is the header that pandas gives an unnamed column")
	}
	return c, nil
}

// dateColumn finds the dates by their heading, or else by their look. It gives
// noColumn only for a table of plain numbers: dates in an unknown spelling may
// run newest first, so they cannot be ignored.
func dateColumn(t table) (int, error) {
	named := noColumn
	for i := range t.width() {
		if roleOf(t.name(i)) != dateRole {
			continue
		}
		if cell, _ := t.firstFilled(i); isDate(cell) {
			return i, nil
		}
		if named == noColumn {
			named = i
		}
	}
	for i := range t.width() {
		// Past the first column, eight digits are as likely to be a volume.
		if cell, _ := t.firstFilled(i); isDate(cell) && (i == 0 || !allDigits(cell)) {
			return i, nil
		}
	}
	if named != noColumn {
		return 0, notADate(t.firstFilled(named))
	}
	if t.width() == 1 {
		return noColumn, nil
	}
	if t.header == nil {
		first := t.rows[0]
		return 0, fmt.Errorf("line %d (%.40q) has several fields, but neither a date nor column names: write dates as 1987-10-19 and numbers as 1234.5, or add a header",
			first.line, strings.Join(first.cells, ","))
	}
	for i := range t.width() {
		cell, line := t.firstFilled(i)
		if _, _, ok := parseNumber(cell); !ok && hasDigit(cell) {
			return 0, notADate(cell, line)
		}
	}
	return noColumn, nil
}

func notADate(cell string, line int) error {
	return fmt.Errorf("line %d: %.40q is not a date: write dates as 1987-10-19 or 19871019, with no time of day, and remove rows that are not data", line, cell)
}

// requestedColumn finds a column by its name, or else by its position.
func requestedColumn(t table, date int, request string) (int, error) {
	matches := t.columnsWhere(func(i int) bool { return strings.EqualFold(t.name(i), request) })
	if n, err := strconv.Atoi(request); len(matches) == 0 && err == nil && 1 <= n && n <= t.width() {
		matches = []int{n - 1}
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

var errNoValues = errors.New("no column holds prices or returns: add one, with a comma between it and the dates")

// likeliestColumn takes the column with the best name, or else the only one
// that holds numbers.
func likeliestColumn(t table, date int, v Values) (int, error) {
	candidates := t.columnsWhere(func(i int) bool {
		// R and pandas write row numbers first, under an empty heading.
		rowNumbers := i == 0 && t.header != nil && t.name(i) == ""
		return i != date && !rowNumbers && slices.ContainsFunc(t.rows, func(r row) bool { return hasDigit(r.cells[i]) })
	})
	best := unknownRole
	for _, i := range candidates {
		if r := roleOf(t.name(i)); r.suits(v) {
			best = max(best, r)
		}
	}
	if best != unknownRole {
		candidates = slices.DeleteFunc(candidates, func(i int) bool { return roleOf(t.name(i)) != best })
	}
	switch len(candidates) {
	case 0:
		return 0, errNoValues
	case 1:
		return candidates[0], nil
	}
	return 0, fmt.Errorf("several columns could be the series (%s): choose one with --column", t.list(candidates))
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
	const most = 20
	var labels []string
	for _, i := range columns[:min(most, len(columns))] {
		labels = append(labels, showColumn(t.label(i)))
	}
	if len(columns) > most {
		labels = append(labels, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(labels, ", ")
}
