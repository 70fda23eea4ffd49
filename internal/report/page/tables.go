package page

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/jumpvol/jumpvol/internal/report"
)

// withMeanings puts each parameter's meaning beside its name, which is in the table's first column.
func (s Subject) withMeanings(plain report.Section) report.Text {
	meanings := map[string]string{"volatility": "a year, without jumps", "jump": "probability of a jump"}
	for k, name := range s.Prior.Names() {
		meanings[name] = s.label(k)
	}
	t := plain.Table()
	t.Header = slices.Insert(t.Header, 1, "meaning")
	t.TextColumns++
	for i, row := range t.Rows {
		t.Rows[i] = slices.Insert(row, 1, meanings[row[0]])
	}
	return report.Text{Heading: plain.Title(), Cells: t, Lines: plain.Notes()}
}

// columnsOf keeps a table's first column, and those from one up to another.
func columnsOf(t report.Table, from, to int) report.Table {
	pick := func(cells []string) []string { return slices.Concat(cells[:1], cells[from:to]) }
	kept := report.Table{Header: pick(t.Header)}
	for _, row := range t.Rows {
		kept.Add(pick(row)...)
	}
	return kept
}

// Text longer than this many characters may break anywhere. Shorter words, dates and numbers stay whole.
const longestWord = 16

// neededWidth is the room, in widths of a digit, under which a table cannot keep its columns.
// The page then sets each row as a block of labelled cells.
func neededWidth(t report.Table) int {
	const padding, step = 2, 2
	width := 0
	for j, heading := range t.Header {
		widest := min(widestWord(heading), longestWord)
		for _, row := range t.Rows {
			length := utf8.RuneCountInString(row[j])
			if j < t.TextColumns {
				length = min(length, longestWord)
			}
			widest = max(widest, length)
		}
		width += widest + padding
	}
	return (width + step - 1) / step * step
}

func widestWord(text string) (widest int) {
	for word := range strings.FieldsSeq(text) {
		widest = max(widest, utf8.RuneCountInString(word))
	}
	return widest
}

// cellClass tells the style sheet how a cell is aligned, and whether it may break.
func cellClass(t report.Table, j int, cell string) string {
	switch {
	case j >= t.TextColumns:
		return "number"
	case utf8.RuneCountInString(cell) > 3*longestWord/2:
		return "text long sentence"
	case utf8.RuneCountInString(cell) > longestWord:
		return "text long"
	}
	return "text"
}

// headingClass lets a heading break between its words, and within one only if that is long.
func headingClass(t report.Table, j int) string {
	class := cellClass(t, j, "")
	if widestWord(t.Header[j]) > longestWord {
		class += " long"
	}
	return class
}

// significant writes so many digits, with an exponent only for a very large or small number.
func significant(x float64, digits int) string {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x):
		return "-"
	case size < 1e-5 || size >= 1e7:
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	return report.Fixed(roundTo(x, digits), max(digits-1-int(math.Floor(math.Log10(size))), 0))
}

func roundTo(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // It reads what it wrote.
	return rounded
}
