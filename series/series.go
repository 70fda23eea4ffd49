// Package series turns a file of prices or returns into dated log returns.
//
// [Open] reads a path, standard input or a built-in series, and [Read] any
// reader. Both also return a [Reading], which says how the file was understood.
// What is not understood is refused, with an error that names the cause and the
// cure. Errors name an option by its flag in the bayes command: --column for
// [Options.Column], and so on. The rules are in docs/data.md.
package series

import (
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

// Label names a return: by its date, or in an undated series by its number from 1.
func (s Series) Label(i int) string {
	if s.Dates == nil {
		return strconv.Itoa(i + 1)
	}
	return s.Dates[i].Format(time.DateOnly)
}
