package series

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const maxDateBytes = 80

// A stamp is the three numbers of a date as written, and the orders that they
// could be in.
type stamp struct {
	fields [3]int
	// order is DetectOrder if the spelling leaves it open.
	order DateOrder
	// shortYear reports a year of two digits, which could come first or last.
	shortYear bool
}

var (
	clock       = regexp.MustCompile(`(?i)^(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:[a-z]{1,5}|[a-z]+/[a-z_]+)? ?(?:[+-]\d\d?(?::?\d\d)?)?(?: [a-z]{3,4})?( \d{4})?$`)
	yearMonth   = regexp.MustCompile(`^(?:(\d{4})[-/mM](\d\d?)|(\d\d?)/(\d{4}))$`)
	eastAsian   = strings.NewReplacer("年", "-", "月", "-", "日", "", "년", "-", "월", "-", "일", "", "–", "-", "−", "-", "‑", "-")
	compactTime = regexp.MustCompile(`^\d{8}[T ]\d{6}Z?$`)
)

func isClock(cell string) bool { return strings.Contains(cell, ":") && clock.MatchString(cell) }

// isDate reports a date that is possible in some order of day, month and year.
func isDate(cell string) bool {
	if s, ok := parseStamp(cell); ok {
		for order := DayMonthYear; order <= YearMonthDay; order++ {
			if _, ok := s.date(order); ok {
				return true
			}
		}
	}
	return false
}

// isWrittenDate reports a date that cannot be a number, as 19871019 can.
func isWrittenDate(cell string) bool { return isDate(cell) && !isNumber(cell) }

// parseStamp reads a date in any usual spelling. It drops a time of day and a
// zone: the day is the one written. A month stands for its first day.
func parseStamp(cell string) (stamp, bool) {
	if len(cell) < 6 || len(cell) > maxDateBytes {
		return stamp{}, false
	}
	cell = trimZeroFraction(strings.Trim(cell, "'"))
	if len(cell) >= 15 && compactTime.MatchString(cell) {
		cell = cell[:8]
	}
	if allDigits(cell) {
		// The range of years tells these dates from most other large integers.
		n := atoi(cell)
		isInRange := len(cell) == 8 && 1600_00_00 <= n && n < 2400_00_00
		return stamp{fields: [3]int{n / 10000, n / 100 % 100, n % 100}, order: YearMonthDay}, isInRange
	}
	if colon := strings.IndexByte(cell, ':'); colon >= 0 {
		day := strings.TrimRight(cell[:colon], digits)
		m := clock.FindStringSubmatch(cell[len(day):])
		if m == nil {
			return stamp{}, false
		}
		return parseStamp(strings.TrimRight(day, "Tt ,_") + m[1])
	}
	if len(cell) <= 7 {
		if m := yearMonth.FindStringSubmatch(cell); m != nil {
			return stamp{fields: [3]int{atoi(m[1] + m[4]), atoi(m[2] + m[3]), 1}, order: YearMonthDay}, true
		}
	}
	cell = strings.ToLower(eastAsian.Replace(cell))
	numbers, month, ok := dateTokens(cell)
	// One separator twice tells a date from numbers such as "1,12.5".
	if !ok || month == 0 && max(strings.Count(cell, "-"), strings.Count(cell, "/"), strings.Count(cell, ".")) < 2 {
		return stamp{}, false
	}
	return arrange(numbers, month)
}

// dateTokens gives the runs of digits in a date, and its month if it is named.
func dateTokens(text string) (numbers []string, month int, ok bool) {
	var monthWord string
	for text != "" {
		var token string
		if token, text = cutRun(text, isDigit); token != "" {
			numbers = append(numbers, token)
		} else if token, text = cutRun(text, unicode.IsLetter); token != "" {
			// "mar" is also a Tuesday, when a month follows it.
			if m := months[token]; m > 0 && (month == 0 || isDateFiller(monthWord)) {
				month, monthWord = m, token
			} else if !isDateFiller(token) {
				return nil, 0, false
			}
		} else if token, text = cutRun(text, func(r rune) bool { return strings.ContainsRune(" -/.,'()", r) }); token == "" {
			return nil, 0, false
		}
	}
	return numbers, month, true
}

func cutRun(text string, in func(rune) bool) (run, rest string) {
	rest = strings.TrimLeftFunc(text, in)
	return text[:len(text)-len(rest)], rest
}

// arrange tells the year from the other numbers by its length.
func arrange(numbers []string, month int) (stamp, bool) {
	var lengths string
	var n [3]int
	for i, text := range numbers {
		if i == len(n) || len(text) == 3 || len(text) > 4 {
			return stamp{}, false
		}
		n[i] = atoi(text)
		lengths += strconv.Itoa(max(2, len(text)))
	}
	if month > 0 {
		switch lengths {
		case "4":
			return stamp{fields: [3]int{n[0], month, 1}, order: YearMonthDay}, true
		case "42":
			return stamp{fields: [3]int{n[0], month, n[1]}, order: YearMonthDay}, true
		case "24", "22":
			return stamp{fields: [3]int{n[0], month, n[1]}, order: DayMonthYear, shortYear: lengths == "22"}, true
		}
		return stamp{}, false
	}
	if lengths == "422" {
		return stamp{fields: n, order: YearMonthDay}, true
	}
	return stamp{fields: n, shortYear: lengths == "222"}, lengths == "224" || lengths == "222"
}

// date applies an order, where the spelling leaves room for it.
func (s stamp) date(order DateOrder) (time.Time, bool) {
	if s.order != DetectOrder {
		order = s.order
	}
	day, month, year := s.fields[0], s.fields[1], s.fields[2]
	switch order {
	case MonthDayYear:
		day, month = month, day
	case YearMonthDay:
		day, year = year, day
	}
	if s.shortYear {
		year = fullYear(year)
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date, year >= 1000 && date.Day() == day && int(date.Month()) == month
}

// yearField is the place of the year among the fields.
func (s stamp) yearField(order DateOrder) int {
	if cmp.Or(s.order, order) == YearMonthDay {
		return 0
	}
	return 2
}

// fullYear places a year of two digits between 1950 and 2049.
func fullYear(year int) int { return 1950 + (year+50)%100 }

// serialDate reads a spreadsheet's count of days.
func serialDate(cell string, from1904 bool) (time.Time, bool) {
	serial, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(0 <= serial && serial < 1e5) {
		return time.Time{}, false
	}
	days := int(math.Floor(serial + 1e-8))
	if from1904 {
		days += 1462
	} else if days < 60 {
		days++ // Excel counts a 29 February 1900.
	}
	return time.Date(1899, time.December, 30+days, 0, 0, 0, 0, time.UTC), true
}

// atoi converts a short run of digits.
func atoi(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
