package page

import (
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
		section{title: s.Forecast.Title(), table: columnsOf(whole, firstRisk, len(whole.Header))},
		section{"Volatility and return, in percent", columnsOf(whole, 1, firstRisk), s.Forecast.Notes()},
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
