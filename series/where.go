package series

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// where keeps the rows that meet the conditions of [Options.Where].
func (t table) where(conditions string) (table, error) {
	for condition := range strings.Lines(conditions) {
		name, value, ok := strings.Cut(tidy(condition), "=")
		if !ok {
			return table{}, fmt.Errorf("--where %q has no equals sign: write COLUMN=VALUE, such as Symbol=ABC", tidy(condition))
		}
		column, err := t.selector(tidy(name))
		if err != nil {
			return table{}, err
		}
		value = tidy(value)
		present := t.distinct(column)
		spellings := spellingsOf(value, present)
		if len(spellings) == 0 {
			return table{}, fmt.Errorf("no row has %q in column %s: give --where one of %s", value, showColumn(t.label(column)), listNames(present))
		}
		// The cells of a ragged row may have moved, so it could be of any security.
		t.rows = slices.DeleteFunc(t.rows, func(r row) bool { return !spellings[r.cells[column]] && t.ragged[r.line] == nil })
		t.selectors = append(t.selectors, column)
	}
	return t, nil
}

// selector finds the column of a condition by its name, or else by its position.
func (t table) selector(request string) (int, error) {
	matches := t.columnsLabelled(request)
	numbered, isPosition := t.columnNumbered(request)
	switch {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return 0, fmt.Errorf("columns %d and %d are both named %q: give --where the position of one", matches[0]+1, matches[1]+1, request)
	case isPosition:
		return numbered, nil
	}
	return 0, fmt.Errorf("there is no column %q: give --where one of %s", request, t.list(t.columnsWhere(func(int) bool { return true })))
}

// spellingsOf picks the cells that stand for a value: those that are the same, or
// failing that, those that differ in letter case or in the zeros round a number.
func spellingsOf(value string, cells []string) map[string]bool {
	if slices.Contains(cells, value) {
		return map[string]bool{value: true}
	}
	plain := func(cell string) string {
		if whole := trimZeroFraction(cell); allDigits(whole) {
			return "0" + strings.TrimLeft(whole, "0")
		}
		return strings.ToLower(cell)
	}
	spellings := map[string]bool{}
	for _, cell := range cells {
		if plain(cell) == plain(value) {
			spellings[cell] = true
		}
	}
	return spellings
}

// distinct lists a column's different cells as they first occur.
func (t table) distinct(column int) []string {
	var cells []string
	seen := map[string]bool{}
	for _, r := range t.rows {
		if cell := r.cells[column]; !seen[cell] {
			seen[cell] = true
			cells = append(cells, cell)
		}
	}
	return cells
}

func namesSecurity(heading string) bool {
	return slices.Contains([]string{"ticker", "symbol", "permno", "isin", "cusip", "sedol", "gvkey", "ric", "tic"}, strings.Join(words(heading), ""))
}

// adviseWhere gives its cure to a sequenceError, and leaves other errors as they are.
func adviseWhere(err error, t table, c columns) error {
	if _, ok := errors.AsType[sequenceError](err); !ok {
		return err
	}
	column := t.securityColumn(c)
	if column == noColumn {
		if first, second, isIntraday := t.twoTimesOfADay(c.date); isIntraday {
			return fmt.Errorf("the rows are intraday, as lines %d and %d have different times of one day: the models take one price a day, so export daily closes", first, second)
		}
		return fmt.Errorf("%w: correct the date, sort the rows, or keep one row for each date, of one security", err)
	}
	securities := t.distinct(column)
	return fmt.Errorf("%w: column %s tells several series apart (%s), so choose one, as with --where %.80q",
		err, showColumn(t.label(column)), listNames(securities), t.label(column)+"="+securities[0])
}

// securityColumn finds a column with few values, each of which has a date only
// once. It prefers a name such as Ticker, and then words to numbers.
func (t table) securityColumn(c columns) int {
	best, bestRank := noColumn, 0
	for i := range t.width() {
		if i == c.date || i == c.value || t.role(i) != unknownRole {
			continue
		}
		first, _ := t.firstFilled(i)
		rank := 0
		switch {
		case namesSecurity(t.name(i)):
			rank = 3
		case isWord(first):
			rank = 2
		case isInteger(first):
			rank = 1
		}
		if rank <= bestRank {
			continue
		}
		n := len(t.distinct(i))
		if n > 1 && (rank == 3 || 2*n <= len(t.rows) && t.separatesDates(i, c.date)) {
			best, bestRank = i, rank
		}
	}
	return best
}

// separatesDates reports that dates recur, but never with the same cell in column.
func (t table) separatesDates(column, date int) bool {
	pairs := map[[2]string]bool{}
	for _, r := range t.rows {
		pairs[[2]string{r.cells[column], r.cells[date]}] = true
	}
	return len(pairs) == len(t.rows) && len(t.distinct(date)) < len(t.rows)
}

// warnOfSeveralSecurities looks for series stacked one under another.
func warnOfSeveralSecurities(t table, reading *Reading) {
	for i, name := range t.header {
		if !namesSecurity(name) {
			continue
		}
		first, _ := t.firstFilled(i)
		if k := slices.IndexFunc(t.rows, func(r row) bool { return r.cells[i] != first && !isMissing(r.cells[i]) }); k >= 0 {
			reading.warn(fmt.Sprintf("line %d: the security in column %s changes from %.20q to %.20q: choose one with --where, unless it was renamed",
				t.rows[k].line, showColumn(name), first, t.rows[k].cells[i]))
			return
		}
	}
}

// twoTimesOfADay looks for neighbouring rows that share a day and differ in their time, and gives their lines.
// There must be many: a daily file may well end on a second quote of its last day.
func (t table) twoTimesOfADay(date int) (first, second int, found bool) {
	dates, err := readDates(t, date, DetectOrder, &Format{})
	if err != nil {
		return 0, 0, false
	}
	timeColumns := t.columnsWhere(func(i int) bool {
		cell, _ := t.firstFilled(i)
		return i == date || isClock(cell) || t.role(i) == dateRole
	})
	pairs := 0
	for i := len(t.rows) - 1; i > 0; i-- {
		a, b := t.rows[i-1], t.rows[i]
		if dates[i].date.Equal(dates[i-1].date) && slices.ContainsFunc(timeColumns, func(k int) bool { return a.cells[k] != b.cells[k] }) {
			first, second, pairs = a.line, b.line, pairs+1
		}
	}
	return first, second, !isRare(pairs, len(t.rows))
}
