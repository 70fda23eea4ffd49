package runstore

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc64"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// risks.bin has one record a day, little-endian: the forecast of that day as float64s, and then
// a checksum of those and of the day's summary in days.bin. A release that does not know the
// file may add or replace days, and the checksum tells which records still belong to theirs.
const risksFile = "risks.bin"

var (
	risksRecordSize = int64(len(appendForecast(nil, sampler.Day{}, forecast.OneDay{})))
	checksumTable   = crc64.MakeTable(crc64.ECMA)
)

// riskNames heads the last columns of track.csv, in the order of riskCells.
func riskNames() (names []string) {
	for _, level := range limits.DailyRiskLevels() {
		percent := strings.ReplaceAll(fmt.Sprintf("%.3g", 100*level), ".", "_")
		names = append(names, "var_"+percent, "es_"+percent)
	}
	return names
}

// riskCells are NaN for a day that has no forecast.
func riskCells(f forecast.OneDay) (cells []float64) {
	if f.Risks == nil {
		return slices.Repeat([]float64{math.NaN()}, len(riskNames()))
	}
	for _, risk := range f.Risks {
		cells = append(cells, risk.ValueAtRisk, risk.Shortfall)
	}
	return cells
}

func appendForecast(records []byte, day sampler.Day, f forecast.OneDay) []byte {
	start := len(records)
	for _, x := range append([]float64{f.LogDensity, f.Transform}, riskCells(f)...) {
		records = binary.LittleEndian.AppendUint64(records, math.Float64bits(x))
	}
	day.Draws = nil
	return binary.LittleEndian.AppendUint64(records, crc64.Checksum(appendRecord(slices.Clone(records[start:]), day), checksumTable))
}

// readForecasts sets a forecast for each of the run's days. One that was not stored is left zero.
func (r *Run) readForecasts() error {
	records, err := os.ReadFile(filepath.Join(r.Dir, risksFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return r.damaged(risksFile, err)
	}
	r.Forecasts = make([]forecast.OneDay, len(r.Days))
	for t := range min(int64(len(r.Days)), int64(len(records))/risksRecordSize) {
		record := records[t*risksRecordSize:][:risksRecordSize]
		number := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(record[8*i:])) }
		f := forecast.OneDay{LogDensity: number(0), Transform: number(1)}
		for k, level := range limits.DailyRiskLevels() {
			f.Risks = append(f.Risks, forecast.Risk{Level: level, ValueAtRisk: number(2 + 2*k), Shortfall: number(3 + 2*k)})
		}
		if slices.Equal(record, appendForecast(nil, r.Days[t], f)) && !math.IsNaN(f.Risks[0].ValueAtRisk) {
			r.Forecasts[t] = f
		}
	}
	return nil
}

// resizeForecasts makes the file hold a record for each of so many days, so that the next is appended in its place.
func (s *Store) resizeForecasts(days int) error {
	path := filepath.Join(s.dir, risksFile)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err == nil {
		err = errors.Join(file.Truncate(int64(days)*risksRecordSize), file.Close())
	}
	if err != nil {
		return writeError(path, err)
	}
	return nil
}

// ForecastsOf gives the forecast of each day from first up to end. Those that the run did not store are
// found from the draws of the day before, which is rougher; it counts them. A day
// that cannot be forecast at all, as the very first then cannot, has no risks and NaN for the rest.
func (r *Run) ForecastsOf(first, end int) (forecasts []forecast.OneDay, rough int, err error) {
	forecasts = slices.Clone(r.Forecasts[first:end])
	for t := first; t < end; t++ {
		f := &forecasts[t-first]
		if f.Risks != nil {
			continue
		}
		*f = forecast.OneDay{LogDensity: math.NaN(), Transform: math.NaN()}
		if t == 0 {
			continue
		}
		cases, err := r.casesOn(t - 1)
		if err != nil {
			return nil, 0, err
		}
		next, err := forecast.NextDayOf(r.Prior.Model(), cases, r.Series.Returns[:t])
		if errors.Is(err, forecast.ErrNoQuantile) {
			continue
		}
		if err != nil {
			return nil, 0, fmt.Errorf("forecasting %s: %w", r.Series.Label(t), err)
		}
		*f = next.Score(r.Series.Returns[t], r.Days[t])
		rough++
	}
	return forecasts, rough, nil
}

func (r *Run) casesOn(day int) (cases []sampler.Case, err error) {
	draws, err := r.DrawsOn(day)
	for _, draw := range draws {
		probability := 1 / float64(len(draws))
		cases = append(cases, sampler.Case{Values: r.Prior.Set(draw.Free), States: []model.State{draw.State}, Probabilities: []float64{probability}})
	}
	return cases, err
}

// Through returns a learn run as it was on one of its days, with no value that became known later.
func (r *Run) Through(day int) (*Run, error) {
	count, earlier := day+1, *r
	if count == len(r.Series.Returns) {
		return r, nil
	}
	earlier.Days, earlier.Forecasts = r.Days[:count], r.Forecasts[:count]
	earlier.LastDay, earlier.NextCases, earlier.NoLastDay = nil, nil, nil
	s := r.Series
	s.Returns, s.Columns = s.Returns[:count], slices.Clone(s.Columns)
	if s.Dates != nil {
		s.Dates = s.Dates[:count]
	}
	earlier.Data.Ahead = slices.Clone(r.Data.Ahead)
	for k := range s.Columns {
		values := s.Columns[k].Values
		s.Columns[k].Values = values[:count]
		// A lagged column was known as far ahead then as it is now.
		if k < len(r.Data.Ahead) {
			earlier.Data.Ahead[k] = slices.Concat(values[count:], r.Data.Ahead[k])[:len(r.Data.Ahead[k])]
		}
	}
	return &earlier, earlier.SetSeries(s)
}
