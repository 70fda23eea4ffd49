package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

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
// confirmed. Confirm is as in [Options]. In the warnings a line is a return's number.
func (s Series) Inspect(periodsPerYear float64, confirmed bool, confirm string) (warnings []string, err error) {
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
		warning := fmt.Sprintf("the returns (%g to %g) do not look like decimal log returns: divide percentages by 100, "+
			"take the differences of cumulative returns, and drop codes for no value", slices.Min(s.Returns), slices.Max(s.Returns))
		if refusal != nil {
			return nil, errors.New(warning + "; if they are right as they stand, mark them as confirmed")
		}
		reading.Warnings = []string{warning}
	}
	inspect(s, returns, confirm, &reading)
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

// CheckRealized says why a column of a series that has passed [Series.Check] is
// no realized variance of its returns, or returns nil. [Read] checks its own.
func (s Series) CheckRealized(name string) error {
	values, _ := s.Column(name)
	var days []realizedDay
	for t, value := range values {
		if value > 0 && s.Returns[t] != 0 {
			days = append(days, realizedDay{observation{number: number{value: value}}, s.Returns[t]})
		}
	}
	if len(days) == 0 {
		return fmt.Errorf("the realized variance %q has no positive value: give decimal variances, or leave it out", name)
	}
	if realized, squared, isPlausible := compareSizes(days); !isPlausible {
		return fmt.Errorf("the realized variance %q is %.3g times the typical squared return: give the decimal variance of one period", name, realized/squared)
	}
	return nil
}
