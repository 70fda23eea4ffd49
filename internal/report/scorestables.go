package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// Title says what is scored.
func (s Scores) Title() string {
	count := fmt.Sprint(s.N, " returns")
	if s.Days > 1 {
		count = fmt.Sprint(s.N, " separate periods")
	}
	return fmt.Sprintf("Backtest of %s forecasts on %s of %s from %s to %s", s.Span(), count, s.Source, s.First, s.Last)
}

// RiskSections are the tests of the value at risk and the expected shortfall.
func (s Scores) RiskSections() []Section {
	return []Section{s.verdicts(), s.coverage(), s.shortfalls(), s.quantileLosses(), s.basel()}
}

// WriteText prints the verdict, and then every section, for a terminal.
func (s Scores) WriteText(w io.Writer) error {
	opening := Text{Heading: s.Title(), Lines: []string{s.RiskVerdict, s.Contest}}
	return writeAll(w, slices.Concat([]Section{opening}, s.RiskSections(), []Section{s.LogScores()})...)
}

func (s Scores) verdicts() Section {
	t := Table{Header: []string{"name", "VaR and ES"}, TextColumns: 2}
	for _, m := range s.Models {
		t.Add(m.Name, m.record.Word())
	}
	return Text{"Verdicts for a " + string(s.Side) + " position", t, []string{verdictRule}}
}

var verdictRule = fmt.Sprintf("A fail is p < %g in any test of the VaR or the ES, a red light, or a failed desk test.", scoring.RejectBelow)

// feedbackNote keeps a good count from being taken for a good model.
var feedbackNote = fmt.Sprintf("After its first %d returns, feedback holds a run's one-period count near its due by design. "+
	"So the weight falls on independence, ES and the quantile loss. The baselines have no feedback.", forecast.FeedbackStart)

func (s Scores) coverage() Section {
	t := Table{Header: []string{"name", "level", "exceeded", "due", "model's own", "count p", "independence p", "both p"}, TextColumns: 2}
	for i, level := range slices.Backward(scoring.Levels()) {
		for _, m := range s.Models {
			b := m.Coverage[i]
			row := []string{m.Name, LevelName(level), fmt.Sprint(b.Exceedances), Fixed(scoring.Due(level, b.Days), 1), "-"}
			if !m.IsBaseline {
				row[len(row)-1] = fmt.Sprint(b.ModelExceedances)
			}
			for _, test := range b.Tests {
				row = append(row, PValue(test.PValue))
			}
			t.Add(row...)
		}
	}
	return Text{"Value at risk (VaR)", t, []string{
		"A small p says that the exceedances are too many or too few (Kupiec), or depend on the one before (Christoffersen). " +
			"The p-values are exact. The model's own count is that without feedback.",
		feedbackNote,
	}}
}

func (s Scores) shortfalls() Section {
	t := Table{Header: []string{"name", "mean loss, %", "mean ES, %", "violation ratio", "p"}, TextColumns: 1}
	for _, m := range s.Models {
		es := m.Shortfall
		t.Add(m.Name, percent(es.Loss, 2), percent(es.Forecast, 2), Fixed(float64(es.Ratio), 2), PValue(es.PValue))
	}
	return Text{"Expected shortfall (ES) at " + LevelName(scoring.ShortfallLevel), t, []string{fmt.Sprintf("The means are over the %s that exceeded that level's VaR. "+
		"A ratio above 1 says that the tail's losses were more or deeper than forecast; p is Du and Escanciano's test of it.", s.Span().Plural())}}
}

func (s Scores) quantileLosses() Section {
	const basisPoints = 1e4
	t := Table{Header: []string{"name"}, TextColumns: 1}
	for _, level := range slices.Backward(scoring.Levels()) {
		t.Header = append(t.Header, LevelName(level))
	}
	for _, m := range s.Models {
		reported, own := []string{m.Name}, []string{m.Name + ", model's own"}
		for _, b := range slices.Backward(m.Coverage) {
			loss := basisPoints * b.QuantileLoss
			reported, own = append(reported, Beside(loss, loss)), append(own, Beside(basisPoints*b.ModelQuantileLoss, loss))
		}
		t.Add(reported...)
		if !m.IsBaseline {
			t.Add(own...)
		}
	}
	return Text{"Quantile loss of the VaR, in basis points", t, []string{"Lower is better. It charges for each exceedance by its depth, and a little for every VaR that was higher than the loss."}}
}

func (s Scores) basel() Section {
	t := Table{Header: []string{"name", "traffic light", "desk test", "exceeded at 99%", "at 97.5%"}, TextColumns: 3}
	for _, m := range s.Models {
		b := m.record.Basel
		t.Add(m.Name, cmp.Or(string(b.Zone), "-"), cmp.Or(string(b.Desk), "-"), fmt.Sprint(b.Exceedances), fmt.Sprint(b.LowerExceedances))
	}
	note := fmt.Sprintf("At 99%%, green is up to 4 exceedances, yellow 5 to 9, and red 10 or more. The desk test allows %d at 99%% and %d at 97.5%%.",
		scoring.MostAtBaselLevel, scoring.MostAtLowerLevel)
	switch {
	case s.Span() != Span{day, 1}:
		note = "No zone is given, because the rules are defined for daily returns."
	case s.N < scoring.BaselDays:
		note = fmt.Sprintf("No zone is given, because the rules are defined on %d days, and only %d are scored.", scoring.BaselDays, s.N)
	}
	return Text{fmt.Sprintf("The Basel rules, on the last %d %s", s.Models[0].Basel.Days, s.Span().Plural()), t, []string{note}}
}

// LogScores has each forecaster's.
func (s Scores) LogScores() Section {
	t := Table{Header: []string{"name", "log score", "less " + s.BestBaseline + "'s", "error", "p"}, TextColumns: 1}
	notes := []string{"The log score sums the log densities of the returns, in nats: higher is better. The error and p are Diebold and Mariano's."}
	for _, m := range s.Models {
		d := m.Against(s.BestBaseline)
		t.Add(m.Name, Fixed(m.LogScore, 1), Fixed(float64(d.Difference), 1), Fixed(float64(d.Error), 1), PValue(d.PValue))
		if !m.IsBaseline {
			notes = append(notes, fmt.Sprintf("%s is %s, and had learnt from %d returns before %s.", m.Name, m.Model, m.Past, s.First))
		}
	}
	return Text{"Log scores", t, append(notes, fmt.Sprintf("The baselines had %d; garch and gjr-t are refitted as the past grows.", s.Forecaster(s.BestBaseline).Past))}
}

// Sheet has a row for each forecaster, with its difference from the best baseline and all its tests.
func (s Scores) Sheet() Sheet {
	sheet := Sheet{Header: scoreNames()}
	for _, m := range s.Models {
		sheet.Add(s.cells(m))
	}
	return sheet
}

func scoreNames() []string {
	names := []string{"name", "model", "first", "last", "n", "log_score", "against", "difference", "difference_error", "difference_p_value"}
	var losses []string
	for _, level := range scoring.Levels() {
		names = append(names, prefixed("var_"+levelName(level), "exceedances", "kupiec_p_value", "christoffersen_p_value", "both_p_value")...)
		losses = append(losses, prefixed("var_"+levelName(level), "quantile_loss", "model_exceedances", "model_quantile_loss")...)
	}
	return slices.Concat(names, prefixed("es_"+levelName(scoring.ShortfallLevel), "mean_loss", "mean_es", "violation_ratio", "p_value"),
		prefixed("basel", "days", "exceedances", "zone", "exceedances_97_5", "desk_test"), losses, []string{"days", "side", "passes"})
}

// cells are in the order of scoreNames.
func (s Scores) cells(m Score) []Cell {
	var coverage, losses []Cell
	for _, b := range m.Coverage {
		coverage = append(coverage, countCell(b.Exceedances))
		for _, test := range b.Tests {
			coverage = append(coverage, numberCells(test.PValue)...)
		}
		losses = slices.Concat(losses, numberCells(b.QuantileLoss), []Cell{countCell(b.ModelExceedances)}, numberCells(b.ModelQuantileLoss))
	}
	d, es, basel := m.Against(s.BestBaseline), m.Shortfall, m.record.Basel
	return slices.Concat(
		textCells(m.Name, m.Model, s.First, s.Last), []Cell{countCell(s.N)}, numberCells(m.LogScore),
		textCells(d.Against), numberCells(d.Difference, d.Error, d.PValue),
		coverage, numberCells(es.Loss, es.Forecast, es.Ratio, es.PValue),
		[]Cell{countCell(basel.Days), countCell(basel.Exceedances), textCell(string(basel.Zone)), countCell(basel.LowerExceedances), textCell(string(basel.Desk))},
		losses, []Cell{countCell(s.Days), textCell(string(s.Side)), textCell(fmt.Sprint(m.Passes))},
	)
}
