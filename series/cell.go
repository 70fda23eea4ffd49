package series

import (
	"strconv"
	"strings"
	"time"
)

const digits = "0123456789"

func hasDigit(cell string) bool { return strings.ContainsAny(cell, digits) }

func allDigits(cell string) bool { return cell != "" && strings.Trim(cell, digits) == "" }

// isMissing knows the marks that R, pandas, spreadsheets and vendors write for
// a day with no value.
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", ".", "-", "na", "n/a", "#n/a", "nan", "null", "none":
		return true
	}
	return false
}

// parseNumber reads a finite decimal number, perhaps followed by a % sign, which
// it reports and does not apply.
func parseNumber(cell string) (value float64, percent, ok bool) {
	text, percent := strings.CutSuffix(cell, "%")
	text = strings.TrimSpace(text)
	// ParseFloat alone would also take "inf" and hexadecimal.
	if strings.Trim(text, digits+"+-.eE") != "" || strings.ContainsAny(text, "xX_") {
		return 0, false, false
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, percent, err == nil
}

// parseDate reads 1987-10-19 or 19871019. The first may be followed by the time
// 00:00:00, as pandas writes it. Any other time is refused, because the trading
// day then depends on a time zone.
func parseDate(cell string) (time.Time, bool) {
	if allDigits(cell) {
		// The range of years tells these dates from most other large integers.
		date, err := time.Parse("20060102", cell)
		return date, err == nil && 1600 <= date.Year() && date.Year() < 2400
	}
	for _, layout := range []string{time.DateOnly, time.DateTime, time.DateTime + "Z07:00"} {
		t, err := time.Parse(layout, strings.Replace(cell, "T", " ", 1))
		if err == nil {
			return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC), t.Hour()+t.Minute()+t.Second() == 0
		}
	}
	return time.Time{}, false
}

func isDate(cell string) bool {
	_, ok := parseDate(cell)
	return ok
}
