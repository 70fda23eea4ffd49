package series

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A table is at least one row of cells, all of one width.
type table struct {
	header []string // nil when the file has none
	rows   []row
}

type row struct {
	line  int
	cells []string
}

func (t table) width() int { return len(t.rows[0].cells) }

// name is the heading of a column, or empty.
func (t table) name(column int) string {
	if t.header == nil {
		return ""
	}
	return t.header[column]
}

// label is what a user calls a column: its name, or else its position.
func (t table) label(column int) string {
	if name := t.name(column); name != "" {
		return name
	}
	return strconv.Itoa(column + 1)
}

// firstFilled returns a column's first cell that is not missing, and its line.
func (t table) firstFilled(column int) (cell string, line int) {
	for _, r := range t.rows {
		if !isMissing(r.cells[column]) {
			return r.cells[column], r.line
		}
	}
	return "", t.rows[0].line
}

func parseTable(text string) (table, error) {
	rows, err := splitRows(text)
	if err != nil {
		return table{}, err
	}
	if len(rows) == 0 {
		return table{}, errors.New("the file is empty: it needs a column of prices or returns")
	}
	first := rows[0]
	for _, r := range rows[:min(2, len(rows))] {
		if strings.ContainsAny(r.cells[0], ";\t|") {
			return table{}, fmt.Errorf("line %d (%.40q) is not separated by commas: %s, with a point as the decimal mark",
				r.line, strings.Join(r.cells, ","), saveAsCSV)
		}
	}
	if len(rows) > 1 && isHeader(first.cells) && isHeader(rows[1].cells) && !slices.ContainsFunc(rows[1].cells, isFigure) {
		return table{}, fmt.Errorf("line %d (%.40q) and line %d (%.40q) both hold words and no numbers: keep one header line, and remove any title or row of units",
			first.line, strings.Join(first.cells, ","), rows[1].line, strings.Join(rows[1].cells, ","))
	}
	for _, r := range rows {
		if len(r.cells) != len(first.cells) {
			return table{}, fmt.Errorf("line %d (%.40q) has %s, but line %d has %d: remove any title or footer, and write numbers without commas, as 1234.5",
				r.line, strings.Join(r.cells, ","), count(len(r.cells), "field"), first.line, len(first.cells))
		}
	}
	switch {
	case !isHeader(first.cells):
		return table{rows: rows}, nil
	case len(rows) == 1:
		return table{}, fmt.Errorf("line %d (%.40q) is a header with no data under it: add rows of prices or returns",
			first.line, strings.Join(first.cells, ","))
	}
	return table{first.cells, rows[1:]}, nil
}

// splitRows returns the rows that are not blank, with their cells trimmed.
func splitRows(text string) ([]row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = true
	var rows []row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, fmt.Errorf("not valid CSV (%w): %s", err, saveAsCSV)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			line, _ := reader.FieldPos(0)
			rows = append(rows, row{line, cells})
		}
	}
}

// isHeader asks for a word and no date, so that a first row of data with a
// badly written number is refused, and not lost as a header.
func isHeader(cells []string) bool {
	return slices.ContainsFunc(cells, isWord) && !slices.ContainsFunc(cells, isDate)
}

func isWord(cell string) bool {
	if _, err := strconv.ParseFloat(cell, 64); err == nil || isMissing(cell) {
		return false
	}
	first, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLetter(first) || strings.ContainsFunc(cell, unicode.IsLetter) && !hasDigit(cell)
}

// isFigure reports a number or a date, in whatever spelling.
func isFigure(cell string) bool { return hasDigit(cell) && !isWord(cell) }
