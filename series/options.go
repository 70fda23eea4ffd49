package series

import (
	"fmt"
	"strings"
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
	// Values says what the column holds.
	Values Values
	// Percent says that returns are in percent: 1.5 stands for 0.015.
	Percent bool
	// DropRepeats drops each price that equals the one before, or each return of
	// zero. It is meant for files that fill holidays with the last close.
	DropRepeats bool
}

// Values is the kind of number that a column holds.
type Values int

// The kinds of number in a column.
const (
	Detect        Values = iota // judge by the column's name and numbers
	Prices                      // P(t)
	LogReturns                  // log(P(t)/P(t-1))
	SimpleReturns               // P(t)/P(t-1) - 1
)

// ParseValues reads "prices", "log" or "simple" in any letter case. The empty
// string and "detect" give [Detect].
func ParseValues(text string) (Values, error) {
	if text == "" {
		return Detect, nil
	}
	for v := Detect; v <= SimpleReturns; v++ {
		if strings.EqualFold(text, v.String()) {
			return v, nil
		}
	}
	return Detect, fmt.Errorf("--values %q is not known: choose prices, log or simple", text)
}

// String returns the word that [ParseValues] reads.
func (v Values) String() string {
	switch v {
	case Detect:
		return "detect"
	case Prices:
		return "prices"
	case LogReturns:
		return "log"
	case SimpleReturns:
		return "simple"
	}
	return fmt.Sprintf("Values(%d)", int(v))
}

func (v Values) isReturns() bool { return v == LogReturns || v == SimpleReturns }
