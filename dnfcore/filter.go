// Package dnfcore is the deterministic nonlinear filter: it integrates the
// hidden state out on a grid, and so gives a likelihood without Monte Carlo
// noise (Kitagawa 1987; Bégin and Boudreault 2019).
//
// Use a [Likelihood] for whole series at many parameter sets, and a [Filter]
// to take one parameter set through the data a day at a time. The filter
// chooses its own grid and watches its own error: where it cannot vouch for a
// number it returns [model.ErrUnresolved]. docs/filter.md has the method.
package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/model"
)

const (
	// checkpointDays is the time between checkpoints. A replay starts from the
	// last but one.
	checkpointDays = 32
	// A replay from a checkpoint goes replayFactor times as deep; one from the
	// first day goes restartFactor times as deep, for good.
	replayFactor  = 3
	restartFactor = 2.5
	// maxDepth is what the range of a float64 allows.
	maxDepth = 560
)

var errTooFewNodes = fmt.Errorf("%w: the state's daily step is too small beside its range; "+
	"raise the accuracy, or move sigma away from 0 and rho away from -1 and 1", model.ErrUnresolved)

var errTooCoupled = fmt.Errorf("%w: the intensity's shock is too closely tied to the returns; "+
	"use a smaller rho_lambda, xi or mean jump", model.ErrUnresolved)

// A Filter follows the state through a series under one parameter set. Its
// memory does not grow with the series. It is not safe for concurrent use.
type Filter struct {
	progress
	engine engine
	// coarser confirms the intensity's grid. It is made on demand, and so is not saved.
	coarser *Filter
}

// progress is all that has to be copied or saved. Its fields are exported for encoding.
type progress struct {
	Now, Newer, Older belief
	// Depth is the nats below which mass is dropped. Until day DeepUntil it is
	// replayFactor times that.
	Depth     float64
	DeepUntil int
	// Beliefs before day NearZeroUntil have extra nodes near zero.
	NearZeroUntil int
	// IntensityLevel counts the refinements of the intensity's grid.
	IntensityLevel int
}

// NewFilter returns a filter that has seen no returns.
func NewFilter(d model.Dynamics, settings Settings) (*Filter, error) {
	r, err := settings.resolution()
	if err != nil {
		return nil, err
	}
	f := &Filter{}
	if err := f.reset(d, r); err != nil {
		return nil, err
	}
	return f, nil
}

// Reset starts the filter afresh under other dynamics, and keeps its settings
// and its memory. That is quicker than a new filter.
func (f *Filter) Reset(d model.Dynamics) error { return f.reset(d, f.engine.resolution) }

func (f *Filter) reset(d model.Dynamics, r resolution) error {
	if err := f.engine.reset(d, r); err != nil {
		return err
	}
	f.coarser = nil
	f.NearZeroUntil, f.IntensityLevel = grid.SingularDays(f.engine.table.finest, d.Start()), r.IntensityLevel
	f.engine.setIntensityLevel(f.IntensityLevel)
	f.restart(r.Depth)
	return nil
}

func (f *Filter) restart(depth float64) {
	f.Depth, f.DeepUntil = depth, 0
	// The start is the first checkpoint, so it must serve a replay too.
	f.engine.start(&f.Now, min(replayFactor*depth, maxDepth), f.NearZeroUntil > 0)
	f.Newer.copyFrom(&f.Now)
	f.Older.copyFrom(&f.Now)
}

// Days is the number of returns taken in so far.
func (f *Filter) Days() int { return f.Now.Days }

// LogLikelihood is that of the returns taken in so far.
func (f *Filter) LogLikelihood() float64 { return f.Now.logLikelihood() }

// Step takes in returns[f.Days()] and gives its log predictive density.
//
// It never reads a later return, but it needs the earlier ones. A crash is
// explained by tails that calm days had no reason to keep, and the filter then
// goes over those days again with deeper tails. After an error the filter is
// of no further use.
func (f *Filter) Step(returns []float64) (float64, error) {
	if f.Days() >= len(returns) {
		return 0, fmt.Errorf("the filter has taken in %d returns and was given %d: pass the series from its start through the new day",
			f.Days(), len(returns))
	}
	before := f.LogLikelihood()
	if err := f.Run(returns[:f.Days()+1]); err != nil {
		return 0, err
	}
	return f.LogLikelihood() - before, nil
}

// Run steps through the rest of returns, with the same result as [Filter.Step].
func (f *Filter) Run(returns []float64) error {
	for f.engine.intensity.grid != nil && f.Days() < len(returns) {
		soFar := returns[:f.Days()+1]
		if err := f.run(soFar); err != nil {
			return err
		}
		if err := f.confirmIntensity(soFar); err != nil {
			return err
		}
	}
	return f.run(returns)
}

// run is Run without the confirmation of the intensity's grid.
func (f *Filter) run(returns []float64) error {
	if f.Days() == 0 && len(returns) > 0 && grid.Coupling(f.engine.table.dynamics) > grid.MostCoupling {
		return errTooCoupled
	}
	depth, cutoff := 0.0, 0.0
	for f.Days() < len(returns) {
		day := f.Days()
		if math.IsNaN(returns[day] - returns[day]) {
			return evaluate.CheckReturns(returns[:day+1])
		}
		if wanted := f.depthOn(day); wanted != depth {
			depth, cutoff = wanted, math.Exp(-wanted)
		}
		var err error
		switch result := f.engine.advance(&f.Now, returns[day], care{cutoff, day+1 < f.NearZeroUntil}); {
		case result == needsIntensityNodes:
			err = f.refineIntensity()
		case result == needsNodes:
			err = errTooFewNodes
		case result == needsNearZero:
			err = f.retryNearZero(day)
		case result == needsDepth || !(f.Now.Doubt-f.Older.Doubt < f.engine.resolution.Tolerance):
			err = f.retryDeeper(day)
		case f.Days()%checkpointDays == 0:
			f.Older, f.Newer = f.Newer, f.Older
			f.Newer.copyFrom(&f.Now)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *Filter) depthOn(day int) float64 {
	if day < f.DeepUntil {
		return min(replayFactor*f.Depth, maxDepth)
	}
	return f.Depth
}

// retryDeeper goes back far enough, and deep enough, to try a doubtful day again.
func (f *Filter) retryDeeper(day int) error {
	switch {
	case f.Depth >= maxDepth:
		return fmt.Errorf("%w: return %d needs a variance that they all but rule out; use values nearer to the data's volatility",
			model.ErrUnresolved, day+1)
	case day >= f.DeepUntil:
		f.DeepUntil = day + checkpointDays/2
		f.rewind()
	default:
		f.restart(min(restartFactor*f.Depth, maxDepth))
	}
	return nil
}

// retryNearZero goes back to try a day again with more nodes near zero.
func (f *Filter) retryNearZero(day int) error {
	if day < f.NearZeroUntil {
		return fmt.Errorf("%w: return %d equals its mean so closely that it needs a variance below the grid's lowest; "+
			"use a larger kappa or theta, or drop repeated prices", model.ErrUnresolved, day+1)
	}
	// The longer a series has lasted, the longer such a spell is given to end.
	f.NearZeroUntil = day + checkpointDays + day/8
	if f.Older.Days == 0 {
		f.restart(f.Depth)
	} else {
		f.rewind()
	}
	return nil
}

func (f *Filter) rewind() {
	f.Now.copyFrom(&f.Older)
	f.Newer.copyFrom(&f.Older)
}

// Clone returns an independent filter in the same state. It leaves behind the
// caches, which may have grown large in the first days.
func (f *Filter) Clone() *Filter {
	clone := &Filter{engine: f.engine.blank()}
	clone.Depth, clone.DeepUntil, clone.NearZeroUntil = f.Depth, f.DeepUntil, f.NearZeroUntil
	clone.IntensityLevel = f.IntensityLevel
	if f.coarser != nil {
		clone.coarser = f.coarser.Clone()
	}
	clone.Now.copyFrom(&f.Now)
	clone.Newer.copyFrom(&f.Newer)
	clone.Older.copyFrom(&f.Older)
	return clone
}
