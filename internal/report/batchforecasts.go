package report

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// Forecasts has one model's forecast of one horizon for many series. Its JSON is what bayes prints.
type Forecasts struct {
	Model string          `json:"model"`
	Terms *runstore.Terms `json:"terms,omitempty"`
	// After is the date that the series must have reached. It is empty if none has dates.
	After  string           `json:"after"`
	Days   int              `json:"days"`
	Side   forecast.Side    `json:"side"`
	Series []SeriesForecast `json:"series"`

	levels []float64
}

// A SeriesForecast is one series of [Forecasts]. It has a forecast or an error.
type SeriesForecast struct {
	Name   string       `json:"name"`
	File   string       `json:"file"`
	Column string       `json:"column"`
	Status SeriesStatus `json:"status"`
	Error  string       `json:"error"`
	// Last is the date of the series' last return, if that is known.
	Last     string    `json:"last"`
	Forecast *Forecast `json:"forecast"`
	Warnings []string  `json:"warnings"`
}

// NewForecasts returns a table with no series yet.
func NewForecasts(problem runstore.Problem, r forecast.Request, after string) *Forecasts {
	f := &Forecasts{Model: problem.Model, Terms: problem.Terms, After: after, Days: r.Periods, Side: cmp.Or(r.Side, forecast.Long), Series: []SeriesForecast{}}
	for _, level := range r.Levels {
		if !slices.Contains(f.levels, level) {
			f.levels = append(f.levels, level)
		}
	}
	return f
}

// Await adds a series that is still to do.
func (f *Forecasts) Await(name, file, column string) {
	f.Series = append(f.Series, SeriesForecast{
		Name: name, File: file, Column: column, Status: SeriesNotDone, Warnings: []string{},
		Error: "the batch is at work or was stopped: wait for it, or repeat the command",
	})
}

// Fail gives the series its error.
func (s *SeriesForecast) Fail(status SeriesStatus, err error) {
	s.Status, s.Error = status, err.Error()
}

// Succeed gives the series its forecast, which must be at the table's levels.
func (s *SeriesForecast) Succeed(status SeriesStatus, f Forecast) {
	s.Status, s.Error, s.Forecast = status, "", &f
}

// last is the farthest horizon.
func (f Forecast) last() Horizon { return f.Horizons[len(f.Horizons)-1] }

// CheckLast refuses a forecast that lacks any of the figures that [Forecasts] shows.
func (f Forecast) CheckLast() error {
	h := f.last()
	isLacking := func(r Risk) bool { return !r.ValueAtRisk.Exists() || !r.Shortfall.Exists() }
	if !h.Volatility.Median.Exists() || slices.ContainsFunc(h.Risks, isLacking) {
		return errors.New("its forecast is not a finite number: look at the run with bayes forecast")
	}
	return nil
}

// Title says what the table holds.
func (f *Forecasts) Title() string {
	title := fmt.Sprintf("Forecasts of %s for %d series, %s ahead", f.Model+f.Terms.String(), len(f.Series), counted(f.Days, "period"))
	if f.After != "" {
		title += " of " + f.After
	}
	return title + ", in percent"
}

// Table has a row for each series.
func (f *Forecasts) Table() Table {
	t := Table{Header: []string{"series", "status", "last", "warnings", "volatility"}, TextColumns: 3}
	for _, level := range f.levels {
		t.Header = append(t.Header, RiskHeadings(level)...)
	}
	t.Header = append(t.Header, "backtest")
	for _, s := range f.Series {
		row := []string{s.Name, string(s.Status), s.Last, strconv.Itoa(len(s.Warnings))}
		if s.Forecast != nil {
			h := s.Forecast.last()
			row = append(row, h.VolatilityPercent())
			for _, r := range distinctRisks(h.Risks) {
				valueAtRisk, shortfall := r.Percents()
				row = append(row, valueAtRisk, shortfall)
			}
			row = append(row, s.Forecast.Record.Word())
		}
		t.AddShort(row)
	}
	return t
}

// Notes are the lines under the table.
func (f *Forecasts) Notes() []string {
	notes := []string{"Volatility is the median, a year, without jumps. " + LossesNote(f.Side) + " The backtest is that of the one-period VaR and ES."}
	for _, s := range f.Series {
		if s.Error != "" {
			notes = append(notes, s.Name+": "+s.Error)
		}
	}
	return notes
}

// forecastsLead names the sheet's columns before its figures.
var forecastsLead = []string{"series", "file", "column", "status", "last"}

// Sheet has a row for each series.
func (f *Forecasts) Sheet() Sheet {
	figureNames := prefixed("volatility", "median", "q025", "q975")
	var laterNames []string
	for _, level := range f.levels {
		figureNames = append(figureNames, "var_"+levelName(level), "es_"+levelName(level))
		laterNames = append(laterNames, "model_var_"+levelName(level), "model_es_"+levelName(level))
	}
	laterNames = append(laterNames, "backtest")
	sheet := Sheet{Header: slices.Concat(forecastsLead, figureNames, []string{"error", "warnings", "days", "side"}, laterNames)}
	for _, s := range f.Series {
		figures, later := make([]Cell, len(figureNames)), make([]Cell, len(laterNames))
		if s.Forecast != nil {
			h := s.Forecast.last()
			figures, later = numberCells(h.Volatility.Median, h.Volatility.Q025, h.Volatility.Q975), nil
			for _, r := range distinctRisks(h.Risks) {
				figures = append(figures, numberCells(r.ValueAtRisk, r.Shortfall)...)
				later = append(later, numberCells(r.ModelValueAtRisk, r.ModelShortfall)...)
			}
			later = append(later, textCell(s.Forecast.Record.Word()))
		}
		sheet.Add(textCells(s.Name, s.File, s.Column, string(s.Status), s.Last), figures, textCells(s.Error, strings.Join(s.Warnings, "; ")),
			[]Cell{countCell(f.Days), textCell(string(f.Side))}, later)
	}
	return sheet
}

// LacksForecasts reports whether a file is the sheet of [Forecasts] with no figures in any row.
func LacksForecasts(file io.Reader) bool {
	records, err := csv.NewReader(file).ReadAll()
	firstFigure := len(forecastsLead)
	if err != nil || len(records) == 0 || len(records[0]) <= firstFigure || !slices.Equal(records[0][:firstFigure], forecastsLead) {
		return false
	}
	return !slices.ContainsFunc(records[1:], func(row []string) bool { return row[firstFigure] != "" })
}
