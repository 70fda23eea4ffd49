package series

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// A Reading says how a file was understood. The counts of dropped rows cover
// the whole file, whatever [Options.From] and [Options.To] select.
type Reading struct {
	// Source is the name given to [Open], with "standard input" for "-". It is
	// empty after [Read].
	Source string
	// DateColumn and Column name the columns of dates and of values. A column
	// with no name goes by its position, as "2". DateColumn is empty for an
	// undated series.
	DateColumn, Column string
	// Values is what the column was taken to hold. It is never [DetectValues].
	Values Values
	// Percent reports that the values were divided by 100.
	Percent bool
	// PeriodsPerYear is that of the options, or else what the dates imply.
	PeriodsPerYear float64
	// Simulated reports that the file is one that bayes simulate wrote.
	Simulated bool
	// NewestFirst reports that the order of the rows was reversed.
	NewestFirst bool
	// Missing counts the rows dropped for having no value, Duplicates those that
	// gave a date and its value again, and Repeats those that
	// [Options.DropRepeats] dropped.
	Missing, Duplicates, Repeats int
	// Format is how the file was written.
	Format Format
	// Warnings say what looks wrong in the data, each with what to do.
	Warnings []string

	returns     int
	ignored     int // bad rows outside the window
	footerLine  int // where a footer starts, or 0
	first, last time.Time
	besides     []string  // how each of the further columns was read
	prices      []float64 // all that are sound, if the column holds prices
	ends        []int     // for each return, the place among them of the price at which it ends
}

// String is one line that says what was read, and how. It omits the warnings.
func (r Reading) String() string {
	line := count(r.returns, "return")
	if r.Source != "" {
		line = r.Source + ": " + line
	}
	if r.DateColumn == "" {
		line += ", undated"
	} else {
		line += ", " + span(r.first, r.last)
	}
	kind := r.Values.String()
	if r.Values.isReturns() {
		kind += " returns"
	}
	if r.Percent {
		kind += " (percent)"
	}
	parts := []string{fmt.Sprintf("%s, from %s in column %s", line, kind, showColumn(r.Column))}
	if r.PeriodsPerYear != tradingDays && r.PeriodsPerYear != 0 {
		parts = append(parts, fmt.Sprintf("%.4g returns a year", r.PeriodsPerYear))
	}
	if unusual := r.Format.unusual(); unusual != "" {
		parts = append(parts, unusual)
	}
	if r.NewestFirst {
		parts = append(parts, "the file is newest first")
	}
	for _, dropped := range []struct {
		rows int
		what string
	}{{r.Missing, "missing value"}, {r.Duplicates, "duplicate row"}, {r.Repeats, "repeat"}} {
		if dropped.rows > 0 {
			parts = append(parts, count(dropped.rows, dropped.what)+" dropped")
		}
	}
	if r.ignored > 0 {
		parts = append(parts, count(r.ignored, "bad row")+" outside the window ignored")
	}
	if r.footerLine > 0 {
		parts = append(parts, fmt.Sprintf("the data end before line %d", r.footerLine))
	}
	return strings.Join(append(parts, r.besides...), "; ")
}

func (r *Reading) warn(warning string) { r.Warnings = append(r.Warnings, warning) }

func (r *Reading) warnOnce(warning string) {
	if !slices.Contains(r.Warnings, warning) {
		r.warn(warning)
	}
}
