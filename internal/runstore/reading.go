package runstore

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/series"
)

// A Reading holds the flags with which data are read, as they were given. A learn run stores them.
// It has no --to, which would keep that run from its new days.
type Reading struct {
	From        string `json:"from,omitempty"`
	Column      string `json:"column,omitempty"`
	Where       string `json:"where,omitempty"`
	Missing     string `json:"missing,omitempty"`
	Confirm     string `json:"confirm,omitempty"`
	With        string `json:"with,omitempty"`
	Values      string `json:"values,omitempty"`
	Percent     bool   `json:"percent,omitempty"`
	DropRepeats bool   `json:"drop_repeats,omitempty"`
	DateOrder   string `json:"date_order,omitempty"`
	Decimal     string `json:"decimal,omitempty"`
	Sheet       string `json:"sheet,omitempty"`
	Encoding    string `json:"encoding,omitempty"`
}

// ReadingOf records the options.
func ReadingOf(o series.Options) *Reading {
	return &Reading{
		From: o.From, Column: o.Column, Where: o.Where, Missing: o.Missing, Confirm: union(o.Confirm), With: o.With,
		Values: wordOf(o.Values), Percent: o.Percent, DropRepeats: o.DropRepeats,
		DateOrder: wordOf(o.DateOrder), Decimal: wordOf(o.Decimal), Sheet: o.Sheet, Encoding: o.Encoding,
	}
}

// Options are the flags as package series takes them.
func (r Reading) Options() series.Options {
	return series.Options{
		From: r.From, Column: r.Column, Where: r.Where, Missing: r.Missing, Confirm: r.Confirm, With: r.With,
		Percent: r.Percent, DropRepeats: r.DropRepeats, Sheet: r.Sheet, Encoding: r.Encoding,
		Values:    withWord(r.Values, series.Prices, series.LogReturns, series.SimpleReturns),
		DateOrder: withWord(r.DateOrder, series.DayMonthYear, series.MonthDayYear, series.YearMonthDay),
		Decimal:   withWord(r.Decimal, series.DecimalPoint, series.DecimalComma),
	}
}

// A choice is an option whose zero value leaves the matter to the reader.
type choice interface {
	~int
	fmt.Stringer
}

func wordOf[T choice](value T) string {
	if value == 0 {
		return ""
	}
	return value.String()
}

func withWord[T choice](word string, values ...T) T {
	for _, value := range values {
		if value.String() == word {
			return value
		}
	}
	return 0
}

// CompleteOptions fills the options that were left out with those that the run's data were read with.
func (m Manifest) CompleteOptions(o series.Options) series.Options {
	// A run that recorded no flags still knows its first day and its column.
	r := cmp.Or(m.Data.Reading, &Reading{From: m.Data.First}).Options()
	o.From = cmp.Or(o.From, r.From)
	o.Column = cmp.Or(o.Column, r.Column, m.Data.Column)
	o.Where = cmp.Or(o.Where, r.Where)
	o.Missing = cmp.Or(o.Missing, r.Missing)
	o.Confirm = union(o.Confirm, r.Confirm)
	o.With = cmp.Or(o.With, r.With)
	o.Values = cmp.Or(o.Values, r.Values)
	o.Percent = o.Percent || r.Percent
	o.DropRepeats = o.DropRepeats || r.DropRepeats
	o.DateOrder = cmp.Or(o.DateOrder, r.DateOrder)
	o.Decimal = cmp.Or(o.Decimal, r.Decimal)
	o.Sheet = cmp.Or(o.Sheet, r.Sheet)
	o.Encoding = cmp.Or(o.Encoding, r.Encoding)
	o.PeriodsPerYear = cmp.Or(o.PeriodsPerYear, m.PeriodsPerYear)
	return o
}

// union gives each item of some lists once, in order.
func union(lists ...string) string {
	items := strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' || r == ' ' })
	slices.Sort(items)
	return strings.Join(slices.Compact(items), ",")
}

// OtherSeries names a flag by which the options pick another series than the run's, or is empty.
// The column is the one that they found.
func (d Data) OtherSeries(o series.Options, column string) string {
	type flag struct{ name, was, is string }
	var flags []flag
	if d.Column != "" {
		flags = append(flags, flag{"--column", d.Column, column})
	}
	if was, is := d.Reading, ReadingOf(o); was != nil {
		flags = append(flags,
			flag{"--where", was.Where, is.Where},
			flag{"--sheet", was.Sheet, is.Sheet},
			flag{"--values", was.Values, is.Values},
			flag{"--percent", fmt.Sprint(was.Percent), fmt.Sprint(is.Percent)},
			flag{"--drop-repeats", fmt.Sprint(was.DropRepeats), fmt.Sprint(is.DropRepeats)},
		)
	}
	for _, f := range flags {
		if !strings.EqualFold(f.was, f.is) {
			return fmt.Sprintf("%s (%q and %q)", f.name, f.was, f.is)
		}
	}
	return ""
}

// StartsBefore reports whether a --from would leave out the first of the returns.
func (d Data) StartsBefore(from string) bool {
	// Without hyphens, every form of --from sorts as its first day does.
	const dateLength = len("20060102")
	start := strings.ReplaceAll(from, "-", "")
	return d.First != "" && strings.ReplaceAll(d.First, "-", "") < start[:min(len(start), dateLength)]
}
