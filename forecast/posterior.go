// Package forecast says what a posterior implies about hidden states and future returns.
//
// [Posterior.Filter] and [Posterior.Smooth] describe the days of the series.
// [Posterior.Forecast] describes the periods after it. Each one's figures come from a [Law], and [Feedback]
// makes its risks keep their rate. [Calibration] and [BacktestOf] test past forecasts by their transforms.
package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/filtering/evaluate"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
)

// A Posterior is a model on a series, with equally likely parameter sets. Its
// methods leave out the sets that the filter cannot resolve, and fail if those
// are more than a tenth, rounded up, or all.
type Posterior struct {
	Model   *model.Model
	Returns []float64
	Sets    [][]float64
	// Grid sets the grid filter's accuracy, and the threads.
	Grid dnfcore.Settings
	// LeftOut, if set, hears of the sets that a method has left out without failing.
	LeftOut func(error)
}

func (p Posterior) check() error {
	if err := evaluate.CheckSeries(p.Model, p.Returns); err != nil {
		return err
	}
	if len(p.Sets) == 0 {
		return errors.New("there are no parameter sets: give at least one")
	}
	return nil
}

// eachSet runs work on the sets, a few at a time, and hands the results to use
// in order. A few sets that the filter cannot resolve are left out.
func eachSet[T any](ctx context.Context, p Posterior, work func(i int, d model.Dynamics) (T, error), use func(i int, result T)) (used int, err error) {
	if err := p.check(); err != nil {
		return 0, err
	}
	var unresolved error
	threads := parallel.Threads(p.Grid.Threads)
	for from := 0; from < len(p.Sets); from += threads {
		results := make([]T, min(threads, len(p.Sets)-from))
		errs := make([]error, len(results))
		err := parallel.For(ctx, threads, len(results), func(k int) {
			var d model.Dynamics
			d, errs[k] = p.Model.Dynamics(p.Sets[from+k])
			if errs[k] == nil {
				results[k], errs[k] = work(from+k, d)
			}
		})
		if err != nil {
			return 0, err
		}
		if i := slices.IndexFunc(errs, isFatal); i >= 0 {
			return 0, errs[i]
		}
		for k, result := range results {
			unresolved = cmp.Or(errs[k], unresolved)
			if errs[k] == nil {
				use(from+k, result)
				used++
			}
		}
	}
	return used, p.account(used, unresolved)
}

// isFatal reports whether one set's error ends the work, where others only leave that set out.
func isFatal(err error) bool { return err != nil && !errors.Is(err, model.ErrUnresolved) }

// fewestUsed is the least number of resolved sets that makes a result.
func (p Posterior) fewestUsed() int { return max(len(p.Sets)*9/10, 1) }

// account tells of the sets that were not used, and fails if they are too many.
func (p Posterior) account(used int, unresolved error) error {
	if unresolved != nil {
		unresolved = fmt.Errorf("at %d of %d parameter sets: %w", len(p.Sets)-used, len(p.Sets), unresolved)
	}
	if used < p.fewestUsed() {
		return unresolved
	}
	if unresolved != nil && p.LeftOut != nil {
		p.LeftOut(unresolved)
	}
	return nil
}
