package mh

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"
	"time"

	"github.com/jumpvol/jumpvol/sampler"
)

// save hands the state to the caller's Checkpoint, if it is due or final.
func (r *run) save(final bool) error {
	if r.Checkpoint == nil || !final && time.Since(r.saved) < sampler.CheckpointInterval {
		return nil
	}
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(r.state); err != nil {
		return fmt.Errorf("encoding the checkpoint: %w", err)
	}
	err := r.Checkpoint(buffer.Bytes())
	r.saved = time.Now()
	return err
}

func (r *run) restore() error {
	r.saved = time.Now()
	if r.Resume == nil {
		return nil
	}
	if err := gob.NewDecoder(bytes.NewReader(r.Resume)).Decode(&r.state); err != nil {
		return fmt.Errorf("%w: %w", sampler.ErrCheckpoint, err)
	}
	proposal := r.Adaptation.Proposal
	if len(proposal) == 0 || len(proposal[0].Centre) != r.target.Prior.Dim() || r.Walks != nil && len(r.Walks) != r.Chains ||
		slices.ContainsFunc(r.Walks, func(w walk) bool { return len(w.Draws) != r.drawn() }) {
		return fmt.Errorf("%w: it has other parameters or chains", sampler.ErrCheckpoint)
	}
	return nil
}
