package jumpvol

import (
	"cmp"
	"io"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/series"
)

// Data are the observations. Only Returns is required. Calls copy them, and check them as a file is checked.
type Data struct {
	// Returns are log returns as decimals, oldest first: 0.01 is about 1%.
	Returns []float64
	// Dates, if any, are the days on which the returns end. The time of day is ignored.
	Dates []time.Time
	// Columns are other daily figures. A model takes those that it reads, by name.
	Columns []series.Column
	// Source names the data in titles.
	Source string
	// Confirmed says that the returns are right however large they look, and turns those refusals into warnings.
	// For single days of a file, see [series.Options.Confirm].
	Confirmed bool
	// KeepZeros estimates even if many returns are exactly zero, and keeps runs of them, which may be very slow and mean little.
	KeepZeros bool

	// reading is how the reader understood a file, and read a copy of what it then judged, at periodsPerYear.
	reading        series.Reading
	read           series.Series
	periodsPerYear float64
	// options are those that it was given.
	options series.Options
	// resumed is nil unless the data have been joined to a run's.
	resumed *resumption
}

// A resumption is what is known of data that have been joined to a run's, and have had their halts left out.
type resumption struct {
	// learnt counts the first days, which the run has taken in.
	learnt int
	// wasRead says that the reader has judged the new days.
	wasRead bool
	// halts counts those that were left out.
	halts int
}

// Read reads a file of prices or returns, a built-in series such as "builtin:djia",
// or for the name "-" the reader stdin, which may otherwise be nil. See docs/data.md.
func Read(name string, stdin io.Reader, o series.Options) (Data, error) {
	s, reading, err := series.Open(name, stdin, o)
	if err != nil {
		return Data{}, badInput(err)
	}
	d := Data{Returns: s.Returns, Dates: s.Dates, Columns: s.Columns, Source: reading.Source, reading: reading, options: o}
	d.read = d.series()
	d.periodsPerYear = reading.PeriodsPerYear
	return d, nil
}

// Reading says how [Read] understood the file. It is zero for other data.
func (d Data) Reading() series.Reading { return d.reading }

// series copies the data, with each date at midnight UTC of its own calendar day.
func (d Data) series() series.Series {
	s := series.Series{Returns: slices.Clone(d.Returns)}
	for _, date := range d.Dates {
		s.Dates = append(s.Dates, time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, time.UTC))
	}
	for _, column := range d.Columns {
		s.Columns = append(s.Columns, series.Column{Name: column.Name, Values: slices.Clone(column.Values), Ahead: slices.Clone(column.Ahead)})
	}
	return s
}

// isFromFile reports whether the data began as the result of [Read].
func (d Data) isFromFile() bool { return d.read.Returns != nil }

// isAsRead reports whether the returns and their dates are still those that [Read] gave.
func (d Data) isAsRead() bool {
	return slices.Equal(d.Returns, d.read.Returns) && slices.EqualFunc(d.Dates, d.read.Dates, time.Time.Equal)
}

// frequency is the number of returns in a year that the reader was given, or else that the dates imply.
func (d Data) frequency() float64 {
	if d.periodsPerYear != 0 && (!d.isFromFile() || d.options.PeriodsPerYear != 0 || d.isAsRead()) {
		return d.periodsPerYear
	}
	if s := d.series(); s.Check() == nil {
		return series.PeriodsPerYear(s.Dates)
	}
	return series.PeriodsPerYear(nil)
}

// rounding is nil unless the returns are known to be those of rounded prices.
func (d Data) rounding() []float64 {
	if !d.isAsRead() {
		return nil
	}
	return d.reading.Rounding()
}

// lastPrice is zero unless the data still end on the return that was read last, from prices.
func (d Data) lastPrice() float64 {
	if !d.isFromFile() || len(d.Returns) == 0 || d.Returns[len(d.Returns)-1] != d.read.Returns[len(d.read.Returns)-1] {
		return 0
	}
	return d.reading.LastPrice()
}

// wasRead reports whether the reader has judged a column as it now is.
func (d Data) wasRead(name string) bool {
	now, _ := series.Series{Columns: d.Columns}.Column(name)
	read, found := d.read.Column(name)
	return found && slices.EqualFunc(now, read, func(a, b float64) bool { return cmp.Compare(a, b) == 0 })
}

// admit checks the data, leaves out their halts, and keeps their warnings. What the reader has judged is not judged again.
func (c *call) admit(d Data, periodsPerYear float64) (series.Series, series.Reading, error) {
	s, reading := d.series(), d.reading
	if err := s.Check(); err != nil {
		return s, reading, badInput(err)
	}
	reading.Source = cmp.Or(d.Source, "the given series")
	hasReadersReturns := slices.Equal(s.Returns, d.read.Returns)
	if hasReadersReturns && slices.EqualFunc(s.Dates, d.read.Dates, time.Time.Equal) && periodsPerYear == d.periodsPerYear {
		c.note(reading.String())
	} else {
		warnings, err := s.Inspect(periodsPerYear, d.Confirmed || hasReadersReturns || d.resumed != nil && d.resumed.wasRead, d.options.Confirm)
		if err != nil {
			return s, reading, badInput(err)
		}
		reading.Warnings = report.AppendNew(slices.Clone(reading.Warnings), warnings...)
	}
	s, warnings, err := c.leaveOut(s, d.halts())
	reading.Warnings = report.AppendNew(slices.Clone(reading.Warnings), warnings...)
	c.warn(reading.Warnings...)
	return s, reading, err
}
