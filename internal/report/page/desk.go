package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// NewDeskBacktest lays out the backtests of a batch's series.
func NewDeskBacktest(d report.DeskScores, warnings []string) Page {
	exceedances := part{Heading: "Exceedances", Text: exceedancesText}
	for _, s := range d.Series {
		if s.Backtest != nil {
			exceedances.Charts = append(exceedances.Charts, exceedanceChart(s.Backtest.Window, s.Backtest.Forecasters()[0]))
		}
	}
	allPass := !slices.ContainsFunc(d.Series, func(s report.SeriesScores) bool { return !s.Passes })
	p := Page{Title: d.Heading(), Verdicts: []verdict{{Headline: d.Verdict, Warnings: warnings, Faultless: allPass && len(warnings) == 0}}}
	p.add(part{Heading: "The desk", Sections: []report.Section{report.Text{Heading: "Each series against its baselines", Cells: d.Table(), Lines: d.Notes()}}}, exceedances)
	return p
}

// A DeskSeries is one series of a batch. It has a subject with a forecast, or else an error.
type DeskSeries struct {
	Name string
	Subject
	Err error
}

// NewDesk lays out the next period's risk of each series of a batch.
func NewDesk(folder string, side forecast.Side, all []DeskSeries) Page {
	var names []string
	var records []*report.Record
	var subjects []Subject
	var v verdict
	exceedances := part{Heading: "Exceedances", Text: exceedancesText}
	for i := range all {
		s := &all[i]
		names, records = append(names, s.Name), append(records, nil)
		if s.Err != nil {
			v.Findings = append(v.Findings, s.Name+": "+s.Err.Error()+".")
			continue
		}
		s.checks = report.ChecksFor(s.Run, side)
		records[i], subjects = s.Forecast.Record, append(subjects, s.Subject)
		exceedances.Charts = append(exceedances.Charts, part{Charts: s.pastChart(s.Name)}.numbered(i).Charts...)
	}
	v.Headline, v.Warnings = report.DeskVerdict(names, records), condensed(subjects)
	v.Faultless = v.Findings == nil && v.Warnings == nil
	p := Page{Title: fmt.Sprintf("Risk of the %d series in %s", len(all), folder), Summary: []report.Section{deskTable(side, all)}, Verdicts: []verdict{v}}
	p.add(exceedances)
	return p
}

func deskTable(side forecast.Side, all []DeskSeries) report.Text {
	t := report.Table{Header: []string{"series", "as of", "trust", "backtest", "volatility"}, TextColumns: 4}
	for _, level := range limits.RiskLevels() {
		t.Header = append(t.Header, report.RiskHeadings(level)...)
	}
	t.Header = append(t.Header, "model's own VaR 99%", "exceeded / due at 99%")
	newest := ""
	for _, s := range all {
		if s.Err == nil {
			newest = max(newest, s.Data.Last)
		}
	}
	for _, s := range all {
		row := []string{s.Name, "", "no figures"}
		if s.Err == nil {
			row = s.deskRow(newest)
		}
		t.AddShort(row)
	}
	return report.Text{Heading: "The next period, in percent", Cells: t, Lines: []string{
		"Volatility is the median, a year, without jumps. " + report.LossesNote(side) + " Each row is for the period after its own date.",
	}}
}

func (s DeskSeries) deskRow(newest string) []string {
	trust, _ := s.trustLevel()
	asOf, next := s.lastDay(), s.Forecast.Horizons[0]
	if cmp.Or(s.Data.Last, newest) < newest {
		asOf += " (stale)"
	}
	row := []string{s.Name, asOf, trust.brief(), s.Forecast.Record.Word(), next.VolatilityPercent()}
	for _, risk := range next.Risks {
		valueAtRisk, shortfall := risk.Percents()
		row = append(row, valueAtRisk, shortfall)
	}
	own, _ := next.Risks[len(next.Risks)-1].OfModel().Percents()
	if row = append(row, own); s.Forecast.Record != nil {
		b := s.Forecast.Record.At(scoring.BaselLevel)
		row = append(row, fmt.Sprintf("%d / %.1f", b.Exceedances, scoring.Due(b.Level, b.Days)))
	}
	return row
}
