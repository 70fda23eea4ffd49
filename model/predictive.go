package model

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// A ReturnCDF is [General] dynamics that know the distribution function of the
// return. It is optional: without it the density is integrated, which is slower.
type ReturnCDF interface {
	// ReturnCDF is the probability of a return below day.Return, given the level that drives it.
	ReturnCDF(level float64, day Day) float64
}

// A Predictive is the law of one day's return given the state, before anything of that day is observed.
type Predictive struct {
	core Dynamics
	day  Day
	mean float64
}

// PredictiveOf returns the law on day t, which follows the given return.
// The dynamics must be in discrete time; see [IsDiscreteTime].
func PredictiveOf(d Dynamics, t int, previous float64) Predictive {
	core, days := Split(d)
	day := days.Ahead(t, previous)
	return Predictive{core, day, days.MeanOn(day)}
}

// Volatility is the annualised diffusive volatility that a state gives the day.
func (p Predictive) Volatility(state State) float64 { return VolatilityOn(p.core, state.Level, p.day) }

// MeanTerm is what the model's mean and regressors add to the day's return.
func (p Predictive) MeanTerm() float64 { return p.mean }

// CDF is the probability of a return below y.
func (p Predictive) CDF(state State, y float64) float64 {
	y -= p.mean
	switch d := p.core.(type) {
	case ReturnCDF:
		p.day.Return = y
		return d.ReturnCDF(state.Level, p.day)
	case General:
		probability, _ := integrateBelow(d, state.Level, p.day, y)
		return probability
	case Discrete:
		return CDF(d, state, y)
	}
	return math.NaN()
}

// AppendLaws appends the return's law for each number of jumps, until less than a probability
// is left. It appends nothing unless the dynamics are [Discrete] and no more than that.
func (p Predictive) AppendLaws(laws []Law, state State, negligible float64) []Law {
	switch d := p.core.(type) {
	case ReturnCDF, General:
	case Discrete:
		left := 1.0
		for jumps := range min(d.MaxJumps(), vecmath.MostJumps) + 1 {
			law := d.Law(state, jumps)
			law.ReturnMean += p.mean
			laws = append(laws, law)
			if left -= math.Exp(law.LogProbability); left < negligible {
				break
			}
		}
	}
	return laws
}

// LogDensity is that of the return y, with any other observation of the day left out.
func (p Predictive) LogDensity(state State, y float64) float64 {
	y -= p.mean
	switch d := p.core.(type) {
	case General:
		p.day.Return = y
		return d.LogDensity(state.Level, p.day)
	case Discrete:
		density := 0.0
		for jumps := range min(d.MaxJumps(), vecmath.MostJumps) + 1 {
			law := d.Law(state, jumps)
			density += math.Exp(law.LogProbability) * law.Density(y)
		}
		return math.Log(density)
	}
	return math.NaN()
}

// Put is the mean of max(1 − exp(return − y), 0).
func (p Predictive) Put(state State, y float64) float64 {
	y -= p.mean
	switch d := p.core.(type) {
	case *Extended:
		p.day.Return = y
		return d.put(state.Level, p.day)
	case General:
		_, put := integrateBelow(d, state.Level, p.day, y)
		return put
	case Discrete:
		return Put(d, state, y)
	}
	return math.NaN()
}

// gaussNodes and gaussWeights are the Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (nodes, weights [5]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// integrateBelow finds the probability of a return below y, and the value of a put struck there.
//
// It integrates in u, where the return is scale × sinh(u): that is even near zero
// and logarithmic in the tails. Panels are halved until the whole density sums to
// one, so that a narrow jump far out is not missed.
func integrateBelow(d General, level float64, day Day, y float64) (probability, put float64) {
	const (
		reach, widestPanel, narrowestPanel = 12, 0.6, 0.01
		tolerance                          = 1e-5
		// A daily return is about a sixteenth of the annual volatility.
		scalePerVolatility = 1.0 / 32
	)
	scale := scalePerVolatility * VolatilityOn(d, level, day)
	strike := min(max(math.Asinh(y/scale), -reach), reach)
	over := func(from, to, width float64) (mass, payoff float64) {
		panels := math.Ceil((to - from) / width)
		step := (to - from) / panels
		for panel := 0.0; panel < panels; panel++ {
			for k, node := range gaussNodes {
				growth := math.Exp(from + (panel+node)*step)
				day.Return = scale * (growth - 1/growth) / 2
				logDensity := d.LogDensity(level, day)
				if logDensity < -100 {
					continue
				}
				part := math.Exp(logDensity) * gaussWeights[k] * step * scale * (growth + 1/growth) / 2
				mass += part
				if day.Return < y {
					payoff -= part * math.Expm1(day.Return-y)
				}
			}
		}
		return mass, payoff
	}
	for width := widestPanel; ; width /= 2 {
		below, payoff := over(-reach, strike, width)
		above, _ := over(strike, reach, width)
		total := below + above
		switch {
		case math.Abs(total-1) < tolerance, width < narrowestPanel && total != 0:
			return below / total, payoff / total
		case width < narrowestPanel && y > 0:
			// At a variance next to zero the return is its drift, which is next to zero too.
			return 1, -math.Expm1(-y)
		case width < narrowestPanel:
			return 0, 0
		}
	}
}
