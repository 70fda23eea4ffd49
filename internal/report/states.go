package report

import (
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/series"
)

// States are the daily states in JSON, with the tests of their transforms.
type States struct {
	daily.Columns
	PeriodsPerYear float64 `json:"periods_per_year"`
	Tests          []Test  `json:"tests"`
}

// StatesTable has a row for each day.
func StatesTable(s series.Series, days []forecast.Day) daily.Table {
	table := daily.Table{Dates: s.Dates, Names: []string{
		"log_return", "volatility_mean", "volatility_sd", "volatility_q025", "volatility_q50", "volatility_q975",
		"intensity", "jump_probability", "jumps", "return_jump", "variance_jump", "pit", "normal_score",
	}}
	for t, d := range days {
		v := d.Volatility
		table.Rows = append(table.Rows, []float64{
			s.Returns[t], v.Mean, v.SD, v.Q025, v.Median, v.Q975,
			d.Intensity, d.JumpProbability, d.Jumps, d.ReturnJump, d.VarianceJump, d.Transform, forecast.Score(d.Transform),
		})
	}
	return table
}
