package series

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const digits = "0123456789"

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func hasDigit(cell string) bool { return strings.ContainsFunc(cell, isDigit) }

func allDigits(cell string) bool {
	return cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return !isDigit(r) })
}

// isMissing knows the marks that R, pandas, spreadsheets and vendors write for
// a day with no value.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", ".", "..", "...", "-", "--", "---", "–", "—", "?", `\n`, "na", "n/a", "n.a.", "n.a", "<na>", "nd", "n/d", "n.d.", "k.a.",
		"#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b", "nan", "null", "(null)", "nil", "none", "missing":
		return true
	}
	return false
}

func isWord(cell string) bool {
	if _, err := strconv.ParseFloat(cell, 64); err == nil || isMissing(cell) || isNumber(cell) || isDate(cell) {
		return false
	}
	first, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLetter(first) || countRunes(cell, unicode.IsLetter) >= max(1, countRunes(cell, isDigit))
}

// isFigure reports a number or a date, even a badly written one.
func isFigure(cell string) bool {
	return (hasDigit(cell) || slices.Contains([]string{"inf", "-inf"}, strings.ToLower(cell))) && !isWord(cell)
}

func countRunes(text string, counts func(rune) bool) (n int) {
	for _, r := range text {
		if counts(r) {
			n++
		}
	}
	return n
}

// isCounter reports cells that count up by one, as row numbers do.
func isCounter(cells []string) bool {
	var before int
	for i, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil || i > 0 && n != before+1 {
			return false
		}
		before = n
	}
	return len(cells) > 2 || len(cells) == 2 && before <= 2
}

// trimZeroFraction undoes the writing of an integer as a float, as in 20210104.0
// or NumPy's 2.021010400e+07. It leaves one whose last digits were rounded away.
func trimZeroFraction(cell string) string {
	if plus := strings.IndexByte(cell, '+'); plus > 3 && isDigit(rune(cell[0])) && cell[1] == '.' && strings.EqualFold(cell[plus-1:plus], "e") {
		fraction, exponent := cell[2:plus-1], atoi(cell[plus+1:])
		if 0 < exponent && exponent <= len(fraction) && allDigits(fraction) && strings.Trim(fraction[exponent:], "0") == "" {
			return cell[:1] + fraction[:exponent]
		}
	}
	i := strings.IndexAny(cell, ".,")
	if i > 0 && allDigits(cell[:i]) && cell[i+1:] != "" && strings.Trim(cell[i+1:], "0") == "" {
		return cell[:i]
	}
	return cell
}

func isInteger(cell string) bool { return allDigits(trimZeroFraction(cell)) }

func countCells(cells []string, counts func(string) bool) (n int) {
	for _, cell := range cells {
		if counts(cell) {
			n++
		}
	}
	return n
}
