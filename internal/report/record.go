package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// A Record is how a value at risk and an expected shortfall have done. Every page and table takes its verdict from one.
type Record struct {
	scoring.Record
	// From names the first scored period.
	From string
	// Tails has each scored period's [scoring.Day.Tail].
	Tails []float64

	side forecast.Side
	span Span
}

// A Span is what one forecast covers.
type Span struct {
	Period Period
	Count  int
}

// String is an adjective, as "one-day" or "10-day".
func (s Span) String() string {
	if s.Count == 1 {
		return "one-" + string(s.Period)
	}
	return fmt.Sprintf("%d-%s", s.Count, s.Period)
}

// Plural names several spans.
func (s Span) Plural() string {
	if s.Count == 1 {
		return s.Period.Plural()
	}
	return s.String() + " periods"
}

func newRecord(tails []float64, from string, side forecast.Side, span Span) Record {
	return Record{scoring.RecordOf(tails, span == Span{day, 1}), from, tails, cmp.Or(side, forecast.Long), span}
}

// RecordOf judges a run's one-period figures on the days that a backtest scores by default, as far as they have a
// transform. It is nil if none has, or if the run reads a regressor of the same day. A sampled run has seen those days.
func RecordOf(run *runstore.Run, side forecast.Side) *Record {
	tails, err := run.Tails(side)
	first := scoring.UsualPast(len(tails))
	tails = slices.DeleteFunc(tails[first:], math.IsNaN)
	if err != nil || len(tails) == 0 || len(run.SameDay()) > 0 {
		return nil
	}
	record := newRecord(tails, run.Series.Label(first), side, Span{periodOfRun(run), 1})
	return &record
}

// LevelName writes a confidence level in percent.
func LevelName(level float64) string { return fmt.Sprintf("%.6g%%", 100*level) }

// At gives the tests of one of [scoring.Levels].
func (r Record) At(level float64) forecast.Backtest {
	return r.Coverage[slices.Index(scoring.Levels(), level)]
}

// Faults has a clause for each kind of test that fails the record.
func (r Record) Faults() []string {
	faults := []string{}
	worst := func(test int) forecast.Backtest {
		return slices.MinFunc(r.Coverage, func(a, b forecast.Backtest) int { return cmp.Compare(a.Tests[test].PValue, b.Tests[test].PValue) })
	}
	add := func(p float64, format string, arguments ...any) {
		if scoring.Rejects(p) {
			faults = append(faults, fmt.Sprintf(format, arguments...)+" ("+pClause(jsonfloat.Value(p))+")")
		}
	}
	count, order := worst(0), worst(1)
	add(count.Tests[0].PValue, "the %s VaR was exceeded %d times where %.1f are due", LevelName(count.Level), count.Exceedances, scoring.Due(count.Level, count.Days))
	add(order.Tests[1].PValue, "an exceedance of the %s VaR depends on whether one came just before", LevelName(order.Level))
	if both := worst(2); len(faults) == 0 {
		add(both.Tests[2].PValue, "the %s VaR was exceeded %d times where %.1f are due, which with their order is unlikely", LevelName(both.Level), both.Exceedances, scoring.Due(both.Level, both.Days))
	}
	if r.Shortfall.Ratio > 1 {
		add(r.Shortfall.PValue, "the tail's losses were more or deeper than the ES allows")
	} else {
		add(r.Shortfall.PValue, "the tail's losses were fewer or smaller than the ES implies")
	}
	if b := r.Basel; b.Desk == scoring.Failed {
		faults = append(faults, fmt.Sprintf("the desk test is failed, with %d exceedances at 99%% and %d at 97.5%% in the last %d days", b.Exceedances, b.LowerExceedances, b.Days))
	} else if b.Zone == scoring.Red {
		faults = append(faults, fmt.Sprintf("the traffic light is red, with %d exceedances at 99%% in the last %d days", b.Exceedances, b.Days))
	}
	return faults
}

// Word is the verdict for a table.
func (r *Record) Word() string {
	switch {
	case r == nil:
		return "not tested"
	case r.Passes():
		return "pass"
	}
	return "fail"
}

// outcome is the verdict after its subject.
func (r Record) outcome() string {
	const fewDue = 2.5
	if !r.Passes() {
		return "fail: " + strings.Join(r.Faults(), "; ")
	}
	b := r.At(scoring.BaselLevel)
	text := fmt.Sprintf("pass: no test rejects them, and the 99%% VaR was exceeded %s where %.1f are due", counted(b.Exceedances, "time"), scoring.Due(b.Level, b.Days))
	switch {
	case r.Basel.Zone == scoring.Yellow:
		text += fmt.Sprintf(". The traffic light is yellow, with %d in the last %d days, as it is in one year of nine for a right VaR", r.Basel.Exceedances, r.Basel.Days)
	case scoring.Due(b.Level, b.Days) < fewDue:
		text += ". On so few " + r.span.Plural() + " a wrong VaR often passes too"
	}
	return text
}

// Verdict says in a sentence or two whether the record passes, and why.
func (r Record) Verdict() string {
	return fmt.Sprintf("On the %d %s from %s, the %s VaR and ES of a %s position %s.", len(r.Tails), r.span.Plural(), r.From, r.span, r.side, r.outcome())
}
