// Package series turns a file of prices or returns into dated log returns.
//
// [Open] reads a path, standard input or a built-in series, and [Read] any
// reader. Both also return a [Reading], which says how the file was understood.
// What is not understood is refused, with an error that names the cause and the
// cure. Errors name an option by its flag in the bayes command: --column for
// [Options.Column], and so on. The rules are in docs/data.md.
package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Series is a run of returns, oldest first.
type Series struct {
	// Dates holds the day on which each return ends, at midnight UTC. It is nil
	// for an undated series.
	Dates []time.Time
	// Returns are log returns as decimals: 0.01 is about 1%.
	Returns []float64
	// Columns are other daily figures, for the models that read them.
	Columns []Column
}

// A Column has a value for each return of a series. A missing one is NaN.
type Column struct {
	Name   string
	Values []float64
	// Ahead has the values that are already known for the periods after the last
	// return: one for each lag of a regressor.
	Ahead []float64
}

// Column finds a column's values by its name, in any letter case.
func (s Series) Column(name string) (values []float64, found bool) {
	for _, c := range s.Columns {
		if strings.EqualFold(c.Name, name) {
			return c.Values, true
		}
	}
	return nil, false
}

// Check says why the series is not one that [Read] could have given, or returns nil.
func (s Series) Check() error {
	n := len(s.Returns)
	if n == 0 {
		return errors.New("the series has no returns: give decimal log returns, oldest first")
	}
	if s.Dates != nil && len(s.Dates) != n {
		return fmt.Errorf("the series has %d returns and %d dates: give each return the date on which it ends, or give no dates", n, len(s.Dates))
	}
	for i, date := range s.Dates {
		if date.IsZero() || date.Year() < 1 || date.Year() > 9999 {
			return fmt.Errorf("return %d has the date %s: give its real one, or give no dates", i+1, s.Label(i))
		}
		if i > 0 && !date.After(s.Dates[i-1]) {
			return fmt.Errorf("return %d is of %s, and the one before it of %s: give one return a day, oldest first", i+1, s.Label(i), s.Label(i-1))
		}
	}
	for i, y := range s.Returns {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			return fmt.Errorf("return %d is %g: every one must be a finite number, so correct it or drop that day", i+1, y)
		}
	}
	for k, c := range s.Columns {
		if _, twice := (Series{Columns: s.Columns[:k]}).Column(c.Name); twice || c.Name == "" {
			return fmt.Errorf("column %d is named %q: give each column a name of its own", k+1, c.Name)
		}
		if len(c.Values) != n {
			return fmt.Errorf("the column %q has %d values for %d returns: give one for each, and NaN where it is missing", c.Name, len(c.Values), n)
		}
	}
	return nil
}

// Inspect judges a series that has passed [Series.Check] as [Read] judges a file.
// It refuses prices, and returns that are too large for decimals unless they are
// confirmed. In the warnings a line is a return's number.
func (s Series) Inspect(periodsPerYear float64, confirmed bool) (warnings []string, err error) {
	if refuseLevels(s.Returns, logReturnRole, false, "") != nil {
		return nil, fmt.Errorf("the returns (%g to %g) look like prices, cumulative returns or other levels: give the differences of log prices",
			slices.Min(s.Returns), slices.Max(s.Returns))
	}
	returns := make([]observation, len(s.Returns))
	for i, y := range s.Returns {
		returns[i] = observation{line: i + 1, text: strconv.FormatFloat(y, 'g', 6, 64)}
		returns[i].value = y
		if s.Dates != nil {
			returns[i].date = s.Dates[i]
		}
	}
	reading := Reading{Values: LogReturns, Column: "log_return"}
	refusal := checkReturns(returns, "", confirmed, false, &reading)
	if refusal != nil || reading.Warnings != nil {
		// The reader's own advice is about files.
		doubt := fmt.Sprintf("the returns (%g to %g) do not look like decimal log returns: divide percentages by 100, "+
			"take the differences of cumulative returns, and drop codes for no value", slices.Min(s.Returns), slices.Max(s.Returns))
		if refusal != nil {
			return nil, errors.New(doubt + "; if they are right as they stand, mark them as confirmed")
		}
		reading.Warnings = []string{doubt}
	}
	inspect(returns, &reading)
	if s.Dates != nil {
		inspectDates(returns, periodsPerYear, &reading)
	}
	return reading.Warnings, nil
}

// fewestToEstimate is the number of returns that estimation needs.
const fewestToEstimate = 20

// CheckEstimable says why parameters cannot be estimated from the series, or
// returns nil. Estimation needs at least 20 returns that are not all the same.
// A likelihood at given parameters needs only one return, and no such check.
func (s Series) CheckEstimable() error {
	n := len(s.Returns)
	if n < fewestToEstimate {
		return fmt.Errorf("too few returns: the series has %d, and estimating parameters needs at least %d; use a longer series, or widen --from and --to",
			n, fewestToEstimate)
	}
	low, high := slices.Min(s.Returns), slices.Max(s.Returns)
	if spread := high - low; math.IsNaN(spread) || math.IsInf(spread, 0) {
		return fmt.Errorf("the returns run from %g to %g: every one must be a finite number", low, high)
	}
	// Prices that grow at a fixed rate give returns that differ by rounding.
	if high-low <= 1e-12+1e-6*math.Abs(high) {
		return fmt.Errorf("the series is constant: all %d returns are %.6g, so there is no volatility to estimate; choose data that vary, with --column, --from or --to",
			n, high)
	}
	return nil
}

// Label names a return: by its date, or in an undated series by its number from 1.
func (s Series) Label(i int) string {
	if s.Dates == nil {
		return strconv.Itoa(i + 1)
	}
	return s.Dates[i].Format(time.DateOnly)
}
