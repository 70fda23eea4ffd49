package forecast

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/normal"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

// A path is one future. Given its shocks, the sum of its returns is normal.
type path struct {
	state          model.State
	weight         float64
	mean, variance float64
	// These are of the last return, and of it with the sum. An autoregressive mean carries them on.
	last, lastVariance, covariance float64
	shocks                         model.Shocks
	// blockLeft is for [periodDraws.at].
	blockLeft float64
}

// A replicate is a set of paths that is unbiased by itself, so that the scatter among several is their error.
type replicate struct {
	outlook *Outlook
	random  *rand.Rand
	// paths are in the order of their starts, and ends has where those of each start end.
	paths []path
	ends  []int
	// periods counts those that the paths have been through.
	periods      int
	returns      *normal.Mixture
	volatilities histogram
}

func (o *Outlook) newReplicate(paths int, seed, number uint64) *replicate {
	r := &replicate{outlook: o, random: rng.New(seed, streamPaths, number, uint64(paths)), paths: make([]path, paths), returns: normal.NewMixture(normal.Coarse)}
	total, passed, shift := 0.0, 0.0, r.random.Float64()
	for _, s := range o.starts {
		total += s.weight
	}
	stateAxis, waitAxis, gapAxis, sizeAxis := newAxis(0, r.random), newAxis(1, r.random), newAxis(2, r.random), newAxis(3, r.random)
	i := 0
	for _, s := range o.starts {
		passed += s.weight
		cumulative := floats.CumSum(make([]float64, len(s.states)), s.probabilities)
		drivesJumps := s.dynamics.MeanIntensity() > 0 && model.PredictiveOf(s.dynamics, 0, 0).Drive() != nil
		for ; i < paths && float64(i)+shift <= float64(paths)*(passed/total); i++ {
			j := min(sort.SearchFloat64s(cumulative, stateAxis.at(i)), len(s.states)-1)
			p := path{state: s.states[j], weight: 1}
			if drivesJumps {
				// Early jumps are rare and make the tail. So they are drawn more often, and weigh less.
				u := waitAxis.at(i)
				p.shocks.Jumps, p.weight = model.JumpShocks{Wait: -math.Log1p(-u * u), Gap: -math.Log(gapAxis.at(i)), Size: -math.Log(sizeAxis.at(i))}, 2*u
			}
			r.paths[i] = p
		}
		r.ends = append(r.ends, i)
	}
	return r
}

// step takes every path through another period.
func (r *replicate) step() {
	draws := newPeriodDraws(r.periods, r.random)
	r.volatilities.reset()
	first := 0
	for k, end := range r.ends {
		if d := r.outlook.starts[k].dynamics; end > first {
			r.stepSome(d, first, end, draws)
		}
		first = end
	}
	r.periods++
}

// stepSome is step for the paths of one parameter set.
func (r *replicate) stepSome(d model.Dynamics, first, end int, draws periodDraws) {
	given := model.PredictiveOf(d, r.periods, 0)
	drive, meanTerm := given.Drive(), given.MeanTerm()
	if drive == nil {
		r.stepPlainly(d, r.paths[first:end])
		return
	}
	carried := model.PredictiveOf(d, r.periods, 1).MeanTerm() - meanTerm
	for i := first; i < end; i++ {
		p := &r.paths[i]
		if p.hasExploded() {
			r.volatilities.add(p.weight, given.Volatility(p.state))
			continue
		}
		p.shocks.State, p.shocks.Scale = draws.at(i, &p.blockLeft)
		mean, variance, volatility := drive(&p.state, &p.shocks, r.random)
		p.add(meanTerm+mean, variance, carried)
		r.volatilities.add(p.weight, volatility)
	}
}

// stepPlainly draws the returns themselves.
func (r *replicate) stepPlainly(d model.Dynamics, paths []path) {
	_, days := model.Split(d)
	for i := range paths {
		p := &paths[i]
		day := days.Ahead(r.periods, p.last)
		r.volatilities.add(p.weight, model.VolatilityOn(d, p.state.Level, day))
		if !p.hasExploded() {
			p.add(d.Step(r.random, &p.state, day).Return, 0, 0)
		}
	}
}

// hasExploded is true of a path that is then left as it is, and so stays a number.
func (p *path) hasExploded() bool { return p.mean*p.mean+p.variance > 1e6 }

// add takes in a return that is normal, plus a share of the last one.
func (p *path) add(mean, variance, carried float64) {
	p.last = mean + carried*p.last
	p.lastVariance = variance + carried*carried*p.lastVariance
	p.mean += p.last
	p.variance += 2*carried*p.covariance + p.lastVariance
	p.covariance = carried*p.covariance + p.lastVariance
}

// sum mixes the paths' laws of the return so far.
func (r *replicate) sum() normal.Sum {
	// No path's law is narrower than this share of a typical return. That keeps the mixture smooth, and adds under 0.1% to its variance.
	const narrowest = 0.03
	least := narrowest * r.typicalReturn()
	r.returns.Reset()
	for i := range r.paths {
		p := &r.paths[i]
		r.returns.Add(p.weight, min(max(p.mean, -1e6), 1e6), max(p.variance, least*least))
	}
	return r.returns.Sum()
}

func (r *replicate) typicalReturn() float64 {
	return r.outlook.Next.scale * math.Sqrt(float64(r.periods))
}

func (r *replicate) lawOf(sum normal.Sum) (Law, error) {
	weight := sum.Weight()
	law, err := Tabulate(func(y float64) float64 { return sum.Below(y) / weight }, r.outlook.Next.centre*float64(r.periods), r.typicalReturn())
	if err != nil {
		return law, fmt.Errorf("a simulated path is not a number in period %d: forecast fewer periods, or use parameters under which the variance reverts", r.periods)
	}
	return law, nil
}

// Over forecasts the sum of the next periods' log returns from a few thousand paths, which is enough for a backtest.
// It gives the law, and the log density at the sum that came. Each stream of a seed has its own paths.
func (o Outlook) Over(periods int, y float64, seed, stream uint64) (law Law, logDensity float64, err error) {
	const paths = 4096
	r := o.newReplicate(paths, seed, stream)
	for range periods - 1 {
		r.step()
	}
	// Drawn returns give no density, but the last period's does.
	var logs []float64
	if model.PredictiveOf(o.starts[0].dynamics, 0, 0).Drive() == nil {
		for i, p := range r.paths {
			given := model.PredictiveOf(o.starts[sort.SearchInts(r.ends, i+1)].dynamics, r.periods, p.last)
			logs = append(logs, math.Log(p.weight/paths)+given.LogDensity(p.state, y-p.mean))
		}
	}
	r.step()
	sum := r.sum()
	law, err = r.lawOf(sum)
	if logs != nil {
		return law, floats.LogSumExp(logs), err
	}
	return law, sum.LogDensity(y), err
}
