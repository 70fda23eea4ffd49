package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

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
		starts[i], randoms[i], states = len(states), rng.New(seed, streamPaths, uint64(i)), append(states, c.States...)
	}
	if len(states) == 0 || periods < 1 {
		return nil, errors.New("there is nothing to predict: give at least one state and one period")
	}
	if err := CheckLevels(levels, len(states)); err != nil {
		return nil, err
	}
	for _, c := range cases {
		if _, days := model.Split(c.Dynamics); days.Check(periods) != nil {
			return nil, days.Check(periods)
		}
	}
	latest := make([]float64, len(states))
	returns, volatilities, horizons := make([]float64, len(states)), make([]float64, len(states)), make([]Horizon, periods)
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

func quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)))] }

// describeSorted merges ties, so that quantiles fall between the filter's nodes and not on them.
func describeSorted(sorted []float64) (posterior.Marginal, QuantileErrors) {
	distinct := make([]posterior.Weighted, 0, len(sorted))
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			distinct = append(distinct, posterior.Weighted{Value: x})
		}
		distinct[len(distinct)-1].Weight++
	}
	errs := QuantileErrors{quantileError(sorted, 0.025), quantileError(sorted, 0.5), quantileError(sorted, 0.975)}
	return posterior.Describe(distinct), errs
}

// quantileError is the standard error of a sample quantile: that of its rank,
// times the slope of the values over two such errors to either side.
func quantileError(sorted []float64, p float64) float64 {
	n := float64(len(sorted))
	rankError := math.Sqrt(n * p * (1 - p))
	low := sorted[int(max(n*p-2*rankError, 0))]
	high := sorted[int(min(n*p+2*rankError, n-1))]
	// Tied values stand at their middle rank, as they do in the quantile. The
	// neighbours of a tie that covers the whole stretch give it a slope.
	first := func(x float64) int { return sort.SearchFloat64s(sorted, x) }
	after := func(x float64) int { return sort.Search(len(sorted), func(i int) bool { return sorted[i] > x }) }
	if low == high {
		low, high = sorted[max(first(low)-1, 0)], sorted[min(after(high), len(sorted)-1)]
	}
	if low == high {
		return 0
	}
	ranks := float64(first(high)+after(high)-first(low)-after(low)) / 2
	return rankError * (high - low) / ranks
}

func riskOf(sorted []float64, level float64) Risk {
	p := 1 - level
	r := Risk{Level: level, ValueAtRisk: -math.Expm1(quantile(sorted, p))}
	r.Error = (1 - r.ValueAtRisk) * quantileError(sorted, p)
	tail := sorted[:int(p*float64(len(sorted)))]
	losses := make([]float64, len(tail))
	for i, y := range tail {
		losses[i] = -math.Expm1(y)
	}
	// The second term is for the chance in where the tail begins.
	mean, variance := stat.MeanVariance(losses, nil)
	r.Shortfall, r.ShortfallError = mean, math.Sqrt((variance+level*(mean-r.ValueAtRisk)*(mean-r.ValueAtRisk))/float64(len(tail)))
	return r
}
