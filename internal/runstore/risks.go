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

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// risks.bin has one record a day, little-endian: the forecast of that day as float64s, and then
// a checksum of those and of the day's summary in days.bin. A release that does not know the
// file may add or replace days, and the checksum tells which records still belong to theirs.
// A rough forecast, which was found later from the stored draws, has every bit of its checksum inverted.
const risksFile = "risks.bin"

var (
	risksRecordSize = len(appendForecast(nil, sampler.Day{}, forecast.OneDay{}))
	checksumTable   = crc64.MakeTable(crc64.ECMA)
)

func appendForecast(records []byte, day sampler.Day, f forecast.OneDay) []byte {
	start := len(records)
	for _, x := range append([]float64{f.LogDensity, f.Transform}, riskCells(f)...) {
		records = binary.LittleEndian.AppendUint64(records, math.Float64bits(x))
	}
	day.Draws = nil
	covered := appendRecord(slices.Clone(records[start:]), day)
	return binary.LittleEndian.AppendUint64(records, crc64.Checksum(covered, checksumTable))
}

func appendRoughForecast(records []byte, day sampler.Day, f forecast.OneDay) []byte {
	records = appendForecast(records, day, f)
	checksum := records[len(records)-crc64.Size:]
	binary.LittleEndian.PutUint64(checksum, ^binary.LittleEndian.Uint64(checksum))
	return records
}

// readForecasts sets a forecast for each of the run's days. One that was not stored is left zero.
func (r *Run) readForecasts() error {
	records, err := os.ReadFile(filepath.Join(r.Dir, risksFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return r.damaged(risksFile, err)
	}
	r.Forecasts = make([]forecast.OneDay, len(r.Days))
	r.roughForecasts = map[int]forecast.OneDay{}
	for t := range min(len(r.Days), len(records)/risksRecordSize) {
		record := records[t*risksRecordSize:][:risksRecordSize]
		number := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(record[8*i:])) }
		f := forecast.OneDay{LogDensity: number(0), Transform: number(1)}
		for k, level := range limits.DailyRiskLevels() {
			f.Risks = append(f.Risks, forecast.Risk{Level: level, ValueAtRisk: number(2 + 2*k), Shortfall: number(3 + 2*k)})
		}
		switch {
		case math.IsNaN(f.Risks[0].ValueAtRisk): // The day has no forecast.
		case slices.Equal(record, appendForecast(nil, r.Days[t], f)):
			r.Forecasts[t] = f
		case slices.Equal(record, appendRoughForecast(nil, r.Days[t], f)):
			r.roughForecasts[t] = f
		}
	}
	return nil
}

// resizeForecasts makes the file hold a record for each of so many days, so that the next is appended in its place.
func (s *Store) resizeForecasts(days int) error {
	path := filepath.Join(s.dir, risksFile)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err == nil {
		err = errors.Join(file.Truncate(int64(days*risksRecordSize)), file.Close())
	}
	if err != nil {
		return ownfile.WriteError(path, err)
	}
	return nil
}

// completeForecasts gives the forecast of every day. It stores the rough ones that
// it had to find, so that the next resumption need not find them again.
func (s *Store) completeForecasts(r *Run) ([]forecast.OneDay, error) {
	forecasts, rough, err := r.ForecastsOf(0, len(r.Days))
	if err != nil || rough == len(r.roughForecasts) {
		return forecasts, err
	}
	var records []byte
	for t, f := range forecasts {
		if r.Forecasts[t].Risks != nil {
			records = appendForecast(records, r.Days[t], f)
		} else {
			records = appendRoughForecast(records, r.Days[t], f)
		}
	}
	return forecasts, s.write(risksFile, ownfile.Bytes(records))
}

// ForecastsOf gives the forecast of each day from first up to end. Those that the learner did not store
// come from the draws of the day before, which is rougher; it counts them. A day
// that cannot be forecast at all, as the very first then cannot, has no risks and NaN for the rest.
func (r *Run) ForecastsOf(first, end int) (forecasts []forecast.OneDay, rough int, err error) {
	for t := first; t < end; t++ {
		f := r.Forecasts[t]
		if f.Risks == nil {
			if f, err = r.roughForecast(t); err != nil {
				return nil, 0, err
			}
			if f.Risks != nil {
				rough++
			}
		}
		forecasts = append(forecasts, f)
	}
	return forecasts, rough, nil
}

func (r *Run) roughForecast(day int) (forecast.OneDay, error) {
	if f, isStored := r.roughForecasts[day]; isStored {
		return f, nil
	}
	none := forecast.OneDay{LogDensity: math.NaN(), Transform: math.NaN()}
	if day == 0 {
		return none, nil
	}
	cases, err := r.casesOn(day - 1)
	if err != nil {
		return none, err
	}
	next, err := forecast.NextDayOf(r.Prior.Model(), cases, r.Series.Returns[:day])
	if errors.Is(err, forecast.ErrNoQuantile) {
		return none, nil
	}
	if err != nil {
		return none, fmt.Errorf("forecasting %s: %w", r.Series.Label(day), err)
	}
	return next.Score(r.Series.Returns[day], r.Days[day]), nil
}

func (r *Run) casesOn(day int) (cases []sampler.Case, err error) {
	draws, err := r.DrawsOn(day)
	for _, draw := range draws {
		probability := 1 / float64(len(draws))
		cases = append(cases, sampler.Case{Values: r.Prior.Set(draw.Free), States: []model.State{draw.State}, Probabilities: []float64{probability}})
	}
	return cases, err
}
