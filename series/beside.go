package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// readBeside reads the regressors and the realized variance. The series itself is
// in the column price of the main file.
func readBeside(main *source, price int, t timeline, reading *Reading) ([]Column, error) {
	o := main.options
	regressors, err := parseRegressors(o.Regressors)
	if err != nil {
		return nil, err
	}
	if err := main.readDates(o.DateOrder); err != nil {
		return nil, err
	}
	files, err := joinFiles(main)
	if err != nil {
		return nil, err
	}
	var columns []Column
	for _, r := range regressors {
		if strings.EqualFold(r.Name, o.Realized) {
			return nil, fmt.Errorf("%q names both a regressor and the realized variance: give the regressor another name, such as previous=lag(%s)", r.Name, r.column)
		}
		column, err := readRegressor(r, files, t, reading)
		if err != nil {
			return nil, fmt.Errorf("regressor %s: %w", r.Name, err)
		}
		columns = append(columns, column)
	}
	for name := range strings.Lines(o.Observed) {
		column, err := readObserved(tidy(name), files, t, reading)
		if err != nil {
			return nil, fmt.Errorf("the model's column %s: %w", showColumn(tidy(name)), err)
		}
		columns = append(columns, column)
	}
	if o.Realized != "" {
		column, err := readRealized(o.Realized, files, price, t, reading)
		if err != nil {
			return nil, fmt.Errorf("--realized %s: %w", o.Realized, err)
		}
		columns = append(columns, column)
	}
	for _, s := range files[1:] {
		if !s.used {
			reading.warn(fmt.Sprintf("no column of --with %v is used: name one in --regressors, --variance-regressors or --realized, or leave the file out", s))
			continue
		}
		for _, warning := range s.warnings {
			reading.warn(s.name + ": " + warning)
		}
	}
	return columns, nil
}

func readObserved(name string, files sources, t timeline, reading *Reading) (Column, error) {
	f, err := files.find(name, t.window, reading)
	if err != nil {
		return Column{}, err
	}
	column, missing := Column{Name: name}, 0
	for _, r := range t.returns {
		cell, err := f.at(placeOf(r))
		if err != nil {
			return Column{}, err
		}
		if math.IsNaN(cell.value) {
			missing++
		}
		column.Values = append(column.Values, cell.value)
	}
	if missing == len(t.returns) {
		return Column{}, errors.New("every value is missing on the dates of the returns: check the column and its dates")
	}
	reading.besides = append(reading.besides, fmt.Sprintf("column %s%s, missing on %s", showColumn(name), f.source.origin(), count(missing, "day")))
	return column, nil
}

func readRegressor(r regressor, files sources, t timeline, reading *Reading) (Column, error) {
	if len(files[0].named(r.Expression)) > 0 {
		// A simulated file has the expression's own values, under that heading.
		r.column, r.logs, r.lags = r.Expression, 0, 0
	}
	f, err := files.find(r.column, t.window, reading)
	if err != nil {
		return Column{}, err
	}
	column := Column{Name: r.Name}
	for i := range len(t.returns) + r.lags {
		inWindow := i < len(t.returns)
		p, err := t.place(i, r.lags, f.source)
		if err != nil {
			return Column{}, err
		}
		value, err := f.required(p, r.logs)
		if err != nil && !inWindow {
			break
		}
		if err != nil && f.source.dated() {
			err = fmt.Errorf("%w, or keep clear of it with --from or --to", err)
		}
		if err != nil {
			return Column{}, err
		}
		if inWindow {
			column.Values = append(column.Values, value)
		} else {
			column.Ahead = append(column.Ahead, value)
		}
	}
	note := "regressor " + r.Name
	if r.Expression != r.Name {
		note += " = " + r.Expression
	}
	reading.besides = append(reading.besides, note+f.source.origin())
	inspectRegressor(r, column.Values, numbers(t.returns), reading)
	return column, nil
}

// origin is what the reading's line adds about a column of this file.
func (s *source) origin() string {
	if s.isMain() {
		return ""
	}
	return " from " + s.name
}

// inspectRegressor warns of a regressor that explains nothing, or everything.
func inspectRegressor(r regressor, values, returns []float64, reading *Reading) {
	const fewestToCorrelate = 10
	if len(values) > 1 && slices.Min(values) == slices.Max(values) {
		reading.warn(fmt.Sprintf("regressor %s is constant at %g, so its effect cannot be told from an intercept: leave it out, or widen --from and --to", r.Name, values[0]))
		return
	}
	if len(values) < fewestToCorrelate {
		return
	}
	// A price and its lag have much the same level, so a price is known by its changes.
	var changes, logChanges []float64
	for i := 1; i < len(values); i++ {
		changes = append(changes, values[i]-values[i-1])
		logChanges = append(logChanges, math.Log(values[i]/values[i-1]))
	}
	var likeness string
	switch {
	case moveAsOne(values, returns):
		likeness = "return"
	case moveAsOne(changes, returns[1:]) || moveAsOne(logChanges, returns[1:]):
		likeness = "price"
	default:
		return
	}
	reading.warn(fmt.Sprintf("regressor %s looks like the day's own %s, which is not known in advance: use the day before's, with %s=lag(%s)",
		r.Name, likeness, strings.ReplaceAll(r.Name, " ", "_"), r.Expression))
}

func moveAsOne(x, y []float64) bool { return math.Abs(stat.Correlation(x, y, nil)) > 0.99 }
