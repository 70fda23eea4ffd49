package series

import (
	"slices"
	"strings"
)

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
	isFullRow := func(r row) bool { return len(r.cells) == k.width && k.marksData(r) }
	// A title may hold a date and a number too, but then the header follows it.
	for i := start + 1; i < min(len(rows)-1, start+maxHeaderRows); i++ {
		isHeader := k.dated && !k.marksData(rows[i]) && roleOf(rows[i].cell(k.column)) == dateRole
		if isHeader && k.marksData(rows[i+1]) && !slices.ContainsFunc(rows[:i], isFullRow) {
			start = i + 1
			break
		}
	}
	mayLeadData := func(r row) bool {
		return k.mayBeData(r) || len(r.cells) == k.width && slices.ContainsFunc(r.cells, isFraction)
	}
	for start > 0 && mayLeadData(rows[start-1]) {
		start--
	}
	model := rows[start+slices.IndexFunc(rows[start:], k.marksData)]
	for !k.mayBeData(rows[end-1]) || end-1 > start && (isSummary(rows[end-1]) || k.isProse(rows[end-1], model)) {
		end--
	}
	return start, end
}

// firstKey finds the key of the first table. It looks no further down than it must
// to find dates, or a longer table below would outvote them.
func firstKey(rows []row) (k key, ok bool) {
	for n := topRows / 16; n <= topRows && (!ok || !k.dated); n *= 2 {
		k, ok = findKey(rows[:min(len(rows), n)])
	}
	return k, ok
}

// isProse reports a sentence that the separator has cut up, such as a notice of
// copyright whose year falls among the dates. The model is a row of data.
func (k key) isProse(r, model row) bool {
	extraWords := countCells(r.cells, isWord) - countCells(model.cells, isWord)
	switch {
	case k.dated && !isDate(r.cell(k.column)):
		return extraWords > 0
	case isWord(r.cells[0]) && !isWord(model.cells[0]):
		return extraWords > 1
	}
	return !k.dated && extraWords > 2 && !slices.ContainsFunc(r.cells, isFraction)
}
