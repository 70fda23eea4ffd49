package sampler

import (
	"errors"
	"time"
)

// Control lets a caller watch a sampler, and stop and resume it. The zero value does neither.
type Control struct {
	// Progress, if set, is called after each batch.
	Progress func(Progress)
	// Checkpoint, if set, receives the sampler's state every
	// [CheckpointInterval] and at the end. Its error ends the run.
	Checkpoint func(state []byte) error
	// Resume is such a state, from the same target and settings. The run goes
	// on from it to exactly the result of an unbroken one.
	Resume []byte
}

// CheckpointInterval is the least time between checkpoints.
const CheckpointInterval = 2 * time.Second

// ErrCheckpoint marks a state that cannot be resumed.
var ErrCheckpoint = errors.New("the checkpoint is damaged or belongs to another run")

// Progress tells how far a sampler has come. Total is an estimate and may
// change, or be zero when there is none.
type Progress struct {
	Stage       string
	Done, Total int
}
