package cli

import (
	"errors"
	"fmt"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/ibis"
	"github.com/jumpvol/jumpvol/sampler/practical"
	"github.com/jumpvol/jumpvol/sampler/storvik"
)

// A drawingLearner gives its whole posterior, of which a stored day keeps only a few draws.
type drawingLearner interface {
	sampler.Learner
	Draws() [][]float64
}

// lastDraws reads the posterior of a learn run's last day from its checkpoint.
func lastDraws(run *runstore.Run) (posterior.Draws, error) {
	if run.LastDay != nil {
		return run.FinalDraws(), nil
	}
	state, err := run.Checkpoint()
	if err != nil {
		return posterior.Draws{}, err
	}
	if state == nil {
		return posterior.Draws{}, errors.New("the run has no checkpoint")
	}
	var learner drawingLearner
	switch s := run.Settings; s.Method {
	case "storvik":
		learner, err = storvik.New(run.Prior, storvik.Settings{Seed: run.Seed, Particles: s.Particles})
	case "practical":
		learner, err = practical.New(run.Prior, practical.Settings{Seed: run.Seed, Paths: s.Particles, Iterations: s.Iterations, Lag: s.Lag, NoRefresh: s.NoRefresh})
	default:
		learner, err = ibis.New(run.Prior, ibis.Settings{Seed: run.Seed, Particles: s.Particles, Grid: dnfcore.Settings{Accuracy: s.Accuracy}})
	}
	if err == nil {
		err = learner.UnmarshalBinary(state)
	}
	if err != nil {
		return posterior.Draws{}, err
	}
	if learner.Days() != len(run.Series.Returns) {
		return posterior.Draws{}, fmt.Errorf("the checkpoint is of return %d of %d", learner.Days(), len(run.Series.Returns))
	}
	return posterior.Draws{Chains: []posterior.Chain{{Values: learner.Draws()}}}, nil
}
