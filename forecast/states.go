package forecast

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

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

// Transforms returns each day's [Day.Transform], which is all that [Calibration]
// needs. It is quicker than [Posterior.Filter].
func (p Posterior) Transforms(ctx context.Context) ([]float64, error) {
	transformsOf := func(_ int, d model.Dynamics) (transforms []float64, err error) {
		next, err := p.follow(d, 0, false)
		if err != nil {
			return nil, err
		}
		for len(transforms) < len(p.Returns) {
			one, err := next()
			if err != nil {
				return nil, err
			}
			transforms = append(transforms, one.transforms...)
		}
		return transforms, nil
	}
	sums := make([]float64, len(p.Returns))
	used, err := eachSet(ctx, p, transformsOf, func(_ int, one []float64) { floats.Add(sums, one) })
	if err != nil {
		return nil, err
	}
	floats.Scale(1/float64(used), sums)
	return sums, nil
}

// average mixes what the sets say of the days from first on, and gives the sets that it used.
func (p Posterior) average(ctx context.Context, first int, start func(model.Dynamics) (follower, error)) (days []Day, used [][]float64, err error) {
	days = make([]Day, len(p.Returns)-first)
	failures := make([]error, len(p.Sets))
	// A set that fails after its first stretch has had a part in earlier days, which are then done again.
	for failedLate := true; failedLate; {
		if failedLate, err = p.mixStretches(ctx, days, start, failures); err != nil {
			return nil, nil, err
		}
	}
	var unresolved error
	for i, failure := range failures {
		if failure == nil {
			used = append(used, p.Sets[i])
		} else {
			unresolved = failure
		}
	}
	return days, used, p.account(len(used), unresolved)
}

// mixStretches fills in the last days of the series from the sets that have not failed, and records new failures.
// The sets go through the series side by side, so that only one stretch's explanations are held.
func (p Posterior) mixStretches(ctx context.Context, days []Day, start func(model.Dynamics) (follower, error), failures []error) (failedLate bool, err error) {
	p.LeftOut = nil // The caller tells of the failures once.
	followers := make([]follower, len(p.Sets))
	next := func(i int, d model.Dynamics) (one stretch, err error) {
		if failures[i] == nil && followers[i] == nil {
			followers[i], failures[i] = start(d)
		}
		if failures[i] == nil {
			one, failures[i] = followers[i]()
		}
		return one, failures[i]
	}
	first := len(p.Returns) - len(days)
	sets := float64(len(p.Sets))
	done, usedBefore := 0, 0
	for {
		var sum stretch
		used, err := eachSet(ctx, p, next, func(_ int, one stretch) { sum.add(one, 1/sets) })
		if err != nil {
			return false, err
		}
		sum.describe(days[sum.first-first:], sets/float64(used))
		failedLate = failedLate || used < usedBefore
		usedBefore = used
		done += len(sum.explanations)
		if done >= len(days) {
			return failedLate, nil
		}
	}
}
