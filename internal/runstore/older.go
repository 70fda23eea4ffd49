package runstore

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/jumpvol/jumpvol/internal/ownfile"
)

// An older checkpoint is a learner's state after some days, kept so that a correction need not go back to the start.
const olderPattern = "checkpoint-%d.bin"

func olderPath(dir string, days int) string {
	return filepath.Join(dir, fmt.Sprintf(olderPattern, days))
}

// KeepsOlder reports whether a run of so many days keeps the state after the first of them. It keeps
// five at most, which reach back 64 days in short steps and 256 in long ones. A state that one run drops is
// dropped by every longer run too, so daily updates leave the same states as a whole run.
func KeepsOlder(first, days int) bool {
	const shortStep, longStep = 32, 256
	age := days - first
	return first%shortStep == 0 && age < 3*shortStep || first%longStep == 0 && age < 2*longStep
}

// olderSum is the checksum of a state, and of all that led to it. A state that
// other data or another model left in the folder therefore fails it.
func (r *Run) olderSum(days int, state []byte) ([]byte, error) {
	hash := sha256.New()
	first := firstDays(r.Series, days)
	encoder := json.NewEncoder(hash)
	err := errors.Join(
		encoder.Encode(r.Problem), encoder.Encode(r.Seed), encoder.Encode(r.Settings),
		encoder.Encode(hashOf(first.Returns)), encoder.Encode(ColumnsOf(r.Prior.Model(), first)),
	)
	hash.Write(state)
	return hash.Sum(nil), err
}

// SaveOlder stores the learner's state after the run's first days.
func (s *Store) SaveOlder(r *Run, days int, state []byte) error {
	sum, err := r.olderSum(days, state)
	if err != nil {
		return err
	}
	if err := s.flushDays(); err != nil {
		return err
	}
	return ownfile.Replace(olderPath(s.dir, days), ownfile.Bytes(sum, state))
}

// olderDays lists the days of a folder's older checkpoints, latest first.
func olderDays(dir string) (all []int) {
	entries, _ := os.ReadDir(dir) // A folder that cannot be listed offers none.
	owner := ownerOf(dir)
	for _, entry := range entries {
		if days := olderNumber(entry.Name()); days > 0 && owner.owns(entry.Name()) {
			all = append(all, days)
		}
	}
	slices.Sort(all)
	slices.Reverse(all)
	return all
}

// Older finds in a folder the latest sound state of this run that has seen no more than so many days. It returns nil for none.
func (r *Run) Older(dir string, most int) []byte {
	for _, days := range olderDays(dir) {
		if days > most {
			continue
		}
		text, err := os.ReadFile(olderPath(dir, days))
		if err != nil || len(text) < sha256.Size {
			continue
		}
		state := text[sha256.Size:]
		if sum, err := r.olderSum(days, state); err == nil && bytes.Equal(sum, text[:sha256.Size]) {
			return state
		}
	}
	return nil
}

// PruneOlder removes the older checkpoints that lie beyond the days learnt, or that a run of so many days does not keep.
func (s *Store) PruneOlder(learnt, days int) error {
	for _, first := range olderDays(s.dir) {
		if first > learnt || !KeepsOlder(first, days) {
			if err := os.Remove(olderPath(s.dir, first)); err != nil {
				return fmt.Errorf("cannot remove an old checkpoint: %w", err)
			}
		}
	}
	return nil
}

// GoBack makes a state from [Run.Older] the stored run's checkpoint, or for nil takes the run to its start. It must
// come before [Continue] writes corrected data: the checkpoint then fits both the old and the new, whenever the process dies.
func (r *Run) GoBack(state []byte) error {
	s := &Store{dir: r.Dir, manifest: r.Manifest}
	s.manifest.Outcome = nil
	if err := s.writeManifest(); err != nil {
		return err
	}
	if state != nil {
		return s.SaveCheckpoint(state)
	}
	return os.RemoveAll(filepath.Join(r.Dir, checkpointFile))
}
