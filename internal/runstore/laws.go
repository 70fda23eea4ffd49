package runstore

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc64"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/sampler"
)

// laws.bin has one record a day, little-endian: the law's size in bytes as a uint16, a byte that is 1 for a rough
// law, the log density of the return as a float64, the law as [forecast.Law.MarshalBinary] gives it, and their [checksum].
const (
	lawsFile    = "laws.bin"
	lawHeadSize = 2 + 1 + 8
)

// A dayForecast is what is stored of the forecast that was made of a day.
type dayForecast struct {
	// law is empty if none is stored.
	law        []byte
	logDensity float64
	// isRough says that the law was found later, from the draws that are stored with the day before.
	isRough bool
	kept    *keptRisks
}

func (f dayForecast) isExact() bool { return len(f.law) > 0 && !f.isRough }

func dayForecastOf(f forecast.OneDay) dayForecast {
	law, _ := f.Law.MarshalBinary() // It never fails.
	return dayForecast{law: law, logDensity: f.LogDensity}
}

var checksumTable = crc64.MakeTable(crc64.ECMA)

// checksum covers a record and its day's summary in days.bin, so that it tells whether the two belong together.
func checksum(record []byte, day sampler.Day) uint64 {
	day.Draws = nil
	return crc64.Checksum(appendRecord(slices.Clone(record), day), checksumTable)
}

func (f dayForecast) appendTo(records []byte, day sampler.Day) []byte {
	start, rough := len(records), byte(0)
	if f.isRough {
		rough = 1
	}
	records = append(binary.LittleEndian.AppendUint16(records, uint16(len(f.law))), rough)
	records = append(binary.LittleEndian.AppendUint64(records, math.Float64bits(f.logDensity)), f.law...)
	return binary.LittleEndian.AppendUint64(records, checksum(records[start:], day))
}

// readForecasts sets a forecast for each of the run's days, and returns the file. One that was not stored is left zero.
func (r *Run) readForecasts() (records []byte, _ error) {
	records, err := os.ReadFile(filepath.Join(r.Dir, lawsFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, r.damaged(lawsFile, err)
	}
	r.forecasts = make([]dayForecast, len(r.Days))
	for t, rest := 0, records; t < len(r.Days) && len(rest) >= lawHeadSize; t++ {
		size := lawHeadSize + int(binary.LittleEndian.Uint16(rest))
		if len(rest) < size+crc64.Size {
			break
		}
		if binary.LittleEndian.Uint64(rest[size:]) == checksum(rest[:size], r.Days[t]) {
			r.forecasts[t] = dayForecast{law: rest[lawHeadSize:size], isRough: rest[2] == 1, logDensity: math.Float64frombits(binary.LittleEndian.Uint64(rest[3:]))}
		}
		rest = rest[size+crc64.Size:]
	}
	return records, r.readKeptRisks()
}

// alignForecasts reads the forecasts of the run's days, and makes the file hold a record for each and no more. It finds the
// rough laws of days that have none, so that no later command has to.
func (s *Store) alignForecasts(r *Run) error {
	stored, err := r.readForecasts()
	if err != nil {
		return err
	}
	records := make([]byte, 0, len(stored))
	for t, day := range r.Days {
		if r.forecasts[t], err = r.forecastOf(t); err != nil {
			return err
		}
		records = r.forecasts[t].appendTo(records, day)
	}
	if bytes.Equal(records, stored) {
		return nil
	}
	return s.write(lawsFile, ownfile.Bytes(records))
}
