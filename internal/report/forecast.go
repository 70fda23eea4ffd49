package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// A Forecast is what a run predicts. Its JSON is what bayes prints.
type Forecast struct {
	Model string          `json:"model"`
	Terms *runstore.Terms `json:"terms,omitempty"`
	// After is the last day of data.
	After string `json:"after"`
	// Period is what the horizons count.
	Period         Period        `json:"period"`
	PeriodsPerYear float64       `json:"periods_per_year"`
	Side           forecast.Side `json:"side"`
	Paths          int           `json:"paths"`
	// Draws counts the parameter sets that were used, and LeftOut those that the filter could not resolve.
	Draws   int `json:"draws"`
	LeftOut int `json:"draws_left_out"`
	// DrawErrors is empty if every parameter is fixed.
	DrawErrors []DrawError `json:"draw_errors"`
	Horizons   []Horizon   `json:"horizons"`
	// Record, and so Passes, is nil but for a learn run that has one. Backtests has its tests at the forecast's levels.
	Record    *Record    `json:"-"`
	Passes    *bool      `json:"passes"`
	Backtests []Backtest `json:"backtests"`
	Warnings  []string   `json:"warnings"`
}

// A Horizon is a [forecast.Horizon] in JSON.
type Horizon struct {
	// Days counts periods of the data.
	Days            int            `json:"days"`
	Volatility      Marginal       `json:"volatility"`
	VolatilityError QuantileErrors `json:"volatility_error"`
	Return          Marginal       `json:"log_return"`
	ReturnError     QuantileErrors `json:"log_return_error"`
	Risks           []Risk         `json:"risks"`
}

// QuantileErrors are [forecast.QuantileErrors] in JSON.
type QuantileErrors struct {
	Q025   jsonfloat.Value `json:"q025"`
	Median jsonfloat.Value `json:"median"`
	Q975   jsonfloat.Value `json:"q975"`
}

func quantileErrorsOf(e forecast.QuantileErrors) QuantileErrors {
	return QuantileErrors{jsonfloat.Value(e.Q025), jsonfloat.Value(e.Median), jsonfloat.Value(e.Q975)}
}

// A DrawError is a [forecast.DrawError] in JSON.
type DrawError struct {
	Level       float64         `json:"level"`
	ValueAtRisk jsonfloat.Value `json:"var"`
	Shortfall   jsonfloat.Value `json:"es"`
}

// A Risk is a [forecast.Risk] in JSON.
type Risk struct {
	Level            float64         `json:"level"`
	ValueAtRisk      jsonfloat.Value `json:"var"`
	Shortfall        jsonfloat.Value `json:"es"`
	Error            jsonfloat.Value `json:"var_error"`
	ShortfallError   jsonfloat.Value `json:"es_error"`
	ModelValueAtRisk jsonfloat.Value `json:"model_var"`
	ModelShortfall   jsonfloat.Value `json:"model_es"`
}

// OfModel has the model's own figures in place of the reported ones.
func (r Risk) OfModel() Risk {
	r.ValueAtRisk, r.Shortfall = r.ModelValueAtRisk, r.ModelShortfall
	return r
}

// A Backtest is a [forecast.Backtest] in JSON.
type Backtest struct {
	Level       float64 `json:"level"`
	From        string  `json:"from"`
	Days        int     `json:"days"`
	Exceedances int     `json:"exceedances"`
	Tests       []Test  `json:"tests"`
}

func backtestOf(b forecast.Backtest, from string) Backtest {
	return Backtest{b.Level, from, b.Days, b.Exceedances, TestsOf(b.Tests)}
}

// NewForecast describes horizons from 1 period on, and backtests a learn run at their levels.
func NewForecast(run *runstore.Run, result forecast.Forecast, side forecast.Side) Forecast {
	type v = jsonfloat.Value
	horizons, period := result.Horizons, periodOfRun(run)
	f := Forecast{
		Model: run.Model, Terms: run.Terms, After: run.Series.Label(len(run.Series.Returns) - 1), Period: period,
		PeriodsPerYear: run.PeriodsPerYear, Side: cmp.Or(side, forecast.Long), Paths: result.Paths, Draws: result.Used, LeftOut: result.LeftOut,
		DrawErrors: []DrawError{}, Backtests: []Backtest{}, Warnings: explosion(horizons, run),
	}
	if run.Prior.Dim() > 0 {
		for i, e := range result.DrawErrors {
			f.DrawErrors = append(f.DrawErrors, DrawError{horizons[0].Risks[i].Level, v(e.ValueAtRisk), v(e.Shortfall)})
		}
	}
	for t, h := range horizons {
		horizon := Horizon{
			Days: t + 1, Volatility: marginalOf(h.Volatility), VolatilityError: quantileErrorsOf(h.VolatilityError),
			Return: marginalOf(h.Return), ReturnError: quantileErrorsOf(h.ReturnError),
		}
		for _, r := range h.Risks {
			horizon.Risks = append(horizon.Risks, Risk{r.Level, v(r.ValueAtRisk), v(r.Shortfall), v(r.Error), v(r.ShortfallError), v(r.ModelValueAtRisk), v(r.ModelShortfall)})
		}
		f.Horizons = append(f.Horizons, horizon)
	}
	if run.Command == runstore.Learn {
		f.Record = RecordOf(run, side)
	}
	if f.Record != nil {
		f.Passes = new(f.Record.Passes())
		for _, r := range horizons[0].Risks {
			f.Backtests = append(f.Backtests, backtestOf(forecast.BacktestOf(f.Record.Tails, r.Level), f.Record.From))
		}
	}
	return f
}

// explosion warns of the first period in which a few paths outweigh the others, or many have left all reason.
func explosion(horizons []forecast.Horizon, run *runstore.Run) []string {
	t := slices.IndexFunc(horizons, func(h forecast.Horizon) bool {
		const absurdReturn = 20
		// A model whose volatility is constant has neither range nor spread, but for rounding.
		return !(h.Volatility.SD <= max(h.Volatility.Q975-h.Volatility.Q025, 0.01*h.Volatility.Median)) || h.Return.Q975-h.Return.Q025 > absurdReturn
	})
	if t < 0 {
		return []string{}
	}
	return []string{fmt.Sprintf("from %s %d on, the volatility explodes on a few paths, which distort the means, the sds and the far tail. "+
		"Some draws let the variance revert barely or not at all: look less far ahead with --days, or bound the persistence, "+
		"in logsvj by --prior 'beta_v=uniform(0,0.998)'%s", periodOfRun(run), t+1, withAnyModel(run))}
}

// Title says what is forecast.
func (f Forecast) Title() string {
	return fmt.Sprintf("Forecast of %s after %s, in percent", f.Model+f.Terms.String(), f.After)
}

// RiskHeadings name the columns of the value at risk and the expected shortfall at a level.
func RiskHeadings(level float64) []string {
	return []string{"VaR " + LevelName(level), "ES " + LevelName(level)}
}

// Percents are the value at risk and the expected shortfall as every table writes them.
func (r Risk) Percents() (valueAtRisk, shortfall string) {
	return supported(r.ValueAtRisk, r.Error, 2), supported(r.Shortfall, r.ShortfallError, 2)
}

// VolatilityPercent is the median volatility as every table writes it.
func (h Horizon) VolatilityPercent() string {
	return supported(h.Volatility.Median, h.VolatilityError.Median, 1)
}

// Table has a row for the usual horizons and the last.
func (f Forecast) Table() Table {
	t := Table{Header: []string{f.Period.Plural(), "volatility", "vol low", "vol high", "return low", "return high"}}
	for _, r := range f.Horizons[0].Risks {
		t.Header = append(t.Header, RiskHeadings(r.Level)...)
	}
	for _, h := range f.Horizons {
		if !f.Period.isUsualHorizon(h.Days) && h.Days != len(f.Horizons) {
			continue
		}
		row := []string{
			fmt.Sprint(h.Days), h.VolatilityPercent(),
			supported(h.Volatility.Q025, h.VolatilityError.Q025, 1), supported(h.Volatility.Q975, h.VolatilityError.Q975, 1),
			supported(h.Return.Q025, h.ReturnError.Q025, 1), supported(h.Return.Q975, h.ReturnError.Q975, 1),
		}
		for _, r := range h.Risks {
			valueAtRisk, shortfall := r.Percents()
			row = append(row, valueAtRisk, shortfall)
		}
		t.Add(row...)
	}
	return t
}

// LossesNote says what the risks are of.
func LossesNote(side forecast.Side) string {
	if side == forecast.Short {
		return "VaR and ES (expected shortfall) are losses of a short position. In the ES a rise counts up to a doubling, or to ten times the VaR if that is more."
	}
	return "VaR and ES (expected shortfall) are losses of a long position."
}

// Notes are the lines under the table.
func (f Forecast) Notes() []string {
	notes := []string{
		fmt.Sprintf("Volatility is the median, a year, without jumps. Returns are log returns over all the %s. Low and high bound the model's 95%% range. %s",
			f.Period.Plural(), LossesNote(f.Side)),
		f.FeedbackNote(),
	}
	if f.Paths > 0 {
		notes = append(notes, fmt.Sprintf("The first %s is not simulated. The rest is from up to %d paths, and shows only the digits that they support.", f.Period, f.Paths))
	}
	if slices.ContainsFunc(slices.Concat(f.Table().Rows...), func(cell string) bool { return strings.Contains(cell, "±") }) {
		notes = append(notes, "A figure with ± is unsure even in its last whole digit, and stands with two standard errors: use more --simulations.")
	}
	if len(f.DrawErrors) > 0 {
		notes = append(notes, f.drawsNote())
	}
	if f.Record != nil {
		notes = append(notes, f.Record.Verdict())
	}
	return notes
}

// FeedbackNote says how far the reported figures are from the model's own.
func (f Forecast) FeedbackNote() string {
	var own []string
	isMoved := false
	for _, r := range distinctRisks(f.Horizons[0].Risks) {
		valueAtRisk, shortfall := r.OfModel().Percents()
		own = append(own, fmt.Sprintf("%s and %s at %s", valueAtRisk, shortfall, LevelName(r.Level)))
		isMoved = isMoved || r != r.OfModel()
	}
	if !isMoved {
		return fmt.Sprintf("VaR and ES are the model's own. Feedback from past exceedances adjusts them once there are over %d returns.", forecast.FeedbackStart)
	}
	return fmt.Sprintf("Feedback from past exceedances keeps the VaR at its rate. Without it, the model's own one-%s VaR and ES are %s.", f.Period, strings.Join(own, ", and "))
}

// drawsNote says how far another sample from the posterior would move the first risks.
func (f Forecast) drawsNote() string {
	var errs []string
	for _, e := range f.DrawErrors {
		if !e.ValueAtRisk.Exists() || !e.Shortfall.Exists() {
			return fmt.Sprintf("Too few posterior draws (%d) were used to estimate the error that they leave: use more draws or particles.", f.Draws)
		}
		errs = append(errs, fmt.Sprintf("%.2g and %.2g at %.6g%%", 100*e.ValueAtRisk, 100*e.Shortfall, 100*e.Level))
	}
	return fmt.Sprintf("The posterior is a finite sample, which leaves standard errors in the one-%s VaR and ES of %s. "+
		"More draws or particles make them smaller.", f.Period, strings.Join(errs, ", and of "))
}
