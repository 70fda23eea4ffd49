package runstore

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/series"
)

// columnsFile has a row for each return: its label, and then the columns that the model reads.
const (
	columnsFile = "columns.csv"
	missingCell = "NA"
)

// A Column identifies a daily figure that a run's model reads beside the returns.
type Column struct {
	Name     string `json:"name"`
	Observed bool   `json:"observed"`
	// SHA256 is the hash of its values, as [Data.SHA256] is of the returns.
	SHA256 string `json:"sha256"`
}

// SetSeries gives the run its series, with only the columns that the model reads,
// and binds the model of its prior to them.
func (r *Run) SetSeries(s series.Series) error {
	m := r.Prior.Model()
	all := s
	s.Columns = nil
	var values [][]float64
	for _, wanted := range m.Columns() {
		column, found := all.Column(wanted.Name)
		if !found {
			return fmt.Errorf("the model %s reads the column %q, which the data lack: add it", m.Name(), wanted.Name)
		}
		s.Columns = append(s.Columns, series.Column{Name: wanted.Name, Values: column})
		values = append(values, column)
	}
	r.Series = s
	if values == nil {
		return nil
	}
	bound, err := m.WithColumns(values)
	if err != nil {
		return err
	}
	r.Prior, err = priors.New(bound, r.Prior.Statements(), r.Prior.Fixed())
	return err
}

// ColumnsOf describes the columns of a series that [Run.SetSeries] has bound to the model.
func ColumnsOf(m *model.Model, s series.Series) (columns []Column) {
	for k, column := range m.Columns() {
		values := slices.Clone(s.Columns[k].Values)
		for t, x := range values {
			if math.IsNaN(x) {
				values[t] = math.NaN() // NaNs differ in their bits.
			}
		}
		columns = append(columns, Column{Name: column.Name, Observed: column.Observed, SHA256: hashOf(values)})
	}
	return columns
}

// AheadOf gives [Data.Ahead] for the model's columns in a series.
func AheadOf(m *model.Model, s series.Series) (ahead [][]float64) {
	for _, wanted := range m.Columns() {
		known := []float64{}
		for _, column := range s.Columns {
			if strings.EqualFold(column.Name, wanted.Name) {
				known = append(known, column.Ahead...)
			}
		}
		ahead = append(ahead, known)
	}
	return ahead
}

// KnownAhead returns the given columns, each with no values but those of [Data.Ahead].
func (d Data) KnownAhead() (columns []series.Column) {
	for k, column := range d.Columns {
		if !column.Observed && k < len(d.Ahead) {
			columns = append(columns, series.Column{Name: column.Name, Ahead: d.Ahead[k]})
		}
	}
	return columns
}

// SameObservedColumns reports whether the models of two runs describe the same figures beside the returns.
func (d Data) SameObservedColumns(other Data) bool {
	return slices.Equal(d.observedHashes(), other.observedHashes())
}

func (d Data) observedHashes() (hashes []string) {
	for _, c := range d.Columns {
		if c.Observed {
			hashes = append(hashes, c.SHA256)
		}
	}
	slices.Sort(hashes)
	return hashes
}

func writeColumns(w io.Writer, data series.Series) error {
	header := []string{"date"}
	for _, c := range data.Columns {
		header = append(header, c.Name)
	}
	rows := [][]string{header}
	for t := range data.Returns {
		row := []string{data.Label(t)}
		for _, c := range data.Columns {
			cell := missingCell
			if !math.IsNaN(c.Values[t]) {
				cell = strconv.FormatFloat(c.Values[t], 'g', -1, 64)
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (r *Run) readColumns(file io.Reader) error {
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return err
	}
	if len(rows) <= len(r.Series.Returns) {
		return errors.New("it has fewer rows than there are returns")
	}
	for k, name := range rows[0][1:] {
		column := series.Column{Name: name}
		for _, row := range rows[1:] {
			x := math.NaN()
			if cell := row[k+1]; cell != missingCell {
				if x, err = strconv.ParseFloat(cell, 64); err != nil {
					return err
				}
			}
			column.Values = append(column.Values, x)
		}
		r.Series.Columns = append(r.Series.Columns, column)
	}
	return nil
}

// openColumns reads a finished run's columns, checks them, and binds its model to them.
func (r *Run) openColumns() error {
	if len(r.Data.Columns) > 0 {
		if err := r.read(columnsFile, r.readColumns); err != nil {
			return err
		}
	}
	if err := r.SetSeries(r.Series); err != nil {
		return r.damaged(columnsFile, err)
	}
	if !slices.Equal(ColumnsOf(r.Prior.Model(), r.Series), r.Data.Columns) {
		return r.damaged(columnsFile, fmt.Errorf("its values are not those that %s records", manifestFile))
	}
	return nil
}

// SameDay names the given columns whose values may not have been known the day before.
func (r *Run) SameDay() (names []string) {
	items, _ := r.Terms.Items() // The run's model was built from them.
	for _, column := range r.Prior.Model().Columns() {
		isKnown := func(item series.Item) bool { return strings.EqualFold(item.Name, column.Name) && item.IsKnown() }
		if !column.Observed && !column.Known && !slices.ContainsFunc(items, isKnown) {
			names = append(names, column.Name)
		}
	}
	return names
}

// CheckForecasts says why a run's account of its past days is no record of forecasts, or returns nil.
func (r *Run) CheckForecasts() error {
	names := r.SameDay()
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("%s reads %s on the day of the return, so it explains returns and does not forecast them: "+
		"make it again with the regressor as %[3]s=lag(…) or, if its values are known the day before, as %[3]s=known(…)", r.Name(), strings.Join(names, " and "), names[0])
}

// CheckSameSight says why two runs cannot be ranked, if one reads something on the day of the return that the other does not.
func (r *Run) CheckSameSight(other *Run) error {
	own, others := r.sameDayHashes(), other.sameDayHashes()
	switch {
	case slices.Equal(own, others):
		return nil
	case len(own) < len(others):
		return other.CheckSameSight(r)
	}
	return fmt.Errorf("%s cannot be ranked against %s, which does not see the same: %w", r.Name(), other.Name(), r.CheckForecasts())
}

func (r *Run) sameDayHashes() (hashes []string) {
	sameDay := r.SameDay()
	for _, c := range r.Data.Columns {
		if slices.Contains(sameDay, c.Name) {
			hashes = append(hashes, c.SHA256)
		}
	}
	slices.Sort(hashes)
	return slices.Compact(hashes)
}
