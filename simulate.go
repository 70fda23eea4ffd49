package jumpvol

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/series"
)

// SimulateOptions tune [Simulate].
type SimulateOptions struct {
	Options
	// Days counts the returns. Zero means 1,260.
	Days int
	// Columns has the values of the model's given columns.
	Columns []series.Column
	// With gives them as a file instead, a row a day. Its first rows serve the regressors' lags.
	With string
}

// A Simulation is a series with its true states. Its text is CSV that [Read] takes.
type Simulation struct {
	output
	// Data has made-up dates, and the model's columns.
	Data Data
	Path []model.Period
}

// Simulate draws a series from a model whose every parameter is fixed.
func Simulate(spec Model, o SimulateOptions) (*Simulation, error) {
	c, err := newCall(o.Options)
	if err != nil {
		return nil, err
	}
	m, err := spec.Lookup()
	if err != nil {
		return nil, err
	}
	values, err := givenValues(m, spec.Fixed)
	if err != nil {
		return nil, err
	}
	if o.With != "" {
		if o.Columns, err = o.readColumns(m, spec.Terms); err != nil {
			return nil, badInput(err)
		}
	}
	headings, err := headingsOf(m, spec.Terms)
	if err != nil {
		return nil, badInput(err)
	}
	path, columns, err := c.simulate(m, values, o)
	if err != nil {
		return nil, badInput(err)
	}
	data := Data{Dates: calendar(len(path), m.PeriodsPerYear()), Source: "a simulation of " + m.Name(), Confirmed: true, periodsPerYear: m.PeriodsPerYear()}
	table := daily.Table{Dates: data.Dates, Names: slices.Clone(simulatedNames)}
	for k, column := range m.Columns() {
		data.Columns = append(data.Columns, series.Column{Name: column.Name, Values: columns[k]})
	}
	for _, h := range headings {
		table.Names = append(table.Names, h.text)
	}
	for t, p := range path {
		data.Returns = append(data.Returns, p.Return)
		row := []float64{p.Return, p.Volatility, p.Intensity, float64(p.Jumps), p.ReturnJump, p.VarianceJump}
		for _, h := range headings {
			row = append(row, columns[h.column][t])
		}
		table.Rows = append(table.Rows, row)
	}
	return &Simulation{output: outputOf(c, table.WriteCSV, table.WriteCSV, table.Columns), Data: data, Path: path}, nil
}

var simulatedNames = []string{"log_return", "volatility", "intensity", "jumps", "return_jump", "variance_jump"}

// A heading is that of one of the model's columns in a simulated file.
type heading struct {
	text   string
	column int
}

// headingsOf heads each regressor by its expression, so that the same terms read it back.
// It comes again under its name, if that is another and is not taken.
func headingsOf(m *model.Model, given Terms) (headings []heading, err error) {
	terms, err := given.stored()
	if err != nil {
		return nil, err
	}
	items, err := terms.Items()
	if err != nil {
		return nil, err
	}
	isState := func(text string) bool {
		return strings.EqualFold(text, "date") || slices.Contains(simulatedNames, strings.ToLower(text))
	}
	add := func(text string, column int) {
		if !isState(text) && !slices.ContainsFunc(headings, func(h heading) bool { return strings.EqualFold(h.text, text) }) {
			headings = append(headings, heading{text, column})
		}
	}
	for k, column := range m.Columns() {
		text := column.Name
		if item, found := itemNamed(items, column.Name); found {
			text = item.Expression
		}
		if isState(text) {
			return nil, fmt.Errorf("a simulation has a column %q of its own: give the model's column another name", text)
		}
		add(text, k)
	}
	for k, column := range m.Columns() {
		add(column.Name, k)
	}
	return headings, nil
}

func (o SimulateOptions) readColumns(m *model.Model, given Terms) ([]series.Column, error) {
	terms, err := given.stored()
	if err != nil {
		return nil, err
	}
	items, err := itemsOf(m, terms)
	switch {
	case err != nil:
		return nil, err
	case len(items) == 0 || o.Columns != nil:
		return nil, errors.New("--with gives the values of regressors, and the model needs none from it: leave it out")
	}
	days := min(max(cmp.Or(o.Days, limits.SimulatedDays), 1), limits.MaxSimulatedDays)
	return series.ReadRegressors(o.With, items, days, nil, series.Options{PeriodsPerYear: m.PeriodsPerYear()})
}

func (c *call) simulate(m *model.Model, values []float64, o SimulateOptions) (path []model.Period, columns [][]float64, err error) {
	days := cmp.Or(o.Days, limits.SimulatedDays)
	if days < 1 || days > limits.MaxSimulatedDays {
		return nil, nil, fmt.Errorf("--days is %d: choose between 1 and %d", days, limits.MaxSimulatedDays)
	}
	ahead, err := columnsAhead(m, o.Columns, days)
	if errors.As(err, new(*model.MissingColumnsError)) {
		err = fmt.Errorf("%w in a file, by --with FILE", err)
	}
	if err != nil {
		return nil, nil, err
	}
	for _, column := range ahead {
		columns = append(columns, column.Values)
	}
	if m, err = m.WithColumns(columns); err != nil {
		return nil, nil, err
	}
	dynamics, err := m.Dynamics(values)
	if err != nil {
		return nil, nil, err
	}
	return model.SimulateColumns(dynamics, days, rng.New(c.seed))
}

// calendar makes up dates from 3 January 2000: weekdays for trading days, and
// evenly spaced days otherwise. It is nil where dates cannot tell the periods apart.
func calendar(periods int, periodsPerYear float64) []time.Time {
	const daysPerYear = 365.25
	const mostYears = 7000 // A date's year has four digits.
	if periodsPerYear > daysPerYear+1 || float64(periods)/periodsPerYear > mostYears {
		return nil
	}
	areTradingDays := periodsPerYear > 240 && periodsPerYear < 270
	spacing := max(int(math.Round(daysPerYear/periodsPerYear)), 1)
	dates := make([]time.Time, periods)
	for i := range dates {
		offset := i * spacing
		if areTradingDays {
			weekends := i / 5
			offset = i + 2*weekends
		}
		dates[i] = time.Date(2000, time.January, 3+offset, 0, 0, 0, 0, time.UTC)
	}
	return dates
}
