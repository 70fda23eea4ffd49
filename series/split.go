package series

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([[:punct:]\t ])"?[,;\t ]*(\n|$)`)

// splitText cuts text into the rows that are not blank. isHeader is nil unless the caller knows its header.
func splitText(text string, mark DecimalMark, format *Format, isHeader func([]string) bool) ([]row, error) {
	if strings.Count(strings.TrimSuffix(text, "\n"), "\n") >= limit.rows {
		return nil, tooManyRows()
	}
	lines := strings.Split(text, "\n")
	if i := slices.IndexFunc(lines, func(line string) bool { return len(line) > limit.lineBytes }); i >= 0 {
		return nil, fmt.Errorf("line %d is over the limit of %d MiB: put each date on a line of its own", i+1, limit.lineBytes>>20)
	}
	number := 1
	if m := separatorLine.FindStringSubmatch(text); m != nil {
		format.Separator, text, number = m[1], text[len(m[0]):], 2
	} else if format.Separator = separatorOfHeader(lines, isHeader); format.Separator == "" {
		format.Separator = findSeparator(lines, mark)
	}
	var g grid
	for text != "" {
		cells, rest := cutRecord(text, format.Separator)
		if err := g.add(number, cells); err != nil {
			return nil, err
		}
		number += strings.Count(text[:len(text)-len(rest)], "\n")
		text = rest
	}
	if format.Separator == "" {
		return splitAgain(g.rows, mark, format)
	}
	if format.Separator == "\t" {
		splitAtSpaces(g.rows)
	}
	return g.rows, nil
}

// splitAtSpaces mends the rows of a tabbed file in which spaces stand for a tab.
// It cuts only where that gives the usual width, and never a number or a date.
func splitAtSpaces(rows []row) {
	var widths []int
	for _, r := range rows {
		widths = append(widths, len(trimEnd(r.cells)))
	}
	usual := commonest(widths)
	isValue := func(cell string) bool { return isNumber(cell) || isDate(cell) || isMissing(cell) }
	for i, r := range rows {
		if widths[i] >= usual {
			continue
		}
		var cells []string
		for _, cell := range trimEnd(r.cells) {
			if isValue(cell) {
				cells = append(cells, cell)
			} else {
				cells = append(cells, splitLine(cell, " ")...)
			}
		}
		if len(cells) != usual {
			continue
		}
		isData := countCells(cells, isWord) <= countCells(r.cells, isWord) && countCells(cells, isValue) > countCells(r.cells, isValue)
		isHeader := i < maxHeaderRows && roleOf(cells[0]) == dateRole && countCells(cells, isWord) == usual
		if isData || isHeader {
			rows[i].cells = cells
		}
	}
}

// splitAgain cuts rows that a spreadsheet took for one cell each, and so quoted whole.
func splitAgain(rows []row, mark DecimalMark, format *Format) ([]row, error) {
	lines := table{rows: rows}.column(0)
	if slices.ContainsFunc(lines, isNumber) {
		return rows, nil
	}
	format.Separator = findSeparator(lines, mark)
	var g grid
	for i, line := range lines {
		if err := g.add(rows[i].line, splitLine(line, format.Separator)); err != nil {
			return nil, err
		}
	}
	return g.rows, nil
}

// cutRecord takes the first record off text. The separator " " stands for any
// run of blanks, and "" for a single column. Unlike encoding/csv, it takes a
// stray quote as a letter, so that one in a title neither stops the reading nor
// swallows the rows below.
func cutRecord(text, separator string) (cells []string, rest string) {
	ends, blanks := separator+"\n", " \t"
	switch separator {
	case " ":
		ends += "\t"
	case "\t":
		blanks = " "
	}
	for {
		text = strings.TrimLeft(text, blanks)
		cell, after, quoted := cutQuoted(text)
		if separator != " " {
			after = strings.TrimLeft(after, blanks)
		}
		if !quoted || holdsRows(cell, ends) || after != "" && !strings.Contains(ends, after[:1]) {
			end := strings.IndexAny(text, ends)
			if end < 0 {
				end = len(text)
			}
			cell, after = text[:end], text[end:]
		}
		switch n := len(cells); {
		case separator == " " && n > 0 && continues(cells[n-1], cell):
			cells[n-1] += " " + cell
		case separator != " " || cell != "" || quoted:
			cells = append(cells, cell)
		}
		if after == "" || after[0] == '\n' || len(cells) > limit.columns {
			return joinNamedDate(cells, separator), strings.TrimPrefix(after, "\n")
		}
		text = after[1:]
	}
}

// cutQuoted takes a cell in double quotes off text, or one in a spreadsheet's ="…".
func cutQuoted(text string) (cell, rest string, ok bool) {
	body, ok := strings.CutPrefix(strings.TrimPrefix(text, "="), `"`)
	for i := 0; ok && i < min(len(body), limit.lineBytes); i++ {
		if body[i] != '"' {
			continue
		}
		if !strings.HasPrefix(body[i+1:], `"`) {
			return strings.ReplaceAll(body[:i], `""`, `"`), body[i+1:], true
		}
		i++
	}
	return "", "", false
}

// holdsRows reports a cell that runs on into a dated row, as between two ditto marks.
func holdsRows(cell, ends string) bool {
	_, next, _ := strings.Cut(cell, "\n")
	end := strings.IndexAny(next, ends)
	return end > 0 && isDate(next[:end])
}

// joinNamedDate mends a first cell such as Oct 19, 1987 that has no quotes round
// its separators.
func joinNamedDate(cells []string, separator string) []string {
	parts := 3
	if separator == "," && strings.Contains(cells[0], " ") {
		parts = 2
	} else if separator != " " {
		return cells
	}
	if len(cells) <= parts || len(cells[parts-1]) != len("1987") {
		return cells
	}
	if date := strings.Join(cells[:parts], " "); isDate(date) && !isDate(cells[0]) {
		return slices.Replace(cells, 0, parts, date)
	}
	return cells
}

// continues reports that a space lies inside a cell and not between two.
func continues(before, cell string) bool {
	return strings.EqualFold(before, "adj") || len(before) <= maxDateBytes && isClock(cell) && isDate(before)
}
