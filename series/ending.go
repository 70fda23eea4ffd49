package series

import (
	"fmt"
	"slices"
)

// cutLaterTables parts the rows where a second table starts. Rows of words that
// only interrupt a table stay in it, to be refused: ending there would lose data.
// The rows lack the comments that all has.
func cutLaterTables(rows, all []row) (first, later []row) {
	k, ok := firstKey(rows)
	if !ok {
		return rows, nil
	}
	start := slices.IndexFunc(rows, k.marksData)
	const fewest = 2 // One row of data may be a title with a date.
	for i, run := start, 0; i < len(rows); i++ {
		if isRecord(rows[i], k) {
			run++
			continue
		}
		if run < fewest {
			start, run = i+1, 0
			continue
		}
		words := slices.IndexFunc(rows[i:], func(r row) bool { return isRecord(r, k) })
		if words < 0 {
			break
		}
		b := tableBreak{above: rows[:start], data: rows[start:i], words: rows[i : i+words], below: rows[i+words:], spaced: followsBlank(all, rows[i])}
		if b.startsTable(k) {
			return rows[:i], rows[i:]
		}
		// Judging every break against all the rows before it would take quadratic time.
		i += words - 1
		start, run = i+1, 0
	}
	return rows, nil
}

// isRecord reports a row of data, of this table or of one with other dates.
func isRecord(r row, k key) bool {
	return k.mayBeData(r) && (len(trimEnd(r.cells)) > 1 || k.width == 1 || isDate(r.cells[0]))
}

func followsBlank(all []row, r row) bool {
	i, _ := slices.BinarySearchFunc(all, r.line, func(r row, line int) int { return r.line - line })
	return i > 0 && all[i-1].line < r.line-1
}

// A tableBreak is a run of rows of words between rows of data.
type tableBreak struct {
	above, data, words, below []row
	spaced                    bool // a blank line precedes the words
}

func (b tableBreak) startsTable(k key) bool {
	// Titles of the kind "Start date,2021-01-04" are followed by the first header.
	if len(b.data) <= maxHeaderRows && len(b.above) == 0 || !slices.ContainsFunc(b.data, k.marksData) {
		return false
	}
	heading := b.words[len(b.words)-1]
	isHeader := slices.ContainsFunc(heading.cells, isWord) && len(trimEnd(heading.cells)) > 1 && len(trimEnd(heading.cells)) >= len(trimEnd(b.below[0].cells))
	if !k.dated {
		return b.spaced && (isHeader && !slices.ContainsFunc(heading.cells, isNumber) || len(b.words) > 1 && slices.ContainsFunc(heading.cells, isWord))
	}
	seen := map[string]bool{}
	for _, r := range b.data {
		seen[r.cell(k.column)] = true
	}
	var records, alike, repeated int
	for _, r := range b.below {
		if !isRecord(r, k) {
			break
		}
		records++
		if isDate(r.cell(k.column)) {
			alike++
		}
		if seen[r.cell(k.column)] {
			repeated++
		}
	}
	if alike == 0 || 2*repeated > records {
		return isHeader || b.spaced || records > 2
	}
	// New dates carry on the table, unless they stand under other names.
	sameHeader := func(r row) bool { return slices.Equal(trimEnd(r.cells), trimEnd(heading.cells)) }
	headsDates := roleOf(heading.cell(k.column)) == dateRole || b.spaced && heading.cell(k.column) == ""
	return isHeader && headsDates && len(b.above) > 0 && !slices.ContainsFunc(b.above[max(0, len(b.above)-maxHeaderRows):], sameHeader)
}

// noteEnd says what was left unread below the data.
func noteEnd(footer, later []row, k key, reading *Reading) {
	if rest := slices.Concat(footer, later); len(rest) > 0 {
		reading.footerLine = rest[0].line
	}
	if len(later) > 0 {
		reading.warn(fmt.Sprintf("a second table starts at %v, so the %s from there on are not read: to read it, save it in a file of its own",
			later[0], count(len(later), "row")))
	}
	for _, r := range footer {
		if slices.ContainsFunc(r.cells, isNumber) && !isSummary(r) && len(r.cells) == k.width {
			reading.warn(fmt.Sprintf("%v has a number, but is skipped as a footer: correct it if it is data", r))
			break
		}
	}
}
