package series

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// findTable finds the first table among titles, comments and footers. Every row
// from the first of its data to the last is kept, so that a bad one is refused later.
func findTable(all []row, reading *Reading) (table, error) {
	rows := slices.DeleteFunc(slices.Clone(all), isCommentRow)
	if len(rows) == 0 {
		return table{}, errors.New("the file is empty: it needs a column of prices or returns")
	}
	for i := range min(len(rows)-1, maxHeaderRows) {
		dates := countCells(rows[i].cells, isWrittenDate)
		if dates > 2 && 2*dates > len(rows[i].cells) && !slices.ContainsFunc(rows[i+1].cells, isWrittenDate) {
			return table{}, fmt.Errorf("%v has its dates across the page: transpose the table, so that each date has a row", rows[i])
		}
	}
	spellOutMonths(rows)
	rows, later := cutLaterTables(rows, all)
	key, ok := findKey(rows)
	if !ok {
		return table{}, fmt.Errorf("no row holds a number; the last is %v: add rows of prices or returns, with a comma, a semicolon or a tab between columns", rows[len(rows)-1])
	}
	start, end := key.span(rows)
	above := rows[:start]
	if start == 0 {
		above = commentedHeader(all, rows[0])
	}
	t, early := readHeader(above, rows[start:end], key)
	t.rows = rows[start-early : end]
	if reading.Format.Separator != " " {
		t.padEndedSeries()
	}
	if err := t.square(key.width); err != nil {
		return table{}, err
	}
	t.reviewComments(commentsBetween(all, rows[:start-early], slices.Concat(rows[end:], later)), reading)
	reading.Format.SkippedRows = len(all) - len(t.rows) - min(1, len(t.header))
	if t.header == nil {
		t.header = metaTraderHeader(t.rows)
	}
	t.crsp = t.hasColumn("permno")
	t.joinDateParts()
	noteEnd(rows[end:], later, key, reading)
	return t, nil
}

func isFraction(cell string) bool { return isNumber(cell) && strings.ContainsAny(cell, ".,") }

// isRule reports a row of dashes under a header.
func isRule(r row) bool {
	text := strings.Join(r.cells, " ")
	return strings.Trim(text, "-=+: ") == "" && (strings.Contains(text, "---") || strings.Contains(text, "==="))
}

func isSummary(r row) bool {
	first := words(r.cells[0])
	return len(first) > 0 && slices.Contains([]string{"total", "totals", "sum", "summe", "average", "mean", "highest", "lowest", "min", "max", "count"}, first[0])
}

// padEndedSeries fills the short rows of a wide file whose last series end early.
// One short row is more likely cut off, and under names such as Close a run of
// them is more likely a change of layout, so those stay short.
func (t *table) padEndedSeries() {
	wider := func(a, b row) int { return len(b.cells) - len(a.cells) }
	narrower := func(a, b row) int { return wider(b, a) }
	short := slices.DeleteFunc(slices.Clone(t.rows), func(r row) bool { return len(r.cells) >= len(t.header) })
	if len(short) < 2 || len(short) == len(t.rows) || len(t.rows)*len(t.header) > limit.cells {
		return
	}
	tapers := slices.IsSortedFunc(t.rows, wider) || slices.IsSortedFunc(t.rows, narrower)
	hasKnownName := slices.ContainsFunc(t.header, func(name string) bool { return roleOf(name) >= otherRole })
	if !tapers || hasKnownName {
		return
	}
	for i, r := range t.rows {
		if len(r.cells) > 1 {
			t.rows[i].cells = pad(r.cells, len(t.header))
		}
	}
}

// square makes every row as wide as the table. Only empty cells at the end of a
// row may differ: any other row is ragged.
func (t *table) square(width int) error {
	needed := max(len(t.header), 1)
	if t.header == nil {
		needed = width
	}
	t.ragged = map[int]error{}
	var first error
	for _, r := range t.rows {
		if len(r.cells) >= needed && len(trimEnd(r.cells)) <= needed {
			continue
		}
		t.ragged[r.line] = fmt.Errorf("%v has %s, but the table has %s: complete or remove the row, and put quotes round a cell that holds the separator",
			r, count(len(r.cells), "field"), count(needed, "column"))
		first = cmp.Or(first, t.ragged[r.line])
		if !isRare(len(t.ragged), len(t.rows)) {
			return first
		}
	}
	for i, r := range t.rows {
		t.rows[i].cells = pad(r.cells, needed)[:needed]
	}
	return nil
}

func pad(cells []string, width int) []string {
	return append(cells, make([]string, max(0, width-len(cells)))...)
}

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
