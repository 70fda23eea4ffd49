package forecast

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/parallel"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Case is one parameter set after the last return, with equally likely states
// that may drive the next, in order of their level.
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
		drawn, err := p.drawStates(d, rng.New(seed, streamStates, uint64(i)), max(states, 1))
		slices.SortStableFunc(drawn, func(a, b model.State) int { return cmp.Compare(a.Level, b.Level) })
		return Case{d, drawn}, err
	}, func(_ int, c Case) { cases = append(cases, c) })
	return cases, err
}

func (p Posterior) drawStates(d model.Dynamics, random *rand.Rand, count int) (states []model.State, err error) {
	if _, ok := d.(model.Discrete); ok {
		f, err := dnfcore.NewFilter(d, p.Grid)
		if err == nil {
			err = f.Run(p.Returns)
		}
		if err != nil {
			return nil, err
		}
		return f.Draw(random, count), nil
	}
	f, err := charfn.NewFilter(d)
	for t := 0; t < len(p.Returns) && err == nil; t++ {
		_, err = f.Step(p.Returns[t])
	}
	if err != nil {
		return nil, err
	}
	mean, sd := f.Variance()
	for range count {
		states = append(states, model.State{Level: distuv.Gamma{Alpha: mean * mean / (sd * sd), Beta: mean / (sd * sd), Src: random}.Rand()})
	}
	return states, nil
}

// A Horizon is the predictive law some periods ahead.
type Horizon struct {
	// Volatility is the annualised diffusive volatility of the last period, and
	// Return the log return over all of them.
	Volatility, Return posterior.Marginal
	Risks              []Risk
}

// A Risk gives losses as shares of a long position's value. ValueAtRisk is
// exceeded with probability 1 − Level, and Shortfall is the mean loss when it is.
// Error and ShortfallError are the simulation's standard errors in the two.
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
	returns, volatilities, horizons := make([]float64, len(states)), make([]float64, len(states)), make([]Horizon, periods)
	for t := range horizons {
		err := parallel.For(ctx, threads, len(cases), func(c int) {
			for i := starts[c]; i < starts[c]+len(cases[c].States); i++ {
				// A path that has exploded stays so, and so stays a number.
				if math.Abs(returns[i]) < 1e3 {
					p := model.Advance(cases[c].Dynamics, &states[i], randoms[c])
					returns[i], volatilities[i] = returns[i]+p.Return, p.Volatility
				}
			}
		})
		if err != nil {
			return nil, err
		}
		sorted := slices.Sorted(slices.Values(returns))
		horizons[t] = Horizon{Volatility: describeSorted(slices.Sorted(slices.Values(volatilities))), Return: describeSorted(sorted)}
		for _, level := range levels {
			horizons[t].Risks = append(horizons[t].Risks, riskOf(sorted, level))
		}
	}
	return horizons, nil
}

func quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)))] }

// describeSorted merges ties, so that quantiles fall between the filter's nodes and not on them.
func describeSorted(sorted []float64) posterior.Marginal {
	distinct := make([]posterior.Weighted, 0, len(sorted))
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			distinct = append(distinct, posterior.Weighted{Value: x})
		}
		distinct[len(distinct)-1].Weight++
	}
	return posterior.Describe(distinct)
}

func riskOf(sorted []float64, level float64) Risk {
	loss := func(p float64) float64 { return -math.Expm1(quantile(sorted, p)) }
	p := 1 - level
	spread := math.Sqrt(p * level / float64(len(sorted)))
	r, tail := Risk{Level: level, ValueAtRisk: loss(p), Error: (loss(p-spread) - loss(p+spread)) / 2}, sorted[:int(p*float64(len(sorted)))]
	losses := make([]float64, len(tail))
	for i, y := range tail {
		losses[i] = -math.Expm1(y)
	}
	// The second term is for the chance in where the tail begins.
	mean, variance := stat.MeanVariance(losses, nil)
	r.Shortfall, r.ShortfallError = mean, math.Sqrt((variance+level*(mean-r.ValueAtRisk)*(mean-r.ValueAtRisk))/float64(len(tail)))
	return r
}
