package series

import (
	"fmt"
	"math"
)

// Options settle what a file leaves open, and select a part of it. The zero
// value reads the whole of a file that speaks for itself.
type Options struct {
	// From and To keep the returns whose own date lies between them, ends
	// included. Each is a year (1987), a month (1987-10), a day (1987-10-19), or
	// empty for no limit.
	From, To string
	// Column is the name of the column to read, in any letter case, or its
	// position counted from 1.
	Column string
	// Where is a condition COLUMN=VALUE that picks the rows of one security from a
	// file of several. Further conditions go on further lines, and all must hold.
	Where string
	// Missing lists the values that mean "missing", beyond the usual marks and
	// codes, with commas between them: "0,-1.5,halted".
	Missing string
	// Values says what the column holds.
	Values Values
	// Percent says that returns are in percent: 1.5 stands for 0.015.
	Percent bool
	// DropRepeats drops each price that equals the one before, or each return of
	// zero. It is meant for files that fill holidays with the last close.
	DropRepeats bool
	// DateOrder settles dates such as 01/02/2021.
	DateOrder DateOrder
	// Decimal settles numbers such as 1,234.
	Decimal DecimalMark
	// Sheet is the name of a workbook's sheet, in any letter case, or its position
	// counted from 1.
	Sheet string
	// Encoding names the code page of text that is not Unicode, such as
	// "windows-1251" or "shift_jis". Empty means Windows-1252.
	Encoding string
	// PeriodsPerYear is the number of returns that will be taken as a year. Dates
	// that disagree with it draw a warning. Zero means what they imply; see [PeriodsPerYear].
	PeriodsPerYear float64
	// Confirm lists the days whose wild moves are real, with commas between them:
	// "1987-10-19,2000-09-29". An undated return goes by its number from 1.
	Confirm string
	// With names further files, one to a line, whose columns are matched by date.
	With string
	// Regressors lists the items, as [ParseItems] takes them, to be read into
	// [Series.Columns] under their names.
	Regressors string
	// Realized names a column of realized variances, each the decimal variance of
	// one period, or is "range" for Parkinson's estimate from the high and the low.
	// It is read into the last of [Series.Columns], under this name.
	Realized string
	// Observed names further columns, one to a line. They are read as they stand, and may have missing values.
	Observed string
}

func (o Options) check() error {
	switch {
	case o.Values < DetectValues || o.Values > SimpleReturns:
		return fmt.Errorf("--values %v is not known: choose prices, log or simple", o.Values)
	case o.DateOrder < DetectOrder || o.DateOrder > YearMonthDay:
		return fmt.Errorf("--date-order %v is not known: choose dmy, mdy or ymd", o.DateOrder)
	case o.Decimal < DetectDecimal || o.Decimal > DecimalComma:
		return fmt.Errorf("--decimal %v is not known: choose point or comma", o.Decimal)
	case !(o.PeriodsPerYear >= 0) || math.IsInf(o.PeriodsPerYear, 0):
		return fmt.Errorf("--periods-per-year is %g: give a positive number, such as 252 for trading days", o.PeriodsPerYear)
	}
	_, err := parseConfirmed(o.Confirm)
	return err
}

// Values is the kind of number that a column holds.
type Values int

// The kinds of number in a column.
const (
	DetectValues  Values = iota // judge by the column's name and numbers
	Prices                      // P(t)
	LogReturns                  // log(P(t)/P(t-1))
	SimpleReturns               // P(t)/P(t-1) - 1
)

// String is "detect", "prices", "log" or "simple".
func (v Values) String() string { return nameOf(int(v), "detect", "prices", "log", "simple") }

func (v Values) isReturns() bool { return v == LogReturns || v == SimpleReturns }
