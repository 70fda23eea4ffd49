package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Day holds what is known of one period.
type Day struct {
	// Index counts the periods from 0.
	Index int
	// Return is the decimal log return, less any mean that [Terms] give it. Previous
	// is the whole return of the day before, or 0 on the first day.
	Return, Previous float64
	// Columns are in the order of [Definition.Columns]. A missing value is NaN.
	Columns []float64
}

// Days says what the days of a series hold beside their returns. The zero value adds nothing.
type Days struct {
	columns []Column
	// rows has the columns' values for each day of the series, and for any days after it.
	rows [][]float64
	// first is the index in the series of day 0, and before the return that precedes it.
	first  int
	before float64
	mean   *returnMean
}

// dated is dynamics on a series that has more than returns. It has none of the
// optional methods of its core, so that no filter can take it and pass over the days.
type dated struct {
	core Dynamics
	days Days
}

func (d dated) Start() Start                     { return d.core.Start() }
func (d dated) Domain() Domain                   { return d.core.Domain() }
func (d dated) MeanIntensity() float64           { return d.core.MeanIntensity() }
func (d dated) Volatility(level float64) float64 { return d.core.Volatility(level) }

func (d dated) Step(random *rand.Rand, state *State, day Day) Period {
	p := d.core.Step(random, state, day)
	p.Return += d.days.MeanOn(day)
	return p
}

// Split takes the result of [Model.Dynamics] apart: into what the model's
// definition returned, and the days that its methods are to be given.
func Split(d Dynamics) (core Dynamics, days Days) {
	if whole, ok := d.(dated); ok {
		return whole.core, whole.days
	}
	return d, Days{}
}

// After returns the dynamics whose first day is the one that follows the returns.
func After(d Dynamics, returns []float64) Dynamics {
	_, isDated := d.(dated)
	readsDays := isDated || IsGeneral(d)
	if len(returns) == 0 || !readsDays {
		return d
	}
	core, days := Split(d)
	days.first += len(returns)
	days.before = returns[len(returns)-1]
	return dated{core, days}
}

// IsZero reports whether the days add nothing to the returns.
func (s Days) IsZero() bool { return len(s.columns) == 0 && s.mean == nil }

// Check says why the first count days cannot be filtered or simulated, or returns nil.
func (s Days) Check(count int) error {
	if s.first+count <= len(s.rows) {
		return nil
	}
	var lacking []string
	for _, column := range s.columns {
		if !column.Observed {
			lacking = append(lacking, column.Name)
		}
	}
	if lacking == nil {
		return nil
	}
	return &MissingColumnsError{Names: lacking, Known: max(len(s.rows)-s.first, 0), Needed: count}
}

// CheckSeries says why the days do not go with a series of that many returns, or
// returns nil. Observed columns that were never given would otherwise pass for missing.
func (s Days) CheckSeries(returns int) error {
	if len(s.columns) > 0 && s.first+returns > len(s.rows) {
		return fmt.Errorf("the model reads the column %q, and has it for %d of %d days: give it by Model.WithColumns",
			s.columns[0].Name, max(len(s.rows)-s.first, 0), returns)
	}
	return nil
}

// At returns day t of a series that [Days.CheckSeries] has passed. Its columns must not be changed.
func (s Days) At(returns []float64, t int) Day {
	day := Day{Index: s.first + t, Return: returns[t], Previous: s.before}
	if t > 0 {
		day.Previous = returns[t-1]
	}
	if day.Index < len(s.rows) {
		day.Columns = s.rows[day.Index]
	}
	day.Return -= s.MeanOn(day)
	return day
}

// MeanOn is the decimal mean that [Terms] give a day's return. It is NaN if a regressor is not known.
func (s Days) MeanOn(day Day) float64 {
	if s.mean == nil {
		return 0
	}
	return s.mean.ar*day.Previous + (s.mean.constant+s.mean.slopes.on(day))/percent
}

// Residuals returns each day's [Day.Return].
func (s Days) Residuals(returns []float64) []float64 {
	residuals := make([]float64, len(returns))
	for t := range returns {
		residuals[t] = s.At(returns, t).Return
	}
	return residuals
}

// Ahead returns day t as it is known the day before: with its given columns, and
// with the observed ones missing. On day 0 the previous return is not read.
func (s Days) Ahead(t int, previous float64) Day {
	day := Day{Index: s.first + t, Previous: previous}
	if t == 0 {
		day.Previous = s.before
	}
	if len(s.columns) == 0 {
		return day
	}
	day.Columns = slices.Repeat([]float64{math.NaN()}, len(s.columns))
	for k, column := range s.columns {
		if !column.Observed && day.Index < len(s.rows) {
			day.Columns[k] = s.rows[day.Index][k]
		}
	}
	return day
}
