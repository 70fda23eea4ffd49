package series

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"
)

// Records are the rows of a file that holds something other than a series, such as
// option quotes. Their format, numbers and dates are understood as [Read] understands them.
type Records struct {
	// Header names the columns.
	Header []string
	// Titles are the rows above the header.
	Titles [][]string
	// Skipped are lines that were left out though they may be records: short ones with one figure, those with
	// only a spreadsheet's error, and those that begin like a total but fill every column. Totals are the other lines
	// that begin so, and Remarks the rest that were left out, apart from comments and repeats of the header.
	Skipped, Totals, Remarks []int

	table   table
	format  Format
	options Options
}

// ErrNoHeader says that no row of a file names the columns that are needed.
var ErrNoHeader = errors.New("no row names the columns")

// ReadRecords reads the rows below the first that isHeader accepts. It skips comments, totals,
// repeats of the header, and rows that are short of cells and of figures. A row that starts with # and
// holds data is no comment. Of the options it follows Where, DateOrder, Decimal, Sheet and Encoding.
func ReadRecords(r io.Reader, o Options, isHeader func(cells []string) bool) (*Records, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	records := &Records{options: o}
	if err := records.read(r, isHeader); err != nil {
		return nil, adviseEncoding(err, records.format)
	}
	return records, nil
}

func (r *Records) read(file io.Reader, isHeader func([]string) bool) error {
	rows, from1904, err := loadRows(file, r.options, &r.format, isHeader)
	if err != nil {
		return err
	}
	if len(rows) == 0 {
		return fmt.Errorf("the file is empty, so %w", ErrNoHeader)
	}
	top := slices.IndexFunc(rows, func(row row) bool { return isHeader(row.cells) })
	if top < 0 && !slices.ContainsFunc(rows, func(row row) bool { return hasDigit(strings.Join(row.cells, "")) }) {
		return fmt.Errorf("there are no rows of figures, only words such as %v: add them", rows[0])
	}
	if top < 0 {
		return fmt.Errorf("%w; the first is %v", ErrNoHeader, rows[0])
	}
	for _, title := range rows[:top] {
		r.Titles = append(r.Titles, title.cells)
	}
	t := table{header: trimEnd(rows[top].cells), from1904: from1904}
	fewestFigures := min(2, len(t.header))
	for _, row := range rows[top+1:] {
		isFull := len(row.cells) >= len(t.header) && !slices.Contains(row.cells[:len(t.header)], "")
		switch {
		case slices.Equal(trimEnd(row.cells), t.header), isCommentRow(row) && !holdsData(row, len(t.header)):
		case isSummary(row) && isFull:
			r.Skipped = append(r.Skipped, row.line)
		case isSummary(row):
			r.Totals = append(r.Totals, row.line)
		case isHeader(row.cells):
			return fmt.Errorf("a second table, with other columns, starts at %v: give both the same columns, or save each in a file of its own", row)
		case isCommentRow(row) && !isIdentifier(row.cells[0]):
			return commentedOut(row)
		case countCells(row.cells, isFigure) >= fewestFigures, len(row.cells) >= len(t.header) && slices.ContainsFunc(row.cells, hasDigit):
			t.rows = append(t.rows, row)
		case slices.ContainsFunc(row.cells, func(cell string) bool { return isFigure(cell) || strings.HasPrefix(cell, "#") && !isComment(cell) }):
			r.Skipped = append(r.Skipped, row.line)
		default:
			r.Remarks = append(r.Remarks, row.line)
		}
	}
	if len(t.rows) == 0 {
		return fmt.Errorf("there are no rows of figures below the header, %v: add them", rows[top])
	}
	// R leaves out the heading over its row names.
	if len(trimEnd(t.rows[0].cells)) == len(t.header)+1 && isCounter(t.column(0)) {
		t.header = slices.Concat([]string{""}, t.header)
	}
	if err := t.square(len(t.header)); err != nil {
		return err
	}
	if r.table, err = t.where(r.options.Where); err != nil {
		return err
	}
	r.Header = t.header
	for _, row := range r.table.rows {
		if fault := t.ragged[row.line]; fault != nil {
			return fault
		}
	}
	return nil
}

// Only gives the records that keep accepts, by their place.
func (r *Records) Only(keep func(i int) bool) *Records {
	some := *r
	some.table.rows = nil
	for i, row := range r.table.rows {
		if keep(i) {
			some.table.rows = append(some.table.rows, row)
		}
	}
	return &some
}

// Where gives the records that meet further conditions, as in [Options.Where].
func (r *Records) Where(conditions string) (_ *Records, err error) {
	some := r.Only(func(int) bool { return true })
	some.table, err = some.table.where(conditions)
	return some, err
}

// CheckFirstColumn refuses a row that starts like a comment. It is for a caller that reads that
// column: a mark there cannot be part of a name, so the row may have been meant to be left out.
func (r *Records) CheckFirstColumn() error {
	for _, row := range r.table.rows {
		if isComment(row.cells[0]) {
			return commentedOut(row)
		}
	}
	return nil
}

// Lines gives each record's line in the file.
func (r *Records) Lines() []int {
	lines := make([]int, len(r.table.rows))
	for i, row := range r.table.rows {
		lines[i] = row.line
	}
	return lines
}

// Texts gives a column's cells, without control characters. A missing one is empty.
func (r *Records) Texts(column int) []string {
	cells := r.table.column(column)
	for i, cell := range cells {
		if isMissing(cell) {
			cells[i] = ""
		}
	}
	return cells
}

// Numbers reads a column of plain numbers or amounts of money. A missing one is NaN.
func (r *Records) Numbers(column int) (values []float64, err error) {
	if len(r.table.rows) == 0 {
		return nil, nil
	}
	mark := r.options.Decimal
	if mark == DetectDecimal {
		if mark, err = findDecimalMark(r.table, column, r.format); err != nil {
			return nil, err
		}
	}
	for _, row := range r.table.rows {
		cell := row.cells[column]
		n, ok := parseNumber(cell, mark)
		switch {
		case isMissing(cell):
			n.value = math.NaN()
		case !ok || n.unit == "%":
			return nil, fmt.Errorf("line %d: %.40q in column %.40q is not a plain number with a decimal %s: correct it",
				row.line, cell, r.table.label(column), mark)
		}
		values = append(values, n.value)
	}
	return values, nil
}

// Dates reads a column in which every cell names a day.
func (r *Records) Dates(column int) ([]time.Time, error) {
	if len(r.table.rows) == 0 {
		return nil, nil
	}
	read, err := readAnyDates(r.table, column, r.options.DateOrder, &r.format)
	if err != nil {
		return nil, err
	}
	dates := make([]time.Time, len(read))
	for i, row := range r.table.rows {
		if read[i].fault != nil {
			return nil, read[i].fault
		}
		if isMonthAlone(row.cells[column]) {
			return nil, fmt.Errorf("line %d: %.40q names a month but no day: write the whole date, as in 1987-10-19", row.line, row.cells[column])
		}
		dates[i] = read[i].date
	}
	return dates, nil
}

func isMonthAlone(cell string) bool {
	cell = trimZeroFraction(cell)
	numbers, month, _ := dateTokens(strings.ToLower(cell))
	return month > 0 && len(numbers) == 1 || yearMonth.MatchString(cell) || len(cell) == len("198710") && allDigits(cell)
}
