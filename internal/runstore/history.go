package runstore

import (
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jumpvol/jumpvol/series"
)

// roundingFile has [History.Rounding] as little-endian float64s.
const roundingFile = "rounding.bin"

// A History is a series with what is known of the prices behind it.
type History struct {
	series.Series
	// Rounding is [series.Reading.Rounding]. A day that it lacks, or on which it is zero, has no known prices.
	Rounding []float64
	// Rebased says that some returns are those of an earlier file, whose prices were rounded otherwise.
	Rebased bool
}

func (h History) roundingOn(day int) float64 {
	if day < len(h.Rounding) {
		return h.Rounding[day]
	}
	return 0
}

// History reads the data of a learn run that may not have finished, and says how
// many of their days it may have learnt. The others can change freely.
func (r *Run) History() (h History, learnt int, err error) {
	hasCheckpoint := r.has(checkpointFile)
	if r.Outcome == nil && !hasCheckpoint && !r.has(returnsFile) {
		return h, 0, nil // It was killed at once.
	}
	files := &Run{Dir: r.Dir, Manifest: r.Manifest, Prior: r.Prior}
	if err := files.readData(); err != nil {
		return h, 0, err
	}
	h = History{Series: files.Series, Rebased: r.Data.Rebased}
	// A release that records no flags leaves the file behind when it replaces a run.
	if r.Data.Reading != nil && r.has(roundingFile) {
		if err := r.read(roundingFile, h.readRounding); err != nil {
			return h, 0, err
		}
	}
	if r.Outcome != nil {
		return h, len(h.Returns), nil
	}
	if info, err := os.Stat(filepath.Join(r.Dir, daysFile)); err == nil && hasCheckpoint {
		_, size := recordSizes(r.Prior.Dim())
		learnt = min(len(h.Returns), int(info.Size()/size))
	}
	return h, learnt, nil
}

func (r *Run) has(file string) bool {
	_, err := os.Stat(filepath.Join(r.Dir, file))
	return !errors.Is(err, fs.ErrNotExist)
}

// readData reads the returns and the columns. A run that was killed between
// writing the one and the other keeps the first days, on which both agree.
func (r *Run) readData() error {
	if r.Outcome != nil {
		return r.openData()
	}
	if err := r.read(returnsFile, r.readReturns); err != nil || len(r.Data.Columns) == 0 {
		return err
	}
	days := 0
	err := r.read(columnsFile, func(file io.Reader) error {
		rows, err := csv.NewReader(file).ReadAll()
		for days < min(len(r.Series.Returns), len(rows)-1) && rows[days+1][0] == r.Series.Label(days) {
			days++
		}
		return err
	})
	if err != nil {
		return err
	}
	r.Series = firstDays(r.Series, days)
	return r.read(columnsFile, r.readColumns)
}

func (h *History) readRounding(file io.Reader) error {
	bytes, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	h.Rounding = make([]float64, len(bytes)/8)
	if _, err := binary.Decode(bytes, binary.LittleEndian, h.Rounding); err != nil {
		return err
	}
	for day, rounding := range h.Rounding {
		if !(rounding >= 0 && rounding < 2) {
			return fmt.Errorf("it has %g for day %d", rounding, day+1)
		}
	}
	return nil
}

// SaveRounding stores [History.Rounding].
func (s *Store) SaveRounding(rounding []float64) error {
	if len(rounding) == 0 {
		return os.RemoveAll(filepath.Join(s.dir, roundingFile))
	}
	return s.write(roundingFile, func(w io.Writer) error { return binary.Write(w, binary.LittleEndian, rounding) })
}
