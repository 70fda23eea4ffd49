// Package runstore reads and writes the folder of a run. docs/runs.md describes
// the format.
package runstore

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/ownfile"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/series"
)

const (
	manifestFile   = "run.json"
	returnsFile    = "returns.csv"
	checkpointFile = "checkpoint.bin"
	chainPattern   = "chain-%d.csv"
	// ReportFile is made from the others, and is removed when they change.
	ReportFile = "report.html"
)

func chainFile(number int) string { return fmt.Sprintf(chainPattern, number) }

// A Store is a run's folder, open for writing.
type Store struct {
	dir      string
	manifest Manifest
	// These hold the records that are not yet in their files.
	pendingDays, pendingLaws []byte
}

// Create starts a run. With force it first takes away the run that is there.
func Create(p Plan, data series.Series, force bool) (*Store, error) {
	old, err := p.ownFiles()
	if err != nil {
		return nil, err
	}
	if len(old) > 0 && !force {
		return nil, fmt.Errorf("%s %w (it has %s)", p.Dir, ErrExists, old[len(old)-1])
	}
	if err := p.clear(old); err != nil {
		return nil, err
	}
	return Continue(p, data)
}

// Continue opens the folder of a plan that has passed [Plan.Check], and records the manifest and the data there.
// Any checkpoint stays.
func Continue(p Plan, data series.Series) (*Store, error) {
	dir, manifest := p.Dir, p.Manifest
	manifest.Format, manifest.Outcome = Format, nil
	s := &Store{dir: dir, manifest: manifest}
	if err := s.writeManifest(); err != nil {
		return nil, err
	}
	if err := p.retireReport(); err != nil {
		return nil, err
	}
	if len(data.Columns) > 0 {
		if err := s.write(columnsFile, func(w io.Writer) error { return writeColumns(w, data) }); err != nil {
			return nil, err
		}
	}
	return s, s.write(returnsFile, func(w io.Writer) error { return writeReturns(w, data) })
}

func (s *Store) write(name string, write func(io.Writer) error) error {
	return ownfile.Replace(filepath.Join(s.dir, name), write)
}

func (s *Store) writeManifest() error {
	return s.write(manifestFile, func(w io.Writer) error { return jsonfloat.Write(w, s.manifest) })
}

func writeReturns(w io.Writer, data series.Series) error {
	text := []byte("log_return\n")
	if data.Dates != nil {
		text = []byte("date,log_return\n")
	}
	for i, y := range data.Returns {
		if data.Dates != nil {
			text = append(data.Dates[i].AppendFormat(text, time.DateOnly), ',')
		}
		text = append(strconv.AppendFloat(text, y, 'g', -1, 64), '\n')
	}
	_, err := w.Write(text)
	return err
}

// SaveCheckpoint stores a sampler's state behind its SHA-256.
func (s *Store) SaveCheckpoint(state []byte) error {
	// The days come first, so that a checkpoint is never ahead of them.
	if err := s.flushDays(); err != nil {
		return err
	}
	sum := sha256.Sum256(state)
	return s.write(checkpointFile, ownfile.Bytes(sum[:], state))
}

// Checkpoint returns the state that a run saved last, or nil if it saved none.
func (r *Run) Checkpoint() ([]byte, error) {
	if r.Dir == "" {
		return nil, nil
	}
	text, err := os.ReadFile(filepath.Join(r.Dir, checkpointFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if len(text) < sha256.Size || sha256.Sum256(text[sha256.Size:]) != [sha256.Size]byte(text) {
		return nil, r.damaged(checkpointFile, errors.New("its checksum is wrong"))
	}
	return text[sha256.Size:], nil
}

// Finish writes the chains and then the outcome, which marks the run as complete.
func (s *Store) Finish(draws posterior.Draws, outcome Outcome) error {
	for i, chain := range draws.Chains {
		number := outcome.Chains[i]
		err := s.write(chainFile(number), func(w io.Writer) error { return s.writeChain(w, number, draws.Names, chain) })
		if err != nil {
			return err
		}
	}
	if s.manifest.Command == Sample {
		outcome.DrawsSHA256 = hashOfDraws(draws)
	}
	s.manifest.Outcome = &outcome
	return s.writeManifest()
}

func (s *Store) writeChain(w io.Writer, number int, names []string, chain posterior.Chain) error {
	m := s.manifest
	comments := []string{"model = " + m.Model, fmt.Sprint("id = ", number), fmt.Sprint("seed = ", m.Seed), "bayes_version = " + m.Versions.Bayes}
	if err := posterior.WriteChain(w, comments, names, chain); err != nil {
		return err
	}
	// cmdstanr sorts the columns by the algorithm above them, and reports the last one named.
	// If that is fixed_param too, as_cmdstan_fit stops for want of diagnostics.
	_, err := fmt.Fprintf(w, "# algorithm = %s\n", m.Settings.Method)
	return err
}
