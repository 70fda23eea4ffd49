package series

import (
	"fmt"
	"strconv"
	"strings"
)

// A table is at least one row of cells, all of one width.
type table struct {
	header []string // nil when the file has none
	// tickers tell apart the columns that share a name in a header of several
	// rows. It is nil when they are not needed.
	tickers []string
	rows    []row
	// ragged holds, by line, the fault of each row that had another width.
	ragged map[int]error
	// selectors are the columns by which the rows were picked.
	selectors []int
	crsp      bool // the file is from CRSP, which has its own names and marks
	from1904  bool // date serials count from 1904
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
	if t.tickers != nil && t.tickers[column] != "" {
		return strings.TrimSpace(t.name(column) + " " + t.tickers[column])
	}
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

func (t table) column(column int) []string {
	cells := make([]string, len(t.rows))
	for i, r := range t.rows {
		cells[i] = r.cells[column]
	}
	return cells
}

// cell is empty past the end of the row.
func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// String shows the start of the row in a message.
func (r row) String() string {
	return fmt.Sprintf("line %d (%.40q)", r.line, strings.Join(r.cells, ","))
}
