package report

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// A Forecast is what a run predicts. Its JSON is what bayes prints.
type Forecast struct {
	Model string `json:"model"`
	// After is the last day of data.
	After    string    `json:"after"`
	Paths    int       `json:"paths"`
	Horizons []Horizon `json:"horizons"`
	// Backtests is empty but for a learn run.
	Backtests []Backtest `json:"backtests"`
	Warnings  []string   `json:"warnings"`
}

// A Horizon is a [forecast.Horizon] in JSON.
type Horizon struct {
	Days       int      `json:"days"`
	Volatility Marginal `json:"volatility"`
	Return     Marginal `json:"log_return"`
	Risks      []Risk   `json:"risks"`
}

// A Risk is a [forecast.Risk] in JSON.
type Risk struct {
	Level          float64         `json:"level"`
	ValueAtRisk    jsonfloat.Value `json:"var"`
	Shortfall      jsonfloat.Value `json:"es"`
	Error          jsonfloat.Value `json:"var_error"`
	ShortfallError jsonfloat.Value `json:"es_error"`
}

// A Backtest is a [forecast.Backtest] in JSON.
type Backtest struct {
	Level       float64 `json:"level"`
	From        string  `json:"from"`
	Days        int     `json:"days"`
	Exceedances int     `json:"exceedances"`
	Tests       []Test  `json:"tests"`
}

// NewForecast describes horizons from 1 period on, and backtests a learn run at their levels.
func NewForecast(run *runstore.Run, horizons []forecast.Horizon, paths int) Forecast {
	type v = jsonfloat.Value
	f := Forecast{Model: run.Model, After: run.Series.Label(len(run.Series.Returns) - 1), Paths: paths, Backtests: []Backtest{}, Warnings: explosion(horizons)}
	for t, h := range horizons {
		horizon := Horizon{t + 1, marginalOf(h.Volatility), marginalOf(h.Return), nil}
		for _, r := range h.Risks {
			horizon.Risks = append(horizon.Risks, Risk{r.Level, v(r.ValueAtRisk), v(r.Shortfall), v(r.Error), v(r.ShortfallError)})
		}
		f.Horizons = append(f.Horizons, horizon)
	}
	if len(run.Days) == 0 {
		return f
	}
	// The first days' forecasts are the prior's.
	first := min(250, len(run.Days)/4)
	var transforms []float64
	for _, day := range run.Days[first:] {
		transforms = append(transforms, day.Transform)
	}
	for _, r := range horizons[0].Risks {
		b := forecast.BacktestOf(transforms, r.Level)
		f.Backtests = append(f.Backtests, Backtest{b.Level, run.Series.Label(first), b.Days, b.Exceedances, TestsOf(b.Tests)})
	}
	return f
}

// explosion warns of the first day on which a few paths outweigh the others.
func explosion(horizons []forecast.Horizon) []string {
	t := slices.IndexFunc(horizons, func(h forecast.Horizon) bool {
		// A model whose volatility is constant has neither range nor spread, but for rounding.
		return h.Volatility.SD > max(h.Volatility.Q975-h.Volatility.Q025, 0.01*h.Volatility.Median)
	})
	if t < 0 {
		return []string{}
	}
	return []string{fmt.Sprintf("from day %d on, the volatility explodes on a few paths, which distort the means, the sds and the far tail. "+
		"Some draws let the variance revert barely or not at all: forecast fewer --days, or bound the persistence, "+
		"in logsvj by --prior 'beta_v=uniform(0,0.998)'", t+1)}
}

// Title says what is forecast.
func (f Forecast) Title() string {
	return fmt.Sprintf("Forecast of %s after %s, in percent", f.Model, f.After)
}

// Table has a row for the usual horizons and the last.
func (f Forecast) Table() Table {
	t := Table{Header: []string{"days", "volatility", "q025", "q975", "return q025", "q975"}}
	for _, r := range f.Horizons[0].Risks {
		t.Header = append(t.Header, fmt.Sprintf("VaR %.6g%%", 100*r.Level), "ES")
	}
	for _, h := range f.Horizons {
		if d := h.Days; d > 5 && d != 10 && d != 21 && d%63 != 0 && d != len(f.Horizons) {
			continue
		}
		row := []string{
			fmt.Sprint(h.Days), percent(h.Volatility.Median, 1), percent(h.Volatility.Q025, 1), percent(h.Volatility.Q975, 1),
			percent(h.Return.Q025, 1), percent(h.Return.Q975, 1),
		}
		for _, r := range h.Risks {
			row = append(row, percent(r.ValueAtRisk, 2), percent(r.Shortfall, 2))
		}
		t.Add(row...)
	}
	return t
}

func percent(x jsonfloat.Value, decimals int) string { return Fixed(100*float64(x), decimals) }

// Notes are the lines under the table.
func (f Forecast) Notes() []string {
	notes := []string{
		"Volatility is the median, a year, without jumps. Returns are log returns over all the days. VaR and ES (expected shortfall) are losses of a long position.",
		fmt.Sprintf("From %d simulated paths, each with parameters and a state from the posterior.", f.Paths),
	}
	for _, b := range f.Backtests {
		line := fmt.Sprintf("Backtest from %s: the one-day %.6g%% VaR was exceeded on %d of %d days, where %.1f are expected",
			b.From, 100*b.Level, b.Exceedances, b.Days, (1-b.Level)*float64(b.Days))
		for _, test := range b.Tests {
			line += fmt.Sprintf("; %s p = %.2g", test.Name, test.PValue)
		}
		notes = append(notes, line+".")
	}
	return notes
}
