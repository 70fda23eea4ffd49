package series

import (
	"slices"
	"strings"
)

// findSeparator takes the separator that best cuts a sample of the lines into
// dates and numbers, or "" for a single column.
func findSeparator(lines []string, mark DecimalMark) string {
	const sampleSize, longest = 100, 2000
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.TrimSpace(line) == "" || isComment(line) })
	var sample []string
	for i := 0; i < len(lines); i += 1 + len(lines)/sampleSize {
		sample = append(sample, lines[i][:min(len(lines[i]), longest)])
	}
	best, bestScore := "", 0
	// A later one must win clearly: commas and spaces also occur inside cells.
	for _, separator := range []string{"\t", ";", "|", ",", " "} {
		score := 0
		for _, line := range sample {
			score += scoreCells(splitLine(line, separator))
		}
		if 2*score > 3*bestScore {
			best, bestScore = separator, score
		}
	}
	if (best == "," || best == " ") && isOneColumn(lines[:min(len(lines), 10*sampleSize)], best, mark) {
		return ""
	}
	return best
}

// separatorOfHeader takes the separator that makes a header of one of the first lines, or gives "".
// That is surer than the cells below, whose symbols may have spaces between a date and a number.
func separatorOfHeader(lines []string, isHeader func([]string) bool) string {
	const firstLines, longest = 30, 10_000
	for _, line := range lines[:min(len(lines), firstLines)] {
		for _, separator := range []string{"\t", ";", "|", ","} {
			if isHeader != nil && len(line) < longest && strings.Contains(line, separator) && isHeader(splitLine(line, separator)) {
				return separator
			}
		}
	}
	return ""
}

func splitLine(line, separator string) []string {
	cells, _ := cutRecord(line, separator)
	for i := range cells {
		cells[i] = tidy(cells[i])
	}
	return cells
}

func scoreCells(cells []string) int {
	switch {
	case len(cells) < 2:
		return 0
	case slices.ContainsFunc(cells, isDate) && slices.ContainsFunc(cells, func(c string) bool { return !isDate(c) && (isFigure(c) || isMissing(c)) }):
		return 3
	case slices.ContainsFunc(cells, isNumber):
		return 1
	}
	return 0
}

// isOneColumn reports that the separator lies inside numbers such as 1234,5 and
// 1 234.5, or only in a title.
func isOneColumn(lines []string, separator string, mark DecimalMark) bool {
	var header string
	var heads []string // what stands before the separator in each line that is a number
	var others int
	var uncut, telling bool
	for _, line := range lines {
		whole, cells := splitLine(line, "")[0], splitLine(line, separator)
		switch {
		case isNumber(whole) && !isDate(cells[0]):
			heads = append(heads, cells[0])
			uncut = uncut || len(cells) == 1
			// A column of its own would not have a leading zero, as in 12,05.
			telling = telling || len(cells) > 1 && (len(cells[1]) > 1 && cells[1][0] == '0' && allDigits(cells[1]) || strings.HasSuffix(cells[0], "-0"))
		case slices.ContainsFunc(cells, isDate) && isFigure(cells[0]), heads != nil && slices.ContainsFunc(cells, isNumber):
			others++
		case heads == nil && !isMissing(whole):
			header = line
			if isFigure(cells[0]) {
				others++
			}
		}
	}
	named := len(splitLine(header, separator)) > 1 && (separator == "," || roleOf(header) == unknownRole)
	switch {
	case len(heads) <= others, isCounter(heads) && !uncut:
		return false
	case separator == "," && mark == DecimalComma:
		return true
	case named:
		// A header of several names over rows of one cell is one name.
		return !slices.ContainsFunc(lines, func(line string) bool { return isNumber(tidy(line)) && len(splitLine(line, separator)) > 1 })
	}
	return header != "" || uncut || telling || mark != DetectDecimal
}
