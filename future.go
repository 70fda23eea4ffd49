package jumpvol

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// withFuture returns the run with its model's columns carried on for some days:
// the given ones by their future values, and the observed ones as missing.
func withFuture(run *runstore.Run, future []series.Column, days int) (*runstore.Run, error) {
	columns, err := columnsAhead(run.Prior.Model(), future, days)
	if err != nil || columns == nil {
		return run, err
	}
	s := run.Series
	for k := range columns {
		columns[k].Values = slices.Concat(s.Columns[k].Values, columns[k].Values)
	}
	s.Columns = columns
	longer := *run
	return &longer, longer.SetSeries(s)
}

// columnsAhead returns the model's columns on days that have not been observed. It makes no value up.
func columnsAhead(m *model.Model, given []series.Column, days int) ([]series.Column, error) {
	for i, column := range given {
		isGiven := func(c model.Column) bool { return !c.Observed && strings.EqualFold(c.Name, column.Name) }
		_, twice := series.Series{Columns: given[:i]}.Column(column.Name)
		if twice || !slices.ContainsFunc(m.Columns(), isGiven) {
			return nil, fmt.Errorf("the column %q comes twice, or is not one that the model %s takes as given: leave it out", column.Name, m.Name())
		}
	}
	var columns []series.Column
	missing := &model.MissingColumnsError{Known: days, Needed: days}
	for _, column := range m.Columns() {
		values := slices.Repeat([]float64{math.NaN()}, days)
		known, _ := series.Series{Columns: given}.Column(column.Name)
		copy(values, known)
		if first := slices.IndexFunc(values, math.IsNaN); first >= 0 && !column.Observed {
			missing.Names = append(missing.Names, column.Name)
			missing.Known = min(missing.Known, first)
		}
		columns = append(columns, series.Column{Name: column.Name, Values: values})
	}
	if missing.Names != nil {
		return nil, missing
	}
	return columns, nil
}
