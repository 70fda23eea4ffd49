package model

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Column is a daily figure beside the return.
type Column struct {
	Name string
	// Observed says that the model describes it, as it does the return. It may then be
	// missing on any day. Otherwise it is given, as a regressor is, and must be known.
	Observed bool
	// Known says that a given column's value is known the day before. Otherwise the model explains returns, and its past days are no forecasts.
	Known bool
}

// A MissingColumnsError says that a model's given columns end too soon.
type MissingColumnsError struct {
	Names         []string
	Known, Needed int
}

func (e *MissingColumnsError) Error() string {
	return fmt.Sprintf("the model needs %s on %d days, and has that on %d: give the other values", strings.Join(e.Names, " and "), e.Needed, e.Known)
}

// Columns lists the figures that the model reads beside the returns.
func (m *Model) Columns() []Column { return slices.Clone(m.definition.Columns) }

// WithColumns returns the model on a series: values[k][t] is column k on the day of
// return t. The columns may go on beyond the returns, for a forecast. Filters read
// no day's values before they reach it.
func (m *Model) WithColumns(values [][]float64) (*Model, error) {
	columns := m.definition.Columns
	if len(values) != len(columns) {
		return nil, fmt.Errorf("model %s reads %d columns, and was given %d: give those of Model.Columns, in order", m.Name(), len(columns), len(values))
	}
	bound := *m
	bound.rows = nil
	for k, column := range columns {
		if len(values[k]) != len(values[0]) {
			return nil, fmt.Errorf("the columns %q and %q have %d and %d days: give each a value for every day",
				columns[0].Name, column.Name, len(values[0]), len(values[k]))
		}
		for t, x := range values[k] {
			if math.IsInf(x, 0) || math.IsNaN(x) && !column.Observed {
				return nil, fmt.Errorf("the column %q is %g on day %d: give a finite number", column.Name, x, t+1)
			}
			if x < 0 && column.Name == m.terms.Realized {
				return nil, fmt.Errorf("the realized variance %q is %g on day %d: a variance cannot be negative", column.Name, x, t+1)
			}
			if k == 0 {
				bound.rows = append(bound.rows, make([]float64, len(columns)))
			}
			bound.rows[t][k] = x
		}
	}
	return &bound, nil
}

// column is the index of a column, or −1.
func (m *Model) column(name string) int {
	return slices.IndexFunc(m.definition.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
}
