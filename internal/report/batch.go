package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/priors"
)

// A Batch has one model's posterior on many series. Its JSON is what bayes prints.
type Batch struct {
	Model  string          `json:"model"`
	Terms  *runstore.Terms `json:"terms,omitempty"`
	Series []Entry         `json:"series"`

	names []string
}

// An Entry is one series of a batch. It has a posterior or an error.
type Entry struct {
	Name      string       `json:"name"`
	File      string       `json:"file"`
	Column    string       `json:"column"`
	Status    SeriesStatus `json:"status"`
	Error     string       `json:"error"`
	Posterior *Posterior   `json:"posterior"`
}

// A SeriesStatus is what came of one series of a batch. Only the first two come with figures.
type SeriesStatus string

// The statuses of a series. The last two belong to a batch that learns.
const (
	SeriesConverged    SeriesStatus = "converged"
	SeriesNotConverged SeriesStatus = "not converged"
	SeriesFailed       SeriesStatus = "failed"
	SeriesStale        SeriesStatus = "stale"
	SeriesNotDone      SeriesStatus = "not done"
)

// NewBatch returns a batch with no series yet.
func NewBatch(prior *priors.Prior, terms *runstore.Terms) *Batch {
	return &Batch{Model: prior.Model().Name(), Terms: terms, Series: []Entry{}, names: prior.Names()}
}

// Add takes in a series' run, or its error.
func (b *Batch) Add(name, file, column string, run *runstore.Run, err error) {
	e := Entry{Name: name, File: file, Column: column, Status: SeriesFailed}
	if err != nil {
		e.Error = err.Error()
	} else {
		p := NewPosterior(run)
		e.Column, e.Posterior = run.Data.Column, &p
		e.Status = SeriesNotConverged
		if p.Converged {
			e.Status = SeriesConverged
		}
	}
	b.Series = append(b.Series, e)
}

// Title says what the table holds.
func (b *Batch) Title() string {
	return fmt.Sprintf("Posterior medians of %s on %d series", b.Model+b.Terms.String(), len(b.Series))
}

// Table has a row for each series.
func (b *Batch) Table() Table {
	t := Table{Header: append([]string{"series", "status", "n", "warnings"}, b.names...), TextColumns: 2}
	for _, e := range b.Series {
		row := []string{e.Name, string(e.Status)}
		if p := e.Posterior; p != nil {
			row = append(row, strconv.Itoa(p.N), strconv.Itoa(len(p.Warnings)))
			for _, s := range p.summaries {
				row = append(row, Beside(s.Median, s.SD))
			}
		}
		t.AddShort(row)
	}
	return t
}

// Notes are the lines under the table.
func (b *Batch) Notes() (notes []string) {
	for _, e := range b.Series {
		if e.Error != "" {
			notes = append(notes, e.Name+": "+e.Error)
		}
	}
	return notes
}

// Sheet has a row for each series.
func (b *Batch) Sheet() Sheet {
	sheet := Sheet{Header: []string{"series", "file", "column", "status", "message", "n", "first", "last", "log_evidence", "log_evidence_error"}}
	for _, name := range b.names {
		sheet.Header = append(sheet.Header, prefixed(name, "mean", "sd", "q05", "median", "q95", "ess_bulk", "rhat")...)
	}
	for _, e := range b.Series {
		row, p := textCells(e.Name, e.File, e.Column, string(e.Status)), e.Posterior
		if p == nil {
			row = append(row, textCell(e.Error))
			sheet.Add(row, make([]Cell, len(sheet.Header)-len(row)))
			continue
		}
		row = append(row, textCell(strings.Join(p.Warnings, "; ")), countCell(p.N), textCell(p.First), textCell(p.Last))
		row = append(row, numberCells(p.LogEvidence, p.LogEvidenceError)...)
		for _, name := range b.names {
			s := p.Parameters[name]
			row = append(row, numberCells(s.Mean, s.SD, s.Q05, s.Median, s.Q95, s.ESSBulk, s.RHat)...)
		}
		sheet.Add(row)
	}
	return sheet
}
