package jumpvol

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// future returns the values of the run's given columns on the days to be forecast, or as many as are known.
func (o ForecastOptions) future(run *runstore.Run, days int) ([]series.Column, error) {
	known := run.Data.KnownAhead()
	switch {
	case o.FutureFile == "" && o.Future != nil:
		return o.Future, nil
	case o.FutureFile == "":
		return knownAhead(run), nil
	case o.Future != nil:
		return nil, errors.New("both Future and FutureFile are given: keep one")
	case len(known) == 0:
		return nil, fmt.Errorf("%s has no regressors, so it takes no future values: leave out --future", run.FullName())
	}
	items, err := itemsOf(run.Prior.Model(), run.Terms)
	if err != nil {
		return nil, err
	}
	request := series.Future{File: o.FutureFile, Items: items, Columns: known, Periods: days}
	if dates := run.Series.Dates; dates != nil {
		request.Last, request.Dates = dates[len(dates)-1], dates
	}
	return series.ReadFuture(request, nil, series.Options{PeriodsPerYear: run.PeriodsPerYear})
}

// knownAhead has the values that the lags of a run's given columns make known.
func knownAhead(run *runstore.Run) []series.Column {
	known := run.Data.KnownAhead()
	for k := range known {
		known[k].Values = known[k].Ahead
	}
	return known
}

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
