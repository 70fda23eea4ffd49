package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/jumpvol/jumpvol/internal/scoring"
)

// Title says what is scored.
func (s Scores) Title() string {
	return fmt.Sprintf("Backtest of one-%s forecasts on %d returns of %s from %s to %s", s.Period, s.N, s.source, s.First, s.Last)
}

// Table has each forecaster's log score.
func (s Scores) Table() Table {
	t := Table{Header: []string{"name", "log score", "less " + s.BestBaseline + "'s", "error", "p"}, TextColumns: 1}
	for _, m := range s.Models {
		d := m.Against(s.BestBaseline)
		t.Add(m.Name, Fixed(m.LogScore, 1), Fixed(float64(d.Difference), 1), Fixed(float64(d.Error), 1), PValue(d.PValue))
	}
	return t
}

// Notes are the lines under the table.
func (s Scores) Notes() []string {
	notes := []string{"The log score sums the log densities of the returns, in nats: higher is better. The error and p are Diebold and Mariano's."}
	for _, m := range s.Models {
		if !m.IsBaseline {
			notes = append(notes, fmt.Sprintf("%s is %s, and had learnt from %d returns before %s.", m.Name, m.Model, m.Past, s.First))
		}
	}
	return append(notes, fmt.Sprintf("The baselines had %d; garch and gjr-t are refitted as the past grows.", s.Forecaster(s.BestBaseline).Past))
}

// Sections are the log scores, the value at risk, the expected shortfall and the traffic light.
func (s Scores) Sections() []Section {
	return []Section{s, coverageSection{s}, shortfallSection{s}, lightSection{s}}
}

// WriteText prints every section for a terminal, and last the verdict.
func (s Scores) WriteText(w io.Writer) error {
	if err := writeAll(w, s.Sections()...); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n"+s.Verdict+"\n")
	return err
}

type coverageSection struct{ scores Scores }

func (coverageSection) Title() string { return "Value at risk of a long position" }

func (c coverageSection) Table() Table {
	t := Table{Header: []string{"name", "level", "exceeded", "expected", "Kupiec p", "Christoffersen p", "both p"}, TextColumns: 2}
	for i, level := range slices.Backward(scoring.Levels()) {
		for _, m := range c.scores.Models {
			b := m.Coverage[i]
			row := []string{m.Name, fmt.Sprintf("%.6g%%", 100*level), fmt.Sprint(b.Exceedances), Fixed((1-level)*float64(b.Days), 1)}
			for _, test := range b.Tests {
				row = append(row, PValue(test.PValue))
			}
			t.Add(row...)
		}
	}
	return t
}

func (c coverageSection) Notes() []string {
	const fewExpected = 10
	notes := []string{"A small p says that the exceedances are too many or too few (Kupiec), or depend on the one before (Christoffersen)."}
	if (1-scoring.BaselLevel)*float64(c.scores.N) < fewExpected {
		notes = append(notes, fmt.Sprintf("Where fewer than %d are expected, these p-values are rough, and a wrong model often passes.", fewExpected))
	}
	return notes
}

type shortfallSection struct{ scores Scores }

func (shortfallSection) Title() string {
	return fmt.Sprintf("Expected shortfall (ES) at %.6g%%", 100*scoring.ShortfallLevel)
}

func (s shortfallSection) Table() Table {
	t := Table{Header: []string{"name", "mean loss, %", "mean ES, %", "violation ratio", "p"}, TextColumns: 1}
	for _, m := range s.scores.Models {
		es := m.Shortfall
		t.Add(m.Name, percent(es.Loss, 2), percent(es.Forecast, 2), Fixed(float64(es.Ratio), 2), PValue(es.PValue))
	}
	return t
}

func (s shortfallSection) Notes() []string {
	return []string{fmt.Sprintf("The means are over the %s that exceeded that level's VaR. "+
		"A ratio above 1 says that the tail's losses were more or deeper than forecast; p is Du and Escanciano's test of it.", s.scores.Period.Plural())}
}

type lightSection struct{ scores Scores }

func (l lightSection) Title() string {
	return fmt.Sprintf("Basel traffic light: the 99%% VaR on the last %d %s", l.scores.Models[0].Basel.Days, l.scores.Period.Plural())
}

func (l lightSection) Table() Table {
	t := Table{Header: []string{"name", "zone", "exceeded"}, TextColumns: 2}
	for _, m := range l.scores.Models {
		zone := "-"
		if m.Basel.Zone != nil {
			zone = *m.Basel.Zone
		}
		t.Add(m.Name, zone, fmt.Sprint(m.Basel.Exceedances))
	}
	return t
}

func (l lightSection) Notes() []string {
	switch {
	case l.scores.Period != day:
		return []string{"No zone is given, because the zones are defined for daily returns."}
	case l.scores.N < scoring.BaselDays:
		return []string{fmt.Sprintf("No zone is given, because the zones are defined on %d days, and only %d are scored.", scoring.BaselDays, l.scores.N)}
	}
	return []string{"Green is up to 4 exceedances, yellow 5 to 9, and red 10 or more."}
}

// Sheet has a row for each forecaster, with its difference from the best baseline and all its tests.
func (s Scores) Sheet() Sheet {
	sheet := Sheet{Header: []string{"name", "model", "first", "last", "n", "log_score", "against", "difference", "difference_error", "difference_p_value"}}
	for _, level := range scoring.Levels() {
		sheet.Header = append(sheet.Header, prefixed("var_"+levelName(level), "exceedances", "kupiec_p_value", "christoffersen_p_value", "both_p_value")...)
	}
	sheet.Header = append(sheet.Header, prefixed("es_"+levelName(scoring.ShortfallLevel), "mean_loss", "mean_es", "violation_ratio", "p_value")...)
	sheet.Header = append(sheet.Header, prefixed("basel", "days", "exceedances", "zone")...)
	for _, m := range s.Models {
		var coverage []Cell
		for _, b := range m.Coverage {
			coverage = append(coverage, countCell(b.Exceedances))
			for _, test := range b.Tests {
				coverage = append(coverage, numberCells(test.PValue)...)
			}
		}
		var zone Cell
		if m.Basel.Zone != nil {
			zone = textCell(*m.Basel.Zone)
		}
		d, es := m.Against(s.BestBaseline), m.Shortfall
		sheet.Add(
			textCells(m.Name, m.Model, s.First, s.Last), []Cell{countCell(s.N)}, numberCells(m.LogScore),
			textCells(d.Against), numberCells(d.Difference, d.Error, d.PValue),
			coverage, numberCells(es.Loss, es.Forecast, es.Ratio, es.PValue),
			[]Cell{countCell(m.Basel.Days), countCell(m.Basel.Exceedances), zone},
		)
	}
	return sheet
}
