package series

import (
	"fmt"
	"slices"
	"strings"
)

// A Format is how a file was written.
type Format struct {
	// Compression is "gzip", "zip" or empty.
	Compression string `json:"compression,omitempty"`
	// Sheet is the sheet that was read. It is empty for text.
	Sheet string `json:"sheet,omitempty"`
	// Encoding is that of text, such as "UTF-8". It is empty for a workbook.
	Encoding string `json:"encoding,omitempty"`
	// Separator lies between columns. It is " " for any run of blanks, and empty
	// for a single column or a workbook.
	Separator string `json:"separator,omitempty"`
	// Decimal is the decimal mark of the column that was read.
	Decimal DecimalMark `json:"decimal"`
	// DateOrder is [DetectOrder] where no order was needed: without dates, or with
	// named months, serials or Unix times.
	DateOrder DateOrder `json:"date_order,omitempty"`
	// SkippedRows counts titles, comments, footers and header rows beyond one.
	SkippedRows int `json:"skipped_rows"`
}

// String describes the format in full, on one line.
func (f Format) String() string { return strings.Join(f.parts(), ", ") }

// unusual describes how the format differs from plain CSV.
func (f Format) unusual() string {
	plain := Format{Encoding: "UTF-8", Separator: ",", Decimal: DecimalPoint, DateOrder: YearMonthDay}.parts()
	return strings.Join(slices.DeleteFunc(f.parts(), func(part string) bool { return part == oneColumn || slices.Contains(plain, part) }), ", ")
}

const oneColumn = "one column"

func (f Format) parts() []string {
	parts := []string{f.Compression, f.Encoding}
	switch i := slices.Index([]string{",", ";", "\t", " "}, f.Separator); {
	case f.Sheet != "":
		parts = append(parts, fmt.Sprintf("sheet %.40q", f.Sheet))
	case f.Separator == "":
		parts = append(parts, oneColumn)
	case i >= 0:
		parts = append(parts, "separated by "+[]string{"commas", "semicolons", "tabs", "spaces"}[i])
	default:
		parts = append(parts, fmt.Sprintf("separated by %q", f.Separator))
	}
	if f.Decimal != DetectDecimal {
		parts = append(parts, "decimal "+f.Decimal.String())
	}
	if f.DateOrder != DetectOrder {
		parts = append(parts, "dates as "+f.DateOrder.words())
	}
	parts = append(parts, count(f.SkippedRows, "row")+" skipped")
	return slices.DeleteFunc(parts, func(part string) bool { return part == "" })
}

// DateOrder is the order of the numbers in a date.
type DateOrder int

// The orders of a date.
const (
	DetectOrder  DateOrder = iota // judge by the whole column
	DayMonthYear                  // 19/10/1987
	MonthDayYear                  // 10/19/1987
	YearMonthDay                  // 1987/10/19
)

// String is "detect", "dmy", "mdy" or "ymd".
func (o DateOrder) String() string { return nameOf(int(o), "detect", "dmy", "mdy", "ymd") }

// MarshalText gives the word of [DateOrder.String].
func (o DateOrder) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

func (o DateOrder) words() string {
	return nameOf(int(o), "unknown", "day-month-year", "month-day-year", "year-month-day")
}

// DecimalMark is the character before the fraction of a number.
type DecimalMark int

// The decimal marks.
const (
	DetectDecimal DecimalMark = iota // judge by the whole column
	DecimalPoint                     // 1,234.5
	DecimalComma                     // 1.234,5
)

// String is "detect", "point" or "comma".
func (m DecimalMark) String() string { return nameOf(int(m), "detect", "point", "comma") }

// MarshalText gives the word of [DecimalMark.String].
func (m DecimalMark) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

func nameOf(i int, names ...string) string {
	if i < 0 || i >= len(names) {
		return fmt.Sprint(i)
	}
	return names[i]
}
