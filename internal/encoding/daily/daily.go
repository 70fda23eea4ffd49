// Package daily writes tables of numbers with a row for each day.
package daily

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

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
	buffered := bufio.NewWriter(w)
	line := []byte("date")
	for _, name := range d.Names {
		line = append(append(line, ','), heading(name)...)
	}
	for i, row := range d.Rows {
		if _, err := buffered.Write(append(line, '\n')); err != nil {
			return err
		}
		line = append(line[:0], d.label(i)...)
		for _, x := range row {
			if line = append(line, ','); math.IsNaN(x) {
				line = append(line, "NA"...)
			} else {
				line = strconv.AppendFloat(line, x, 'g', -1, 64)
			}
		}
	}
	if _, err := buffered.Write(append(line, '\n')); err != nil {
		return err
	}
	return buffered.Flush()
}

// heading keeps a name that came from a user's file as text, for CSV and for a spreadsheet.
func heading(name string) string {
	if name != "" && strings.ContainsAny(name[:1], "=+-@") {
		name = "'" + name
	}
	if strings.ContainsAny(name, ",\"\r\n") {
		name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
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
