package scenario

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A model may read a crash as a jump and leave its volatility where it was. No market has. So after
// a shock the volatility is never below what the same return gives with no jump, at the parameters from before it.

// Floored returns an estimate that has learnt a shock, with that rule applied. Each draw is raised to the same rank of the floor.
func (e Estimate) Floored(before Estimate, shock float64) Estimate {
	var floor []posterior.Weighted
	for _, draw := range before.draws {
		floor = append(floor, draw.afterCalm(shock)...)
	}
	if len(floor) == 0 {
		return e
	}
	slices.SortFunc(floor, func(a, b posterior.Weighted) int { return cmp.Compare(a.Value, b.Value) })
	below := make([]float64, len(floor))
	for i, f := range floor {
		below[i] = f.Weight
	}
	floats.CumSum(below, below)
	raise := func(p *point, rank float64) {
		i, _ := slices.BinarySearch(below, rank*below[len(below)-1])
		p.state.Level = max(p.state.Level, floor[min(i, len(floor)-1)].Value)
	}
	e.draws = slices.Clone(e.draws)
	for i := range e.draws {
		raise(&e.draws[i], rankOf(i))
	}
	learnt := e.median.volatility()
	raise(&e.median, 0.5)
	e.reading = report.NewShockReading(before.median.volatility(), learnt, e.median.volatility())
	return e
}

// Fading warns of each crash that the model forgets within days, so that its prices understate it. The first scenario is the unchanged one.
func (pr Pricing) Fading(ctx context.Context, scenarios []Scenario) (warnings []string) {
	// A crash is a fall of 7% or more. It is expected to add 0.6 points for each percent, up to six.
	const crash, risePerFall, enough, month = -0.07, 0.6, 0.06, 30
	unchanged := sync.OnceValue(func() report.Levels { return pr.levels(ctx, scenarios[0].Estimate, month) })
	for _, s := range scenarios {
		if s.Shock == nil || *s.Shock > crash || pr.TotalVolatility > 0 {
			continue
		}
		rise := float64(pr.levels(ctx, s.Estimate, month).AtTheMoney - unchanged().AtTheMoney)
		if rise < min(-risePerFall**s.Shock, enough) {
			warnings = append(warnings, fmt.Sprintf("%q moves one-month volatility by only %+.1f points, which understates a crash, as volatility "+
				"reacts little or fades fast in this run: use a run of five years or more, or add --vol-shift", s.Name, 100*rise))
		}
	}
	return warnings
}

func (p point) volatility() float64 { return p.dynamics.Volatility(p.state.Level) }

// afterCalm is the law of a draw's next level, given a return that had no jump. Such a return may put the level that drove it far beyond
// the filter's grid, so that level's law is taken as the normal, or for a variance the gamma, with the filter's mean and deviation.
func (p point) afterCalm(y float64) (next []posterior.Weighted) {
	const nodes, below, above, negligible = 500, 6, 44, 1e-7
	levelAt := func(z float64) (level, logPrior float64) { return p.levelMean + z*p.levelDeviation, -z * z / 2 }
	if p.dynamics.Domain() == model.NonNegative {
		shape := p.levelMean * p.levelMean / (p.levelDeviation * p.levelDeviation)
		levelAt = func(z float64) (level, logPrior float64) {
			logRatio := z * min(1/math.Sqrt(shape), 0.5)
			return p.levelMean * math.Exp(logRatio), min(shape, 1e12) * (logRatio - math.Expm1(logRatio))
		}
	}
	var logs []float64
	var laws []distuv.Normal
	for i := range nodes {
		level, logPrior := levelAt(float64(i)*(below+above)/nodes - below)
		if logDensity, law := calmDay(p.dynamics, model.State{Level: level, Intensity: p.state.Intensity}, y); logPrior+logDensity > math.Inf(-1) {
			logs, laws = append(logs, logPrior+logDensity), append(laws, law)
		}
	}
	if len(logs) == 0 {
		return nil
	}
	total := floats.LogSumExp(logs)
	for i, law := range laws {
		if weight := math.Exp(logs[i] - total); weight > negligible {
			// Gauss and Hermite's rule of three points.
			next = append(next, posterior.Weighted{Value: law.Mu, Weight: 4 * weight},
				posterior.Weighted{Value: law.Mu - math.Sqrt(3)*law.Sigma, Weight: weight}, posterior.Weighted{Value: law.Mu + math.Sqrt(3)*law.Sigma, Weight: weight})
		}
	}
	return next
}

// calmDay gives the log density of a return with no jump, and the law of the next level given it.
func calmDay(d model.Dynamics, state model.State, y float64) (logDensity float64, next distuv.Normal) {
	core, days := model.Split(d)
	day := days.Ahead(0, 0)
	day.Return = y - days.MeanOn(day)
	switch own := core.(type) {
	case *model.Extended:
		core = own.Plain
	case model.Bates: // A day is one Euler step.
		core = model.SquareRoot{Kappa: own.Beta, Theta: own.Alpha / own.Beta, Sigma: own.Sigma, Rho: own.Rho, Period: own.Period}
	case model.General:
		var weight, square float64
		for _, c := range own.Next(nil, state.Level, day) {
			if c.Jumps == 0 {
				weight, next.Mu, square = weight+c.Weight, next.Mu+c.Weight*c.Mean, square+c.Weight*(c.Mean*c.Mean+c.Deviation*c.Deviation)
			}
		}
		next.Mu /= weight
		next.Sigma = math.Sqrt(max(square/weight-next.Mu*next.Mu, 0))
		return own.LogDensity(state.Level, day) + math.Log(weight), next
	}
	discrete, ok := core.(model.Discrete)
	if !ok {
		return math.Inf(-1), next
	}
	law := discrete.Law(state, 0)
	slope := law.Covariance / law.ReturnVariance
	next = distuv.Normal{Mu: law.StateMean + slope*(day.Return-law.ReturnMean), Sigma: math.Sqrt(max(law.StateVariance-slope*law.Covariance, 0))}
	return distuv.Normal{Mu: law.ReturnMean, Sigma: math.Sqrt(law.ReturnVariance)}.LogProb(day.Return), next
}
