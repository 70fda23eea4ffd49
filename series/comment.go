package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// isComment reports text that starts with # or //, other than what a spreadsheet shows for a value.
func isComment(cell string) bool {
	if strings.HasPrefix(cell, "#") {
		return !isMissing(cell) && !isSpreadsheetError(cell)
	}
	return strings.HasPrefix(cell, "//")
}

// isSpreadsheetError takes a cell that starts with #. It knows #DIV/0! and #NAME? in any
// language, Bloomberg's "#N/A Invalid Security", and the #### of a column that is too narrow.
func isSpreadsheetError(cell string) bool {
	const fewestHashes, mostHashes = 3, 20
	upper := strings.ToUpper(cell)
	switch {
	case strings.HasPrefix(upper, "#N/A "), slices.Contains([]string{"#ERROR", "#NUM!", "#NAME?", "#DELETED", "#GETTING_DATA"}, upper):
		return true
	case strings.Trim(cell, "#") == "":
		return fewestHashes <= len(cell) && len(cell) <= mostHashes
	}
	return cell == upper && !strings.Contains(cell, " ") && strings.ContainsAny(cell, "!?")
}

// isCommentRow leaves out a row of data that starts with a cell such as "#1".
func isCommentRow(r row) bool {
	first := r.cells[0]
	numbered := len(r.cells) > 1 && allDigits(strings.TrimPrefix(first, "#")) && !isDate(first[1:])
	return isComment(first) && !numbered
}

func withoutCommentMark(cell string) string { return strings.TrimLeft(cell, "#/ ") }

// commentsBetween gives the comments below all the rows of above, and above all those of below.
func commentsBetween(all, above, below []row) []row {
	after, before := 0, math.MaxInt
	if len(above) > 0 {
		after = above[len(above)-1].line
	}
	if len(below) > 0 {
		before = below[0].line
	}
	return slices.DeleteFunc(slices.Clone(all), func(r row) bool { return r.line <= after || r.line >= before || !isCommentRow(r) })
}

// reviewComments looks for data among the comments in and beside a table. Where the first
// column holds text, such as notes, any cell of it may start with #, so a comment that fits the
// other columns becomes a row. Where it holds figures, such a comment is left out. Both get a warning.
func (t *table) reviewComments(comments []row, reading *Reading) {
	if len(comments) == 0 {
		return
	}
	holdsFigures := make([]bool, t.width())
	firstCells := map[string]bool{}
	for _, r := range t.rows {
		firstCells[r.cells[0]] = true
		for i, cell := range r.cells {
			holdsFigures[i] = holdsFigures[i] || isFigure(cell)
		}
	}
	var restored, skipped []row
	for _, r := range comments {
		unmarked := withoutCommentMark(r.cells[0])
		isAmongData := t.rows[0].line < r.line && r.line < t.rows[len(t.rows)-1].line
		switch {
		case !fitsColumns(r, holdsFigures):
		case firstCells[unmarked], holdsFigures[0] && (unmarked == "" || isNumber(unmarked) || isDate(unmarked)):
			// A row was commented out on purpose.
		case !holdsFigures[0]:
			restored = append(restored, row{r.line, r.cells[:t.width()]})
		case isAmongData || !strings.Contains(r.cells[0], " "):
			// Beside the data, several words are a title or a footer, as in "# Source: a vendor, 2021".
			skipped = append(skipped, r)
		}
	}
	if len(restored) > 0 {
		t.rows = slices.Concat(t.rows, restored)
		slices.SortFunc(t.rows, func(a, b row) int { return a.line - b.line })
		reading.warn(fmt.Sprintf("%v starts like a comment, but fits the columns and is read as data (%s in all): remove the row if it is a comment, or else its mark",
			restored[0], count(len(restored), "such row")))
	}
	if len(skipped) > 0 {
		reading.warn(fmt.Sprintf("%v fits the columns, but is skipped as a comment (%s in all): correct its first cell if it is data, or else remove the row",
			skipped[0], count(len(skipped), "such row")))
	}
}

// fitsColumns reports a row with a cell for each column, which after the first has
// a figure or a missing value wherever the column holds figures, and at least one figure.
func fitsColumns(r row, holdsFigures []bool) bool {
	width := len(holdsFigures)
	if len(r.cells) < width || len(trimEnd(r.cells)) > width {
		return false
	}
	hasFigure := false
	for i := 1; i < width; i++ {
		if !holdsFigures[i] || isMissing(r.cells[i]) {
			continue
		}
		if !isFigure(r.cells[i]) {
			return false
		}
		hasFigure = true
	}
	return hasFigure
}

// holdsData tells a record that starts like a comment from prose, in a table of some width.
func holdsData(r row, width int) bool {
	cells := slices.Concat([]string{withoutCommentMark(r.cells[0])}, r.cells[1:])
	// Prose has a space after its mark, and seldom as many cells as the table.
	isProse := !isIdentifier(r.cells[0]) && len(cells) < width
	return !isProse && countCells(cells, func(cell string) bool { return isNumber(cell) || isDate(cell) }) >= min(2, width)
}

// isIdentifier reports a cell such as #A-77, whose mark may be part of a name.
func isIdentifier(cell string) bool {
	return len(cell) > 1 && cell[0] == '#' && cell[1] != ' '
}

func commentedOut(r row) error {
	return fmt.Errorf("%v starts like a comment, but holds data: remove the row to leave it out, or its mark to keep it", r)
}
