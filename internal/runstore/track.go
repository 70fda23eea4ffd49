package runstore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/encoding/daily"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

const trackFile = "track.csv"

// trackNames heads the columns of track.csv, in the order of trackCells.
func trackNames(parameters []string) (names []string) {
	for _, name := range append(parameters, "volatility") {
		names = append(names, name+"_mean", name+"_sd", name+"_q025", name+"_q50", name+"_q975")
	}
	return append(names, "jump_probability", "jump_size", "log_predictive", "pit", "evidence_variance", "ess", "diversity")
}

func trackCells(day *sampler.Day) (cells []*float64) {
	add := func(m *posterior.Marginal) { cells = append(cells, &m.Mean, &m.SD, &m.Q025, &m.Median, &m.Q975) }
	for i := range day.Parameters {
		add(&day.Parameters[i])
	}
	add(&day.Volatility)
	return append(cells, &day.JumpProbability, &day.JumpSize, &day.LogPredictive, &day.Transform, &day.EvidenceVariance, &day.ESS, &day.Diversity)
}

// riskNames heads the last columns of track.csv, in the order of riskCells.
func riskNames() (names []string) {
	for _, prefix := range []string{"", "short_", "model_", "model_short_"} {
		for _, level := range limits.DailyRiskLevels() {
			percent := strings.ReplaceAll(fmt.Sprintf("%.3g", 100*level), ".", "_")
			names = append(names, prefix+"var_"+percent, prefix+"es_"+percent)
		}
	}
	return names
}

// riskCells are NaN for a side that has no forecast.
func riskCells(f forecast.OneDay) []float64 {
	var reported, own []float64
	for _, risks := range [][]forecast.Risk{f.Risks, f.ShortRisks} {
		for _, risk := range risks {
			reported, own = append(reported, risk.ValueAtRisk, risk.Shortfall), append(own, risk.ModelValueAtRisk, risk.ModelShortfall)
		}
		if risks == nil {
			missing := slices.Repeat([]float64{math.NaN()}, 2*len(limits.DailyRiskLevels()))
			reported, own = append(reported, missing...), append(own, missing...)
		}
	}
	return append(reported, own...)
}

func (r *Run) trackTable(forecasts []forecast.OneDay) daily.Table {
	table := daily.Table{Dates: r.Series.Dates, Names: append(trackNames(r.Prior.Names()), riskNames()...)}
	if len(r.SameDay()) > 0 {
		forecasts = make([]forecast.OneDay, len(r.Days))
	}
	for t := range r.Days {
		var row []float64
		for _, cell := range trackCells(&r.Days[t]) {
			row = append(row, *cell)
		}
		table.Rows = append(table.Rows, append(row, riskCells(forecasts[t])...))
	}
	return table
}

// FinishLearning writes track.csv and then the outcome, which marks the run as
// complete. The last checkpoint must have been saved.
func (s *Store) FinishLearning(ctx context.Context, r *Run, threads int) error {
	forecasts, err := r.ForecastsOf(ctx, 0, len(r.Days), threads)
	if err != nil {
		return err
	}
	hash := sha256.New()
	err = r.read(daysFile, func(file io.Reader) error {
		_, err := io.Copy(hash, file)
		return err
	})
	if err != nil {
		return err
	}
	if err := ownfile.Update(filepath.Join(s.dir, trackFile), r.trackTable(forecasts).WriteCSV); err != nil {
		return err
	}
	r.Outcome.DaysSHA256 = hex.EncodeToString(hash.Sum(nil))
	return s.Finish(posterior.Draws{}, *r.Outcome)
}
