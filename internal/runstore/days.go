package runstore

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// days.bin has one record a day, little-endian: the numbers of a row of
// track.csv as float64s, and then each draw's free parameters, level and
// intensity as float32s.
const daysFile = "days.bin"

func recordSizes(dim int) (summary, whole int64) {
	summary = 8 * int64(len(trackNames(make([]string, dim))))
	return summary, summary + 4*sampler.DrawsPerDay*int64(dim+2)
}

// AddDay appends a day, and the forecast that was made of it. They reach the disk with the next checkpoint.
func (s *Store) AddDay(day sampler.Day, f forecast.OneDay) {
	s.pendingDays = appendRecord(s.pendingDays, day)
	s.pendingLaws = dayForecastOf(f).appendTo(s.pendingLaws, day)
}

// AddDay appends a day that was learnt. A run that is not stored keeps its draws, as a store would.
func (r *Run) AddDay(day sampler.Day, f forecast.OneDay) {
	if r.Dir == "" {
		r.records = appendRecord(r.records, day)
	}
	day.Draws = nil
	r.Days = append(r.Days, day)
	r.forecasts = append(r.forecasts, dayForecastOf(f))
}

func appendRecord(records []byte, day sampler.Day) []byte {
	for _, cell := range trackCells(&day) {
		records = binary.LittleEndian.AppendUint64(records, math.Float64bits(*cell))
	}
	for _, draw := range day.Draws {
		for _, x := range append(draw.Free, draw.State.Level, draw.State.Intensity) {
			// Rounding towards zero keeps a value just under 1 inside its support.
			rounded := float32(x)
			if math.Abs(float64(rounded)) > math.Abs(x) {
				rounded = math.Nextafter32(rounded, 0)
			}
			records = binary.LittleEndian.AppendUint32(records, math.Float32bits(rounded))
		}
	}
	return records
}

func (s *Store) flushDays() error {
	if len(s.pendingDays) == 0 {
		return nil
	}
	err := cmp.Or(s.appendTo(daysFile, s.pendingDays), s.appendTo(lawsFile, s.pendingLaws))
	s.pendingDays, s.pendingLaws = s.pendingDays[:0], s.pendingLaws[:0]
	return err
}

func (s *Store) appendTo(name string, records []byte) error {
	path := filepath.Join(s.dir, name)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err == nil {
		_, err = file.Write(records)
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if err != nil {
		return ownfile.WriteError(path, err)
	}
	return nil
}

// Rewind reads the first days into the run, and drops any that were stored
// after the checkpoint.
func (s *Store) Rewind(r *Run, days int) error {
	path := filepath.Join(s.dir, daysFile)
	r.Dir = s.dir
	r.Days, r.forecasts = nil, nil
	if days == 0 {
		return errors.Join(os.RemoveAll(path), os.RemoveAll(filepath.Join(s.dir, lawsFile)))
	}
	if err := r.read(daysFile, func(file io.Reader) error { return r.readDays(file, days) }); err != nil {
		return err
	}
	_, size := recordSizes(r.Prior.Dim())
	return errors.Join(os.Truncate(path, int64(days)*size), s.alignForecasts(r))
}

func (r *Run) readDays(file io.Reader, count int) error {
	_, size := recordSizes(r.Prior.Dim())
	record, buffered := make([]byte, size), bufio.NewReaderSize(file, 1<<20)
	for len(r.Days) < count {
		if _, err := io.ReadFull(buffered, record); err != nil {
			return fmt.Errorf("it ends on day %d of %d: %w", len(r.Days)+1, count, err)
		}
		day := sampler.Day{Parameters: make([]posterior.Marginal, r.Prior.Dim())}
		for i, cell := range trackCells(&day) {
			*cell = math.Float64frombits(binary.LittleEndian.Uint64(record[8*i:]))
		}
		r.Days = append(r.Days, day)
	}
	return nil
}

func (r *Run) readAllDays(file io.Reader) error {
	hash := sha256.New()
	err := r.readDays(io.TeeReader(file, hash), len(r.Series.Returns))
	if err == nil && hex.EncodeToString(hash.Sum(nil)) != r.Outcome.DaysSHA256 {
		err = fmt.Errorf("its checksum is not the one in %s", manifestFile)
	}
	return err
}

// DrawsOn reads the draws of one day of a learn run, counted from 0.
func (r *Run) DrawsOn(day int) ([]sampler.Draw, error) {
	dim := r.Prior.Dim()
	summary, size := recordSizes(dim)
	record, err := r.record(day, size)
	if err != nil {
		return nil, r.damaged(daysFile, err)
	}
	known := r.Days[day]
	known.Draws = nil
	if !bytes.Equal(record[:summary], appendRecord(nil, known)) {
		return nil, fmt.Errorf("%s has been replaced since it was opened: open it again", r.Dir)
	}
	numbers := make([]float32, (size-summary)/4)
	if _, err := binary.Decode(record[summary:], binary.LittleEndian, numbers); err != nil {
		return nil, err
	}
	draws := make([]sampler.Draw, sampler.DrawsPerDay)
	for i := range draws {
		row := numbers[i*(dim+2):]
		for _, x := range row[:dim] {
			draws[i].Free = append(draws[i].Free, float64(x))
		}
		draws[i].State.Level, draws[i].State.Intensity = float64(row[dim]), float64(row[dim+1])
	}
	return draws, nil
}

func (r *Run) record(day int, size int64) ([]byte, error) {
	record := make([]byte, size)
	if r.Dir == "" {
		_, err := bytes.NewReader(r.records).ReadAt(record, int64(day)*size)
		return record, err
	}
	file, err := os.Open(filepath.Join(r.Dir, daysFile))
	if err != nil {
		return nil, err
	}
	_, err = file.ReadAt(record, int64(day)*size)
	return record, errors.Join(err, file.Close())
}
