package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Case is one parameter set after the last return, with equally likely states
// that may drive the next, in order of their level. Its dynamics begin on that day; see [model.After].
type Case struct {
	Dynamics model.Dynamics
	States   []model.State
}

// Labels of the random streams.
const (
	streamStates = iota + 100
	streamPaths
)

// Cases filters the series under each parameter set, and draws that many states
// for it, or one if fewer are asked for.
func (p Posterior) Cases(ctx context.Context, seed uint64, states int) (cases []Case, err error) {
	_, err = eachSet(ctx, p, func(i int, d model.Dynamics) (Case, error) {
		_, drawn, err := p.filterThrough(d, rng.New(seed, streamStates, uint64(i)), max(states, 1))
		slices.SortStableFunc(drawn, func(a, b model.State) int { return cmp.Compare(a.Level, b.Level) })
		return Case{model.After(d, p.Returns), drawn}, err
	}, func(_ int, c Case) { cases = append(cases, c) })
	return cases, err
}

// A Horizon is the predictive law some periods ahead.
type Horizon struct {
	// Volatility is the annualised diffusive volatility of the last period, and
	// Return the log return over all of them.
	Volatility, Return posterior.Marginal
	// VolatilityError and ReturnError are the simulation's standard errors in their quantiles.
	VolatilityError, ReturnError QuantileErrors
	Risks                        []Risk
}

// QuantileErrors are standard errors in the quantiles of a [posterior.Marginal].
type QuantileErrors struct{ Q025, Median, Q975 float64 }

// A Risk gives losses as shares of a long position's value. ValueAtRisk is
// exceeded with probability 1 − Level, and Shortfall is the mean loss when it is.
// Error and ShortfallError are the simulation's standard errors in the two,
// which are zero where nothing was simulated.
type Risk struct{ Level, ValueAtRisk, Shortfall, Error, ShortfallError float64 }

// leastTail is the fewest paths from which a shortfall is taken.
const leastTail = 20

// CheckLevels says what is wrong with confidence levels for a number of paths, or returns nil.
func CheckLevels(levels []float64, paths int) error {
	for _, level := range levels {
		if !(level >= 0.5 && level < 1) {
			return fmt.Errorf("a level is %g: give a probability from 0.5 to below 1, such as 0.99", level)
		}
		if needed := leastTail / (1 - level); float64(paths) < math.Round(needed) {
			return fmt.Errorf("a level of %g leaves too few of %d paths in the tail: use at least %.0f paths", level, paths, needed)
		}
	}
	return nil
}

// Predict simulates a path from every state of every case, and describes each of
// the next periods. The seed decides the result, whatever the threads.
func Predict(ctx context.Context, cases []Case, periods int, levels []float64, seed uint64, threads int) ([]Horizon, error) {
	var states []model.State
	starts, randoms := make([]int, len(cases)), make([]*rand.Rand, len(cases))
	for i, c := range cases {
		starts[i] = len(states)
		randoms[i] = rng.New(seed, streamPaths, uint64(i))
		states = append(states, c.States...)
	}
	if len(states) == 0 || periods < 1 {
		return nil, errors.New("there is nothing to predict: give at least one state and one period")
	}
	if err := CheckLevels(levels, len(states)); err != nil {
		return nil, err
	}
	for _, c := range cases {
		_, days := model.Split(c.Dynamics)
		if err := days.Check(periods); err != nil {
			return nil, err
		}
	}
	latest := make([]float64, len(states))
	returns := make([]float64, len(states))
	volatilities := make([]float64, len(states))
	horizons := make([]Horizon, periods)
	for t := range horizons {
		err := parallel.For(ctx, threads, len(cases), func(c int) {
			_, days := model.Split(cases[c].Dynamics)
			for i := starts[c]; i < starts[c]+len(cases[c].States); i++ {
				// A path that has exploded stays so, and so stays a number.
				if math.Abs(returns[i]) < 1e3 {
					p := model.AdvanceOn(cases[c].Dynamics, days.Ahead(t, latest[i]), &states[i], randoms[c])
					latest[i], volatilities[i] = p.Return, p.Volatility
					returns[i] += p.Return
				}
			}
		})
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(returns, math.IsNaN) || slices.ContainsFunc(volatilities, math.IsNaN) {
			return nil, fmt.Errorf("a simulated path is not a number in period %d: forecast fewer periods, or use parameters under which the variance reverts", t+1)
		}
		sorted := [2][]float64{slices.Clone(returns), slices.Clone(volatilities)}
		if err := parallel.For(ctx, threads, len(sorted), func(i int) { slices.Sort(sorted[i]) }); err != nil {
			return nil, err
		}
		h := &horizons[t]
		h.Return, h.ReturnError = describeSorted(sorted[0])
		h.Volatility, h.VolatilityError = describeSorted(sorted[1])
		for _, level := range levels {
			h.Risks = append(h.Risks, riskOf(sorted[0], level))
		}
	}
	return horizons, nil
}
