package model

import "math"

// A ReturnCDF is [General] dynamics that know the distribution function of the
// return. It is optional: without it the density is integrated, which is slower.
type ReturnCDF interface {
	// ReturnCDF is the probability of a return below day.Return, given the level that drives it.
	ReturnCDF(level float64, day Day) float64
}

// A Predictive is the law of one day's return given the state, before anything of that day is observed.
type Predictive struct {
	core Dynamics
	// daily is the same, or nil if the volatility does not depend on the day.
	daily DailyVolatility
	day   Day
	mean  float64
}

// PredictiveOf returns the law on day t, which follows the given return.
// The dynamics must be in discrete time; see [IsDiscreteTime].
func PredictiveOf(d Dynamics, t int, previous float64) Predictive {
	core, days := Split(d)
	day := days.Ahead(t, previous)
	daily, _ := core.(DailyVolatility)
	return Predictive{core: core, daily: daily, day: day, mean: days.MeanOn(day)}
}

// Volatility is the annualised diffusive volatility that a state gives the day.
func (p Predictive) Volatility(state State) float64 {
	if p.daily != nil {
		return p.daily.VolatilityOn(state.Level, p.day)
	}
	return p.core.Volatility(state.Level)
}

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
		return integratedCDF(d, state.Level, p.day)(y)
	case Discrete:
		return CDF(d, state, y)
	}
	return math.NaN()
}

// CDFOf is [Predictive.CDF] for many returns at one state. A density is then integrated only once.
func (p Predictive) CDFOf(state State) func(y float64) float64 {
	_, hasOwn := p.core.(ReturnCDF)
	if d, isGeneral := p.core.(General); isGeneral && !hasOwn {
		cdf := integratedCDF(d, state.Level, p.day)
		return func(y float64) float64 { return cdf(y - p.mean) }
	}
	return func(y float64) float64 { return p.CDF(state, y) }
}

// EachLaw visits the laws whose mixture is the return's, until the probability that is left is negligible. It has one
// for each number of jumps, and for each τ of a t error. It reports false if the return has no such closed form.
func (p *Predictive) EachLaw(state State, negligible float64, visit func(probability float64, law *Law)) bool {
	switch d := p.core.(type) {
	case *Extended:
		d.eachLaw(state.Level, p.day, func(probability float64, law *Law) float64 {
			law.ReturnMean += p.mean
			visit(probability, law)
			return negligible
		})
		return true
	case ReturnCDF, General:
	case Discrete:
		var law Law
		for jumps, left := 0, 1.0; jumps < jumpCounts(d) && !(left < negligible); jumps++ {
			law = d.Law(state, jumps)
			law.ReturnMean += p.mean
			probability := math.Exp(law.LogProbability)
			visit(probability, &law)
			left -= probability
		}
		return true
	}
	return false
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
		for jumps := range jumpCounts(d) {
			law := d.Law(state, jumps)
			density += math.Exp(law.LogProbability) * law.Density(y)
		}
		return math.Log(density)
	}
	return math.NaN()
}
