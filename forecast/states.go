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

	"github.com/jumpvol/jumpvol/charfn"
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

// A path is what one parameter set says of the days from some first one on.
type path struct {
	explanations []model.Explanation
	transforms   []float64
}

// Filter describes the days from first on, each given the returns up to it,
// averaged over the parameter sets. Days count from 0.
func (p Posterior) Filter(ctx context.Context, first int) ([]Day, error) {
	if first < 0 || first > len(p.Returns) {
		return nil, fmt.Errorf("day %d is outside the series: its %d returns count from 0", first, len(p.Returns))
	}
	return p.average(ctx, func(d model.Dynamics) (path, error) {
		if model.IsDiscreteTime(d) {
			return p.filterOnGrid(d, first, true)
		}
		return p.filterByTransform(d, first)
	})
}

// Smooth describes every day given the whole series. The transforms are those of [Posterior.Filter].
func (p Posterior) Smooth(ctx context.Context) ([]Day, error) {
	if !model.IsDiscreteTime(p.Model.Example()) {
		return nil, ErrNoSmoother
	}
	return p.average(ctx, func(d model.Dynamics) (path, error) {
		result, err := p.filterOnGrid(d, 0, false)
		if err == nil {
			result.explanations, err = dnfcore.Smooth(d, p.Returns, p.Grid)
		}
		return result, err
	})
}

func (p Posterior) filterOnGrid(d model.Dynamics, first int, explain bool) (result path, err error) {
	f, err := dnfcore.NewFilter(d, p.Grid)
	if err == nil {
		err = f.Run(p.Returns[:first])
	}
	for t := first; t < len(p.Returns) && err == nil; t++ {
		result.transforms = append(result.transforms, f.CDF(p.Returns[t]))
		if err = f.Run(p.Returns[:t+1]); err == nil && explain {
			x, _ := f.Explain()
			result.explanations = append(result.explanations, x)
		}
	}
	return result, err
}

func (p Posterior) filterByTransform(d model.Dynamics, first int) (result path, err error) {
	core, days := model.Split(d)
	residuals := days.Residuals(p.Returns)
	f, err := charfn.NewFilter(core)
	for t := 0; t < len(p.Returns) && err == nil; t++ {
		if t < first {
			_, err = f.Step(residuals[t])
			continue
		}
		transform, cdfErr := f.CDF(residuals[t])
		_, x, stepErr := f.StepAndExplain(residuals[t])
		result.explanations, result.transforms, err = append(result.explanations, x), append(result.transforms, transform), cmp.Or(stepErr, cdfErr)
	}
	return result, err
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

func (p Posterior) average(ctx context.Context, follow func(model.Dynamics) (path, error)) ([]Day, error) {
	var sum path
	used, err := eachSet(ctx, p, func(_ int, d model.Dynamics) (path, error) { return follow(d) }, func(_ int, one path) {
		if sum.transforms == nil {
			sum = path{make([]model.Explanation, len(one.transforms)), make([]float64, len(one.transforms))}
		}
		for t, x := range one.explanations {
			sum.explanations[t].Add(x, 1/float64(len(p.Sets)))
			sum.transforms[t] += one.transforms[t]
		}
	})
	if err != nil {
		return nil, err
	}
	days, scale := make([]Day, len(sum.transforms)), float64(len(p.Sets))/float64(used)
	for t, x := range sum.explanations {
		days[t] = Day{
			posterior.Describe(posterior.Weigh(x.Volatilities, x.Probabilities)), scale * x.Intensity, min(scale*x.JumpProbability, 1),
			scale * x.Jumps, scale * x.ReturnJump, scale * x.VarianceJump, sum.transforms[t] / float64(used),
		}
	}
	return days, nil
}
