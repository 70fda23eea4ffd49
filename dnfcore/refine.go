package dnfcore

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/filtering/grid"
	"github.com/jumpvol/jumpvol/model"
)

const maxIntensityLevel = 3

var errIntensityGrid = fmt.Errorf("%w: the data need the jump intensity more finely than its grid can hold it; "+
	"raise the accuracy, or use a smaller xi or rho_lambda", model.ErrUnresolved)

// refineIntensity starts again with more nodes for the intensity.
func (f *Filter) refineIntensity() error {
	if f.IntensityLevel >= f.engine.resolution.MostIntensityLevel {
		return errIntensityGrid
	}
	f.IntensityLevel, f.coarser = f.IntensityLevel+1, nil
	f.engine.setIntensityLevel(f.IntensityLevel)
	f.restart(f.Depth)
	return nil
}

// confirmIntensity refines the intensity's grid, while its negative weights
// matter, until two in a row agree on the returns that f has taken in.
func (f *Filter) confirmIntensity(returns []float64) error {
	if f.Now.Cancellation <= grid.Cancellation {
		return nil
	}
	previous := f.onCoarserGrid(returns)
	for f.Now.Cancellation > grid.Cancellation && math.Abs(f.LogLikelihood()-previous) > f.engine.resolution.IntensityAgreement {
		previous = f.LogLikelihood()
		if err := f.refineIntensity(); err != nil {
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
		if coarser.reset(f.engine.table.dynamics, r) == nil {
			f.coarser = coarser
		}
	}
	if f.coarser == nil || f.coarser.run(returns) != nil {
		return math.Inf(1)
	}
	return f.coarser.LogLikelihood()
}
