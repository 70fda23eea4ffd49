// Package daily writes tables of numbers with a row for each day.
package daily

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/jumpvol/jumpvol/internal/encoding/csvtext"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/series"
)

// A Table has named columns.
type Table struct {
	// Dates is nil for an undated series, whose rows are numbered from 1.
	Dates []time.Time
	Names []string
	Rows  [][]float64
}

// WriteCSV writes every number exactly, and a missing one as NA.
func (d Table) WriteCSV(w io.Writer) error {
	writer := csv.NewWriter(w)
	record := []string{"date"}
	for _, name := range d.Names {
		record = append(record, csvtext.Escape(name))
	}
	if err := writer.Write(record); err != nil {
		return err
	}
	for i, row := range d.Rows {
		record = append(record[:0], d.label(i))
		for _, x := range row {
			record = append(record, field(x))
		}
		if err := writer.Write(record); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

func field(x float64) string {
	if math.IsNaN(x) {
		return "NA"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func (d Table) label(i int) string { return series.Series{Dates: d.Dates}.Label(i) }

// Columns is a table in JSON: the dates, and each column as an array under its name.
type Columns struct {
	N       int                          `json:"n"`
	Dates   []string                     `json:"dates"`
	Columns map[string][]jsonfloat.Value `json:"columns"`
}

// Columns returns the table's JSON form.
func (d Table) Columns() Columns {
	c := Columns{len(d.Rows), make([]string, len(d.Rows)), map[string][]jsonfloat.Value{}}
	for i, row := range d.Rows {
		c.Dates[i] = d.label(i)
		for j, name := range d.Names {
			c.Columns[name] = append(c.Columns[name], jsonfloat.Value(row[j]))
		}
	}
	return c
}
