// Package forecast says what a posterior implies about hidden states and future returns.
//
// [Posterior.Filter] and [Posterior.Smooth] describe the days of the series.
// [Posterior.Forecast] describes the periods after it, and takes the first one's
// risks from the predictive law without simulation. [Posterior.Cases] gives the
// states after the series, from which [Predict] simulates.
// [Calibration] and [BacktestOf] test the one-day forecasts by their transforms.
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
	"github.com/jumpvol/jumpvol/posterior"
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

// A Day describes what lay behind one return.
type Day struct {
	// Volatility is the annualised diffusive volatility that drove the return.
	// In a continuous-time model it is the one at the end of the day.
	Volatility posterior.Marginal
	// Intensity is the mean of the jumps a year.
	Intensity float64
	// JumpProbability is that of at least one jump. The others are means, to
	// which a day without a jump adds zero.
	JumpProbability, Jumps, ReturnJump, VarianceJump float64
	// Transform is the probability that the day before gave a lower return.
	Transform float64
}

// ErrNoSmoother marks a request to smooth a continuous-time model.
var ErrNoSmoother = errors.New("the characteristic-function filter has no smoother: use the filtered states, or a discrete-time model")

// Filter describes the days from first on, each given the returns up to it,
// averaged over the parameter sets. Days count from 0.
func (p Posterior) Filter(ctx context.Context, first int) ([]Day, error) {
	if first < 0 || first > len(p.Returns) {
		return nil, fmt.Errorf("day %d is outside the series: its %d returns count from 0", first, len(p.Returns))
	}
	days, _, err := p.average(ctx, first, func(d model.Dynamics) (follower, error) { return p.follow(d, first, true) })
	return days, err
}

// Smooth describes every day given the whole series. The transforms are those of [Posterior.Filter].
func (p Posterior) Smooth(ctx context.Context) ([]Day, error) {
	if !model.IsDiscreteTime(p.Model.Example()) {
		return nil, ErrNoSmoother
	}
	days, used, err := p.average(ctx, 0, p.followBack)
	if err != nil {
		return nil, err
	}
	p.Sets = used
	transforms, err := p.Transforms(ctx)
	if err != nil {
		return nil, err
	}
	for t, transform := range transforms {
		days[t].Transform = transform
	}
	return days, nil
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
		results, errs := make([]T, min(threads, len(p.Sets)-from)), make([]error, threads)
		err := parallel.For(ctx, threads, len(results), func(k int) {
			var d model.Dynamics
			d, errs[k] = p.Model.Dynamics(p.Sets[from+k])
			if errs[k] == nil {
				results[k], errs[k] = work(from+k, d)
			}
		})
		if i := slices.IndexFunc(errs, func(err error) bool { return err != nil && !errors.Is(err, model.ErrUnresolved) }); err == nil && i >= 0 {
			err = errs[i]
		}
		if err != nil {
			return 0, err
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

func (p Posterior) check() error {
	if err := evaluate.CheckSeries(p.Model, p.Returns); err != nil {
		return err
	}
	if len(p.Sets) == 0 {
		return errors.New("there are no parameter sets: give at least one")
	}
	return nil
}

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

// average mixes what the sets say of the days from first on, and gives the sets that it used.
// They go through the series side by side, so that only one stretch's explanations are held.
func (p Posterior) average(ctx context.Context, first int, start func(model.Dynamics) (follower, error)) (days []Day, used [][]float64, err error) {
	quiet := p
	quiet.LeftOut = nil
	days = make([]Day, len(p.Returns)-first)
	failures := make([]error, len(p.Sets))
	// A set that fails after its first stretch has had a part in earlier days, which are then done again.
	for again := true; again; {
		again = false
		followers := make([]follower, len(p.Sets))
		next := func(i int, d model.Dynamics) (one path, err error) {
			if failures[i] == nil && followers[i] == nil {
				followers[i], failures[i] = start(d)
			}
			if failures[i] == nil {
				one, failures[i] = followers[i]()
			}
			return one, failures[i]
		}
		for done, before := 0, 0; before == 0 || done < len(days); {
			var sum path
			count, err := eachSet(ctx, quiet, next, func(_ int, one path) { sum.add(one, 1/float64(len(p.Sets))) })
			if err != nil {
				return nil, nil, err
			}
			sum.describe(days[sum.first-first:], float64(len(p.Sets))/float64(count))
			again = again || count < before
			done, before = done+len(sum.explanations), count
		}
	}
	var unresolved error
	for i, failure := range failures {
		if unresolved = cmp.Or(failure, unresolved); failure == nil {
			used = append(used, p.Sets[i])
		}
	}
	return days, used, p.account(len(used), unresolved)
}
