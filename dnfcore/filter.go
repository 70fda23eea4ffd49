// Package dnfcore is the deterministic nonlinear filter: it integrates the
// hidden state out on a grid, and so gives a likelihood without Monte Carlo
// noise (Kitagawa 1987; Bégin and Boudreault 2019).
//
// Use a [Likelihood] for whole series at many parameter sets, and a [Filter]
// to take one parameter set through the data a day at a time. The filter
// chooses its own grid and watches its own error: where it cannot vouch for a
// number it returns [model.ErrUnresolved]. docs/methods/grid-filter.md has the method.
package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/model"
)

// A Filter follows the state through a series under one parameter set. Its
// memory does not grow with the series. It is not safe for concurrent use.
type Filter struct {
	progress
	engine engine
	// coarser confirms the intensity's grid. It is made on demand, and so is not saved.
	coarser *Filter
	// lastCutoff is that of lastDepth, which saves an exponential a day.
	lastDepth, lastCutoff float64
}

// progress is all that has to be copied or saved.
type progress struct {
	Now, Newer, Older prediction
	// Depth is the nats below which mass is dropped. Until day DeepUntil it is
	// replayFactor times that, less Spared.
	Depth, Spared float64
	DeepUntil     int
	// Predictions before day NearZeroUntil have extra nodes near zero.
	NearZeroUntil int
	// IntensityLevel counts the refinements of the intensity's grid.
	IntensityLevel int
	// Refinements counts those of the state's lattice, which only general dynamics need.
	Refinements int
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
	if f.engine.isBloated() {
		f.engine = engine{}
	}
	if err := f.engine.reset(d, r, 0); err != nil {
		return err
	}
	f.coarser, f.Refinements, f.engine.work = nil, 0, 0
	f.NearZeroUntil, f.IntensityLevel = grid.SingularDays(f.engine.table.finest, d.Start()), r.IntensityLevel
	f.engine.setIntensityLevel(f.IntensityLevel)
	f.restart(r.Depth)
	return nil
}

func (f *Filter) restart(depth float64) {
	f.Depth, f.DeepUntil, f.Spared = depth, 0, 0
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

// Skim is [Filter.Run] for a long stretch whose single days are not wanted. It interpolates
// most of them from a table, which is several times as fast, and moves the log-likelihood
// by about 0.01 nats. The table follows the size of the returns that it is given.
func (f *Filter) Skim(returns []float64) error {
	if f.engine.intensity.grid != nil {
		return f.Run(returns)
	}
	return f.skim(returns)
}

// skim is Skim without the confirmation of the intensity's grid.
func (f *Filter) skim(returns []float64) error {
	if err := f.engine.days.CheckSeries(len(returns)); err != nil {
		return err
	}
	f.engine.startOperator(returns, f.Days(), f.Depth)
	defer func() { f.engine.operator.isOn = false }()
	return f.run(returns)
}

// run is Run without the confirmation of the intensity's grid.
func (f *Filter) run(returns []float64) error {
	if f.Days() == 0 && len(returns) > 0 && grid.Coupling(f.engine.table.dynamics) > grid.MostCoupling {
		return errTooCoupled
	}
	if err := f.engine.days.CheckSeries(len(returns)); err != nil {
		return err
	}
	for f.Days() < len(returns) {
		day := f.Days()
		if math.IsNaN(returns[day] - returns[day]) {
			return evaluate.CheckReturns(returns[:day+1])
		}
		if most := f.engine.resolution.MostWork; most > 0 && f.engine.work > most {
			return errIntensityGrid
		}
		result := f.advance(&f.Now, returns)
		if result == advanced {
			f.keepCheckpoints()
			continue
		}
		if err := f.retry(result, day); err != nil {
			return err
		}
	}
	return nil
}

// advance tries a prediction's next day, which must come before the filter's next checkpoint.
func (f *Filter) advance(b *prediction, returns []float64) outcome {
	result := f.engine.advance(b, returns, f.pruningOn(b.Days))
	if result == advanced && !(b.Pruned-f.Older.Pruned < f.engine.resolution.Tolerance) {
		return needsDepth
	}
	return result
}

func (f *Filter) pruningOn(day int) pruning {
	if depth := f.depthOn(day); depth != f.lastDepth {
		f.lastDepth, f.lastCutoff = depth, math.Exp(-depth)
	}
	return pruning{f.lastCutoff, day+1 < f.NearZeroUntil}
}

// Clone returns an independent filter in the same state. It leaves behind the
// caches, which may have grown large in the first days.
func (f *Filter) Clone() *Filter {
	clone := &Filter{engine: f.engine.blank()}
	clone.Depth, clone.DeepUntil, clone.NearZeroUntil = f.Depth, f.DeepUntil, f.NearZeroUntil
	clone.Spared = f.Spared
	clone.IntensityLevel, clone.Refinements = f.IntensityLevel, f.Refinements
	if f.coarser != nil {
		clone.coarser = f.coarser.Clone()
	}
	clone.Now.copyFrom(&f.Now)
	clone.Newer.copyFrom(&f.Newer)
	clone.Older.copyFrom(&f.Older)
	return clone
}
