package series

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// A number is the value of a cell, and the unit written beside it.
type number struct {
	value float64
	unit  string // "%", a currency, or empty
}

func isNumber(cell string) bool {
	if _, ok := parseNumber(cell, DecimalPoint); ok {
		return true
	}
	_, ok := parseNumber(cell, DecimalComma)
	return ok
}

var signsAndGroups = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "‑", "-", "’", "'")

// parseNumber reads a finite decimal number. It only removes and replaces
// characters before it converts, so every spelling gives the same bits.
func parseNumber(cell string, mark DecimalMark) (number, bool) {
	const longest = 400
	start, end := strings.IndexFunc(cell, isDigit), strings.LastIndexFunc(cell, isDigit)+1
	if start < 0 || len(cell) > longest {
		return number{}, false
	}
	point, groups := ".", ",' "
	if mark == DecimalComma {
		point, groups = ",", ".' "
	}
	if before := cell[:start]; strings.HasSuffix(before, ".") || strings.HasSuffix(before, ",") {
		if !isCurrency(strings.TrimLeft(before, "+-")) {
			start--
		}
	}
	sign, unit, ok := parseAffixes(cell[:start], strings.TrimPrefix(cell[end:], point))
	if !ok {
		return number{}, false
	}
	body, exponent := signsAndGroups.Replace(cell[start:end]), ""
	if i := strings.IndexAny(body, "eE"); i >= 0 {
		body, exponent = body[:i], body[i:]
	}
	whole, fraction, _ := strings.Cut(body, point)
	if i := strings.IndexAny(whole, groups); i >= 0 {
		if whole, ok = ungroup(whole, whole[i:i+1]); !ok {
			return number{}, false
		}
	}
	if !allDigits(whole+fraction) || strings.Contains(exponent, "_") {
		return number{}, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return number{value, unit}, err == nil
}

// ungroup removes thousands separators that are in the right places, as in
// 1,234,567 or the Indian 12,34,567.
func ungroup(whole, separator string) (string, bool) {
	groups := strings.Split(whole, separator)
	first, last := groups[0], len(groups)-1
	size := len(groups[1])
	ok := first != "" && first[0] != '0' && len(first) <= size && len(groups[last]) == 3 && (size == 3 || size == 2 && separator == ",") &&
		!slices.ContainsFunc(groups[1:last], func(g string) bool { return len(g) != size })
	return strings.Join(groups, ""), ok
}

// parseAffixes reads what stands before and after the digits: at most one sign,
// which may be an accountant's parentheses, and one unit.
func parseAffixes(before, after string) (sign, unit string, ok bool) {
	if before == "" && after == "" {
		return "", "", true
	}
	// A spreadsheet marks a number kept as text with an apostrophe.
	text := signsAndGroups.Replace(strings.TrimPrefix(before, "'") + " " + after)
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		text = strings.Replace(strings.Replace(text, "(", "-", 1), ")", "", 1)
	}
	if strings.Contains(text, "-") {
		sign = "-"
	}
	unit = strings.Trim(text, "+- ")
	return sign, unit, strings.Count(text, "-")+strings.Count(text, "+") <= 1 && (unit == "" || unit == "%" || isCurrency(unit))
}

// isCurrency knows signs such as € and US$, ISO codes, and some short forms.
func isCurrency(unit string) bool {
	if sign := []rune(strings.TrimLeftFunc(unit, unicode.IsUpper)); len(sign) == 1 && unicode.Is(unicode.Sc, sign[0]) {
		return len(unit) <= 5
	}
	if slices.Contains([]string{"kr", "kr.", "Fr.", "Rs", "Rs.", "zł", "Kč", "Ft", "GBp", "GBX", "円", "元", "руб."}, unit) {
		return true
	}
	_, err := currency.ParseISO(unit)
	return err == nil && unit == strings.ToUpper(unit)
}
