// Package snapshot encodes the state of a sampler.
package snapshot

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"time"

	"github.com/jumpvol/jumpvol/sampler"
)

// Encode writes a state's exported fields exactly.
func Encode[T any](state *T) ([]byte, error) {
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(state); err != nil {
		return nil, fmt.Errorf("encoding the checkpoint: %w", err)
	}
	return buffer.Bytes(), nil
}

// Decode replaces a state by the one in data, if fits accepts that.
func Decode[T any](data []byte, state *T, fits func(*T) bool) error {
	var decoded T
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&decoded); err != nil {
		return fmt.Errorf("%w: %w", sampler.ErrCheckpoint, err)
	}
	if !fits(&decoded) {
		return fmt.Errorf("%w: it has other parameters or settings", sampler.ErrCheckpoint)
	}
	*state = decoded
	return nil
}

// Run resumes a batch sampler's state if the control says so, and then calls
// step until it is done, with checkpoints between steps.
func Run[T any](control sampler.Control, state *T, fits func(*T) bool, step func() (done bool, err error)) error {
	if control.Resume != nil {
		if err := Decode(control.Resume, state, fits); err != nil {
			return err
		}
	}
	saved := time.Now()
	for done := false; !done; {
		var err error
		if done, err = step(); err != nil {
			return err
		}
		if control.Checkpoint != nil && (done || time.Since(saved) >= sampler.CheckpointInterval) {
			data, err := Encode(state)
			if err == nil {
				err = control.Checkpoint(data)
			}
			if err != nil {
				return err
			}
			saved = time.Now()
		}
	}
	return nil
}
