package dnfcore

// This file has every way in which the filter tries again. A day that fails says
// what it lacked, and [Filter.retry] goes back with more of that. Two errors show
// only over a whole series, and are found by running it twice: that of the
// intensity's grid, and that of a lattice which had to be coarsened.

import (
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// An outcome says whether a day succeeded, or what it lacked.
type outcome int

const (
	advanced outcome = iota
	// needsDepth says that pruning has dropped mass that the day needs.
	needsDepth
	// needsNearZero says that the day is explained by variances below the lattice's.
	needsNearZero
	// needsCloserNodes says that the day tells a general state more finely than the nodes do.
	needsCloserNodes
	needsIntensityNodes
	// needsNodes says that the budget of nodes is too small, and hasNoLaw that general dynamics gave none.
	needsNodes
	hasNoLaw
)

const (
	// checkpointDays is the time between checkpoints. A replay starts from the
	// last but one.
	checkpointDays = 32
	// A replay from a checkpoint goes up to replayFactor times as deep; one from the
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

// retry goes back to before a day that failed, or says why that would not help.
func (f *Filter) retry(result outcome, day int) error {
	switch result {
	case needsNearZero:
		return f.retryNearZero(day)
	case needsCloserNodes:
		return f.refineLattice(day)
	case needsIntensityNodes:
		return f.refineIntensity(f.engine.resolution.MostIntensityLevel)
	case needsNodes:
		return errTooFewNodes
	case hasNoLaw:
		return fmt.Errorf("%w: on return %d, %w; mend the model, or narrow its parameters' support", model.ErrUnresolved, day+1, f.engine.general.fault)
	default:
		return f.retryDeeper(day)
	}
}

func (f *Filter) keepCheckpoints() {
	if f.Days()%checkpointDays == 0 {
		f.Older, f.Newer = f.Newer, f.Older
		f.Newer.copyFrom(&f.Now)
	}
}

func (f *Filter) depthOn(day int) float64 {
	if day < f.DeepUntil {
		return f.replayDepth()
	}
	return f.Depth
}

func (f *Filter) replayDepth() float64 {
	return min(replayFactor*f.Depth-f.Spared, maxDepth)
}

// sparedDepth is how much less deep than usual a replay can be, if the pruned mass
// has only just outgrown its tolerance. That mass falls about as fast as the cutoff.
func (f *Filter) sparedDepth() float64 {
	const mostExcess, margin = 5, 7 // nats
	excess := math.Log((f.Now.Pruned - f.Older.Pruned) / f.engine.resolution.Tolerance)
	if !(excess >= 0 && excess < mostExcess) {
		return 0
	}
	return max((replayFactor-1)*f.Depth-margin-2*excess, 0)
}

// retryDeeper goes back far enough, and deep enough, to try a failed day again.
func (f *Filter) retryDeeper(day int) error {
	switch {
	case f.Depth >= maxDepth || f.isHopeless(day):
		return fmt.Errorf("%w: return %d needs a variance that they all but rule out; use values nearer to the data's volatility",
			model.ErrUnresolved, day+1)
	case day >= f.DeepUntil:
		f.DeepUntil, f.Spared = day+checkpointDays/2, f.sparedDepth()
		f.rewind()
	case f.Spared > 0:
		f.Spared = 0
		f.rewind()
	default:
		f.restart(min(restartFactor*f.Depth, maxDepth))
		if f.engine.operator.isOn {
			f.engine.setOperatorDepth(f.Depth)
		}
	}
	return nil
}

// isHopeless spares a sampler the deepest tails of a starting law that the first realized
// variance rules out. A vague prior has many such, and each would cost a hundred likelihoods.
func (f *Filter) isHopeless(day int) bool {
	const depth = 100
	mixture := f.engine.extended.mixture
	return f.engine.resolution.Unchecked && day == 0 && f.Depth > depth && mixture != nil && mixture.terms.RVNoise > 0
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

// Each refinement of a lattice multiplies its accuracy by refinementFactor.
const refinementFactor, maxRefinements = 3, 7

// refineLattice starts again with nodes that lie closer together.
func (f *Filter) refineLattice(day int) error {
	if f.Refinements == maxRefinements {
		return fmt.Errorf("%w: return %d tells the state, or its next step, more finely than any grid holds it; "+
			"give both some noise", model.ErrUnresolved, day+1)
	}
	f.Refinements++
	if err := f.engine.reset(f.engine.whole, f.engine.resolution, f.Refinements); err != nil {
		return err
	}
	f.restart(f.Depth)
	return nil
}

const maxIntensityLevel = 3

var errIntensityGrid = fmt.Errorf("%w: the data need the jump intensity more finely than its grid can hold it; "+
	"raise the accuracy, or use a smaller xi or rho_lambda", model.ErrUnresolved)

// refineIntensity starts again with more nodes for the intensity and more moments for its shock, up to a level.
func (f *Filter) refineIntensity(most int) error {
	if f.IntensityLevel >= most {
		return errIntensityGrid
	}
	f.IntensityLevel, f.coarser = f.IntensityLevel+1, nil
	f.engine.setIntensityLevel(f.IntensityLevel)
	f.restart(f.Depth)
	return nil
}

// confirmIntensity refines the intensity's grid, while it is in
// doubt, until two in a row agree on the returns that f has taken in.
func (f *Filter) confirmIntensity(returns []float64) error {
	if f.engine.intensity.grid == nil || !f.doubtsIntensity() {
		return nil
	}
	previous := f.onCoarserGrid(returns)
	for f.doubtsIntensity() && math.Abs(f.LogLikelihood()-previous) > f.engine.resolution.IntensityAgreement {
		previous = f.LogLikelihood()
		// A grid that has got through the series is worth the finest one to confirm it.
		if err := f.refineIntensity(maxIntensityLevel); err != nil {
			return err
		}
		if err := f.run(returns); err != nil {
			return err
		}
	}
	return nil
}

// onCoarserGrid is the log-likelihood with the intensity one level coarser, or +Inf if there is none.
func (f *Filter) onCoarserGrid(returns []float64) float64 {
	if f.coarser == nil && f.IntensityLevel > 0 {
		coarser, r := &Filter{}, f.engine.resolution
		r.IntensityLevel, r.MostIntensityLevel = f.IntensityLevel-1, f.IntensityLevel-1
		if coarser.reset(f.engine.whole, r) == nil {
			f.coarser = coarser
		}
	}
	if f.coarser == nil || f.coarser.run(returns) != nil {
		return math.Inf(1)
	}
	return f.coarser.LogLikelihood()
}

// agreement is the difference, in nats, at which two grids confirm each other.
// An unchecked likelihood is content with roughAgreement.
const agreement, roughAgreement = 0.06, 0.5

// misfitDepth bounds the depth, in nats, at which a gross misfit is run again.
const misfitDepth = 150

// runChecked raises the node budget until the finest lattice fits, or two coarse
// ones in a row agree. Their error goes as the spacing squared, so it is then
// about a third of their difference.
func (l *Likelihood) runChecked(f *Filter, d model.Dynamics) (float64, error) {
	r, previous := l.resolution, math.NaN()
	for r.MaxNodes /= 2; r.MaxNodes <= 4*l.resolution.MaxNodes; r.MaxNodes *= 2 {
		value, err := l.run(f, d, r)
		if errors.Is(err, errTooFewNodes) {
			continue
		}
		if err != nil {
			return value, err
		}
		// The pruned mass shows losses at the edge of the window. A path far beyond the edge
		// can overtake the rest only by what the rest falls short of a decent fit,
		// so a gross misfit is run again about that deep.
		if depth := min(l.constantFit-value, misfitDepth); depth > 2*f.Depth {
			r.Depth, r.MaxNodes = depth, r.MaxNodes/2
			if f.NearZeroUntil > 0 { // Its days are then explained where the nodes are sparsest.
				r.Accuracy *= 4
			}
			continue
		}
		if f.Now.CoarseDays == 0 || math.Abs(value-previous) < agreement {
			return l.confirmed(f)
		}
		previous = value
	}
	return 0, errTooFewNodes
}
