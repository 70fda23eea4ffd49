package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// A field is a column beside the series, ready to be looked up row by row. A bad
// cell keeps its fault, which matters only if the cell is looked up.
type field struct {
	source *source
	label  string
	cells  map[place]observation // the value is NaN where it is missing
}

// A place identifies a row: by its date, or in an undated file by its line.
type place struct {
	date time.Time
	line int
}

func placeOf(o observation) place {
	if o.date.IsZero() {
		return place{line: o.line}
	}
	return place{date: o.date}
}

func (s *source) fieldNamed(name string, w window) (field, error) {
	matches := s.named(name)
	if len(matches) > 1 {
		return field{}, s.blame(fmt.Errorf("columns %d and %d are both named %q: rename one", matches[0]+1, matches[1]+1, name))
	}
	return s.field(matches[0], w)
}

func (s *source) field(column int, w window) (field, error) {
	t := s.table
	if err := t.checkOneCalendar(s.date, column); err != nil {
		return field{}, s.blame(err)
	}
	mark, err := s.decimalMark(column)
	if err != nil {
		return field{}, s.blame(err)
	}
	f := field{source: s, label: t.label(column), cells: map[place]observation{}}
	missing := newMissingRule(t, column, s.options, mark)
	// Outside CRSP's returns, -55 is a value like any other.
	missing.percent = !isCRSPReturn(t.name(column))
	var values []observation
	for i, r := range t.rows {
		v := observation{line: r.line, text: r.cells[column], date: s.dates[i].date, fault: s.dates[i].fault}
		var isNumeric bool
		v.number, isNumeric = parseNumber(v.text, mark)
		switch {
		case t.ragged[r.line] != nil:
			v.fault = t.ragged[r.line]
		case v.isFaulty():
		case isMissing(v.text) || missing.isStated(v.text) || missing.isCode(v.text):
			v.value = math.NaN()
			f.cells[placeOf(v)] = v
			continue
		case !isNumeric:
			v.fault = fmt.Errorf("line %d: %.40q in column %s is not a number with a decimal %s: correct it, or check --decimal",
				r.line, v.text, showColumn(f.label), mark)
		case missing.signed:
			v.value = math.Abs(v.value)
		}
		values = append(values, v)
	}
	reading := Reading{Column: f.label}
	settleUnit(values, w, &reading)
	if s.dated() {
		values = putInOrder(values, &reading)
	}
	for _, v := range values {
		if v.unit == "%" {
			v.value /= 100
		}
		if !f.cells[placeOf(v)].isFaulty() {
			f.cells[placeOf(v)] = v
		}
	}
	return f, nil
}

// at gives the cell of a row. Its value is NaN if it is missing, and its line is
// zero too if the file has no such row.
func (f field) at(p place) (observation, error) {
	cell, found := f.cells[p]
	if !found {
		return observation{number: number{value: math.NaN()}, date: p.date}, nil
	}
	if cell.isFaulty() {
		s := f.source
		return cell, s.blame(adviseWhere(cell.fault, s.table, columns{date: s.date, value: s.named(f.label)[0]}))
	}
	return cell, nil
}

// describe says where a cell is.
func (f field) describe(cell observation) string {
	text := "column " + showColumn(f.label)
	if !cell.date.IsZero() {
		text += " on " + cell.date.Format(time.DateOnly)
	}
	text += fmt.Sprintf(" (line %d", cell.line)
	if !f.source.isMain() {
		text += " of " + f.source.name
	}
	return text + ")"
}

// required gives the value of a row after some logs, and refuses a missing one.
func (f field) required(p place, logs int) (float64, error) {
	cell, err := f.at(p)
	if err != nil {
		return 0, err
	}
	if math.IsNaN(cell.value) {
		return 0, f.absence(cell)
	}
	value := cell.value
	for range logs {
		if value <= 0 {
			return 0, fmt.Errorf("%s is %.40s, and %g has no log: correct it, or leave out log", f.describe(cell), cell.text, value)
		}
		value = math.Log(value)
	}
	return value, nil
}

// absence says why a cell has no value.
func (f field) absence(cell observation) error {
	s := f.source
	switch {
	case cell.line > 0 && isMissing(cell.text):
		return fmt.Errorf("%s is missing: fill it in", f.describe(cell))
	case cell.line > 0:
		return fmt.Errorf("%s is %.40s, which is a code for a missing value or is named by --missing: put a value in its place", f.describe(cell), cell.text)
	}
	dates := s.calendar()
	cause := fmt.Sprintf("column %s is missing on %s, as %v has no such date (it covers %s)",
		showColumn(f.label), cell.date.Format(time.DateOnly), s, span(dates[0], dates[len(dates)-1]))
	if i := slices.IndexFunc(s.dates, func(d rowDate) bool { return d.fault != nil }); i >= 0 {
		cause += fmt.Sprintf(", unless line %d, whose date cannot be read, has it", s.table.rows[i].line)
	}
	err := fmt.Errorf("%s: add the row", cause)
	if cell.date.Before(dates[0]) {
		return lateStart{error: err, from: dates[0]}
	}
	return err
}
