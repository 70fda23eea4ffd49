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
		if dates := countDates(rows[i]); dates > 2 && 2*dates > len(rows[i].cells) && countDates(rows[i+1]) == 0 {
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

func countDates(r row) int {
	return len(slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return isNumber(cell) || !isDate(cell) }))
}

// A key is the column that tells rows of data from others: the dates, or else the
// first numbers.
type key struct {
	column int
	dated  bool
	width  int // of most rows of data
}

func findKey(rows []row) (key, bool) {
	var dates, numbers, widths []int
	for i := 0; i < len(rows); i += 1 + len(rows)/topRows {
		cells := rows[i].cells
		number := slices.IndexFunc(cells, isNumber)
		if date := slices.IndexFunc(cells, isDate); date >= 0 && len(cells) > 1 && (date == 0 || !isInteger(cells[date])) {
			dates = append(dates, date)
		} else if number >= 0 {
			numbers = append(numbers, number)
		}
	}
	k := key{column: commonest(numbers)}
	if len(dates) > 0 && len(dates) >= len(numbers) {
		k = key{column: commonest(dates), dated: true}
	}
	for _, r := range rows {
		if k.marksData(r) {
			widths = append(widths, len(r.cells))
		}
	}
	k.width = commonest(widths)
	return k, len(widths) > 0
}

// commonest gives the value that occurs most; in a tie, the one that got there first.
func commonest(values []int) (best int) {
	counts := map[int]int{}
	for _, v := range values {
		counts[v]++
		if counts[v] > counts[best] {
			best = v
		}
	}
	return best
}

// marksData reports a row that is surely data.
func (k key) marksData(r row) bool {
	if !k.dated {
		return isNumber(r.cell(k.column))
	}
	for i, cell := range r.cells {
		if i != k.column && isFigure(cell) {
			return isDate(r.cell(k.column))
		}
	}
	return false
}

// mayBeData reports a row beside the data that could be a broken or empty part of it.
func (k key) mayBeData(r row) bool {
	cell := r.cell(k.column)
	if isFigure(cell) || strings.HasPrefix(cell, "#") && !isComment(cell) && !isMissing(cell) {
		return true
	}
	// In an undated table, the first series may start late or end early.
	return !k.dated && isMissing(cell) && !slices.ContainsFunc(r.cells, isWord) && !isRule(r) && !isPandasHeader(r)
}

// span gives the range of the rows that are data.
func (k key) span(rows []row) (start, end int) {
	start, end = slices.IndexFunc(rows, k.marksData), len(rows)
	// A title may hold a date and a number too, but then the header follows it.
	for i := start + 1; i < min(len(rows)-1, start+maxHeaderRows); i++ {
		if !k.marksData(rows[i]) && k.dated && roleOf(rows[i].cell(k.column)) == dateRole && k.marksData(rows[i+1]) &&
			!slices.ContainsFunc(rows[:i], func(r row) bool { return len(r.cells) == k.width && k.marksData(r) }) {
			start = i + 1
			break
		}
	}
	for start > 0 && (k.mayBeData(rows[start-1]) || len(rows[start-1].cells) == k.width && slices.ContainsFunc(rows[start-1].cells, isFraction)) {
		start--
	}
	model := rows[start+slices.IndexFunc(rows[start:], k.marksData)]
	for !k.mayBeData(rows[end-1]) || end-1 > start && (isSummary(rows[end-1]) || k.isProse(rows[end-1], model)) {
		end--
	}
	return start, end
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
	if len(short) < 2 || len(short) == len(t.rows) || len(t.rows)*len(t.header) > limit.cells ||
		!slices.IsSortedFunc(t.rows, wider) && !slices.IsSortedFunc(t.rows, narrower) ||
		slices.ContainsFunc(t.header, func(name string) bool { return roleOf(name) >= otherRole }) {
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
