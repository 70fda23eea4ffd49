package series

import (
	"slices"
	"strings"
)

// maxHeaderRows is how far above the data the names of the columns may be.
const maxHeaderRows = 12

// readHeader gives a table that has only its header, chosen from the rows above
// the data. The last few of those, counted by early, turn out to be broken data.
func readHeader(above, data []row, k key) (t table, early int) {
	above = above[max(0, len(above)-maxHeaderRows):]
	best, bestScore := -1, 0
	for i, r := range above {
		if score := headerScore(r, k); score > 0 && score >= bestScore {
			best, bestScore = i, score
		}
	}
	if hasBareHeader(above, k) {
		best = len(above) - 1
	}
	if best < 0 {
		return table{}, 0
	}
	t.header = fitHeader(above[best].cells, data, k)
	for i, r := range above[best+1:] {
		labelled := slices.Contains([]string{"ticker", "symbols", "code"}, strings.ToLower(r.cells[0]))
		if !labelled && slices.ContainsFunc(r.cells, isNumber) || k.width == 1 && !isRule(r) {
			return t, len(above) - best - 1 - i
		}
	}
	// pandas puts the name of the index on a row of its own.
	if last := above[len(above)-1]; k.dated && k.column < len(t.header) && roleOf(last.cell(k.column)) == dateRole {
		t.header[k.column] = last.cell(k.column)
	}
	t.tickers = findTickers(t.header, slices.Delete(slices.Clone(above), best, best+1), k)
	return t, 0
}

// hasBareHeader reports that the row just above the data names every column but
// the dates. It outranks a title with a word such as "returns", which spaces as
// the separator cut into what looks like names.
func hasBareHeader(above []row, k key) bool {
	if len(above) == 0 || !k.dated || k.column != 0 {
		return false
	}
	last := above[len(above)-1].cells
	isRival := func(r row) bool {
		if len(r.cells) == k.width {
			return roleOf(r.cells[0]) == dateRole || r.cells[0] == ""
		}
		return len(r.cells) == k.width-1 && headerScore(r, k) > headerScore(above[len(above)-1], k)
	}
	return len(last) == k.width-1 && countCells(last, isWord) == len(last) && roleOf(last[0]) != dateRole && !slices.ContainsFunc(above, isRival)
}

// headerScore is zero for a row that cannot name the columns, and highest for one
// with known names.
func headerScore(r row, k key) int {
	var names, dates, values int
	for i, cell := range r.cells {
		role := roleOf(cell)
		if role == dateRole {
			dates = 1
		}
		// The heading of the dates names no values, unless row names have shifted it.
		if cell == "" || k.dated && i == k.column && (len(r.cells) >= k.width || role == dateRole) {
			continue
		}
		names++
		if role >= anyReturnRole {
			values = 1
		}
	}
	fits := len(r.cells) >= k.width-1 && len(trimEnd(r.cells)) <= k.width
	switch {
	case names == 0 || !slices.ContainsFunc(r.cells, isWord) && !isPandasHeader(r):
		return 0
	case dates+values > 0 && len(r.cells) > 1:
		// Such a row is the header even if the data do not fit it, which is an error.
		return 2 + 2*(dates+values) + min(1, len(r.cells)/k.width)
	case !fits || len(r.cells) == 1 && k.width > 1 && values == 0 && strings.Contains(r.cells[0], " "):
		return 0
	}
	return 1 + values + min(1, len(r.cells)/k.width)
}

// isPandasHeader knows the header ",0,1" of a frame with no names.
func isPandasHeader(r row) bool {
	return len(r.cells) > 1 && r.cells[0] == "" && r.cells[1] == "0" && (len(r.cells) == 2 || isCounter(r.cells[1:]))
}

// fitHeader adds the heading that R leaves out over row names. It does not where
// the extra field may come from a comma inside a number.
func fitHeader(cells []string, data []row, k key) []string {
	header := slices.Clone(trimEnd(cells))
	if len(cells) != k.width-1 {
		return pad(header, min(len(cells), k.width))
	}
	named := slices.ContainsFunc(header, func(name string) bool { return roleOf(name) == dateRole })
	datesAreRowNames := k.dated && k.column == 0 && !named
	datesAreShifted := k.dated && k.column > 0 && roleOf(header[min(k.column, len(header))-1]) == dateRole
	rowNames := datesAreRowNames || datesAreShifted || isCounter(table{rows: data}.column(0))
	if rowNames && slices.ContainsFunc(data, func(r row) bool { return r.cell(k.width-1) != "" }) {
		return append([]string{""}, cells...)
	}
	return header
}

// findTickers finds the row that tells apart columns with the same name.
func findTickers(header []string, others []row, k key) []string {
	distinct := func(tickers row) bool {
		seen := map[[2]string]bool{}
		for i, name := range header {
			pair := [2]string{name, tickers.cell(i)}
			if name != "" && seen[pair] {
				return false
			}
			seen[pair] = true
		}
		return true
	}
	if distinct(row{}) {
		return nil
	}
	for _, r := range slices.Backward(others) {
		if len(r.cells) >= len(header) && k.column < len(r.cells) && distinct(r) {
			tickers := slices.Clone(r.cells)
			if k.dated {
				tickers[k.column] = ""
			}
			return tickers
		}
	}
	return nil
}

// commentedHeader gives the comment just above the data if it names the columns,
// as NumPy and gnuplot have it.
func commentedHeader(all []row, first row) []row {
	i := slices.IndexFunc(all, func(r row) bool { return r.line == first.line })
	if i == 0 {
		return nil
	}
	cells := slices.Clone(all[i-1].cells)
	cells[0] = withoutCommentMark(cells[0])
	if cells[0] == "" && len(cells) > len(first.cells) {
		cells = cells[1:]
	}
	known := slices.ContainsFunc(cells, func(name string) bool { return roleOf(name) != unknownRole })
	if !known || len(cells) != len(first.cells) {
		return nil
	}
	return []row{{all[i-1].line, cells}}
}
