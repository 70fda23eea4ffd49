package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/internal/encoding/csvtext"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
)

// A Sheet is a result for a spreadsheet or a program: one header of unique names, and
// rows of one kind. Its numbers are decimals at full precision, where a [Table] rounds them.
type Sheet struct {
	Header []string
	Rows   [][]Cell
}

// A Tabular section can be had as CSV. Its Sheet is all that --csv and WriteCSV need.
type Tabular interface {
	Sheet() Sheet
}

// A Cell is one field of a sheet. The zero value is empty.
type Cell struct{ field string }

// textCell keeps a spreadsheet from taking the text for a formula.
func textCell(text string) Cell { return Cell{csvtext.Escape(text)} }

// countCell holds a whole number.
func countCell(count int) Cell { return Cell{strconv.Itoa(count)} }

// numberCells hold numbers that read back exactly. One that is null in JSON gives an empty cell.
func numberCells[T ~float64](numbers ...T) []Cell {
	cells := make([]Cell, len(numbers))
	for i, x := range numbers {
		if jsonfloat.Value(x).Exists() {
			cells[i] = Cell{strconv.FormatFloat(float64(x), 'g', -1, 64)}
		}
	}
	return cells
}

// textCells is [textCell] for each text.
func textCells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i] = textCell(text)
	}
	return cells
}

// Add appends one row, made of the groups of cells in their order.
func (s *Sheet) Add(groups ...[]Cell) { s.Rows = append(s.Rows, slices.Concat(groups...)) }

// WriteCSV writes the header and the rows. It writes nothing if a figure could be read under the wrong name.
func (s Sheet) WriteCSV(w io.Writer) error {
	for i, name := range s.Header {
		if slices.Contains(s.Header[:i], name) {
			return fmt.Errorf("two columns of the CSV would be named %q: use --json", name)
		}
	}
	var records [][]string
	for _, row := range slices.Concat([][]Cell{textCells(s.Header...)}, s.Rows) {
		if len(row) != len(s.Header) {
			return fmt.Errorf("a row of the CSV has %d cells for %d columns: use --json", len(row), len(s.Header))
		}
		record := make([]string, len(row))
		for i, cell := range row {
			record[i] = cell.field
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// levelName gives a confidence level between 0 and 1 as part of a column's name, in
// percent: "99" for 0.99 and "97_5" for 0.975. Different levels get different names.
func levelName(level float64) string {
	// Moving the decimal point in the text avoids the rounding of 100*level.
	_, digits, _ := strings.Cut(strconv.FormatFloat(level, 'f', -1, 64), ".")
	digits += "00"
	whole, fraction := strings.TrimPrefix(digits[:2], "0"), strings.TrimRight(digits[2:], "0")
	if fraction == "" {
		return whole
	}
	return whole + "_" + fraction
}

// prefixed joins a prefix to each of the names of columns.
func prefixed(prefix string, names ...string) []string {
	joined := make([]string, len(names))
	for i, name := range names {
		joined[i] = prefix + "_" + name
	}
	return joined
}
