package page

import (
	"fmt"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/report/chart"
	"github.com/jumpvol/jumpvol/posterior"
)

func (s Subject) forecastPart() part {
	p := part{Heading: "Forecast"}
	if s.Forecast == nil {
		return p
	}
	// The risks come first, in a table of their own that is narrow enough for a phone.
	whole := s.Forecast.Table()
	firstRisk := len(whole.Header) - 2*len(s.Forecast.Horizons[0].Risks)
	p.Sections = []report.Section{
		report.Text{Heading: s.Forecast.Title(), Cells: columnsOf(whole, firstRisk, len(whole.Header))},
		report.Text{Heading: "Volatility and return, in percent", Cells: columnsOf(whole, 1, firstRisk), Lines: s.Forecast.Notes()},
	}
	if len(s.Forecast.Horizons) < 2 {
		return p // One period makes no line.
	}
	fan := func(name, title, unit string, pick func(report.Horizon) report.Marginal) chart.Chart {
		var marginals []posterior.Marginal
		for _, h := range s.Forecast.Horizons {
			m := pick(h)
			marginals = append(marginals, posterior.Marginal{Q025: float64(m.Q025), Median: float64(m.Median), Q975: float64(m.Q975)})
		}
		return chart.Chart{
			Name: name, Title: title, XLabel: s.Forecast.Period.Plural() + " after " + s.Forecast.After, YLabel: unit,
			Layers: banded(counting(len(marginals)), marginals, 100, medianAndBand, 0),
		}
	}
	p.Charts = []chart.Chart{
		fan("forecast-volatility", "Volatility ahead", "% a year", func(h report.Horizon) report.Marginal { return h.Volatility }),
		fan("forecast-return", "Cumulative return ahead", "log return, %", func(h report.Horizon) report.Marginal { return h.Return }),
	}
	return p
}

// feedbackPart shows how far the reported risks are from the model's own.
func (s Subject) feedbackPart() part {
	p := part{Heading: "Feedback", Text: "A market's tails drift from any model's. So each exceedance widens the next value at risk, and every other " +
		string(s.period()) + " narrows it a little. That holds the count of exceedances near its due by design."}
	if s.Forecast == nil || len(s.Series.Returns) <= forecast.FeedbackStart {
		return p
	}
	t := report.Table{Header: []string{"figure", "reported", "model's own", "difference"}, TextColumns: 1}
	change := func(reported, own jsonfloat.Value) string { return fmt.Sprintf("%+.1f%%", 100*(reported/own-1)) }
	for _, r := range s.Forecast.Horizons[0].Risks {
		names := report.RiskHeadings(r.Level)
		valueAtRisk, shortfall := r.Percents()
		ownValueAtRisk, ownShortfall := r.OfModel().Percents()
		t.Add(names[0], valueAtRisk, ownValueAtRisk, change(r.ValueAtRisk, r.ModelValueAtRisk))
		t.Add(names[1], shortfall, ownShortfall, change(r.Shortfall, r.ModelShortfall))
	}
	p.Sections = []report.Section{report.Text{Heading: "The next " + string(s.period()) + ", in percent", Cells: t}}
	p.Charts = s.pastChart(s.source())
	return p
}

// pastChart is none for a run that has no past forecasts.
func (s Subject) pastChart(name string) []chart.Chart {
	if s.Past == nil {
		return nil
	}
	return []chart.Chart{exceedanceChart(s.Window, report.Forecaster{Name: name, Days: s.Past})}
}
