package surrogate

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/model"
)

// appendFeatures adds what the data see of a model's jumps: the cumulants that they give
// to a day. Many small jumps and a few large ones can have nearly the same, so a ridge
// that curves in the parameters is straight in these. Other dynamics add nothing.
//
// A stored surrogate reads as many features as it was made with, so new ones go last.
func appendFeatures(features []float64, m *model.Model, values []float64, usualDeviation float64) []float64 {
	d, usual, ok := jumpsOf(m, values)
	if !ok {
		return features
	}
	calm, one := d.Law(usual, 0), d.Law(usual, 1)
	rate := math.Exp(one.LogProbability - calm.LogProbability)

	// A return's jump is a normal, plus an exponential of this mean if the state jumps too.
	loaded := one.JumpLoading * one.JumpScale
	mean := one.ReturnMean - calm.ReturnMean + loaded
	variance := one.ReturnVariance - calm.ReturnVariance + loaded*loaded
	third := 2 * loaded * loaded * loaded
	second := mean*mean + variance
	skew := mean*(mean*mean+3*variance) + third
	fourth := mean*mean*(mean*mean+6*variance) + 3*variance*variance + third*(4*mean+3*loaded)
	features = append(features, mean, math.Sqrt(variance),
		rate*mean, rate*second, math.Cbrt(rate*skew), math.Sqrt(math.Sqrt(rate*fourth)), math.Log(calm.ReturnVariance+rate*second))

	leverage := calm.Covariance / calm.ReturnVariance
	ownStep := math.Sqrt(calm.StateVariance/calm.ReturnVariance - leverage*leverage)
	driftAtZero := d.Law(model.State{Intensity: usual.Intensity}, 0).StateMean
	features = append(features, leverage, ownStep, driftAtZero)
	if scale := one.JumpScale; scale > 0 {
		features = append(features, rate*scale, math.Sqrt(rate)*scale, rate*scale*(mean+loaded))
	}
	if d.Domain() == model.Real {
		features = appendOutlook(features, d, usual)
	}
	return append(appendTails(features, calm, one, usualDeviation), calm.ReturnMean)
}

// appendTails adds what the days in the tails of the data ask of a jump, given the laws without and with
// one: how likely it makes their return, and how far it then moves the variance.
func appendTails(features []float64, calm, one model.Law, usualDeviation float64) []float64 {
	rate := math.Exp(one.LogProbability - calm.LogProbability)
	// The calm part is made the same for all parameters.
	one.ReturnMean -= calm.ReturnMean
	one.ReturnVariance += usualDeviation*usualDeviation - calm.ReturnVariance
	for _, deviations := range [...]float64{-4, -2.5, 2.5, 4} {
		features = append(features, math.Sqrt(rate*one.Density(deviations*usualDeviation)))
	}
	if one.JumpScale > 0 {
		// A jump below about this makes little difference.
		small := 0.1 * model.TradingDays * usualDeviation * usualDeviation
		for _, deviations := range [...]float64{-7, -3, 0} {
			features = append(features, math.Log(small+one.MeanStateJump(deviations*usualDeviation)))
		}
	}
	return features
}

// jumpsOf gives the dynamics at some values, and their usual state, if they have jumps with a known law.
func jumpsOf(m *model.Model, values []float64) (d model.Discrete, usual model.State, ok bool) {
	dynamics, err := m.Dynamics(values)
	if err != nil {
		return nil, usual, false
	}
	core, _ := model.Split(dynamics)
	if d, ok = core.(model.Discrete); !ok || d.MaxJumps() == 0 {
		return nil, usual, false
	}
	return d, model.State{Level: d.Start().Mean(), Intensity: d.MeanIntensity()}, true
}

// usualDeviation is the median over the parameter sets of a calm day's, or zero if they have no jumps.
func usualDeviation(m *model.Model, sets [][]float64) float64 {
	var variances []float64
	for _, values := range sets {
		if d, usual, ok := jumpsOf(m, values); ok {
			variances = append(variances, d.Law(usual, 0).ReturnVariance)
		}
	}
	if variances == nil {
		return 0
	}
	slices.Sort(variances)
	return math.Sqrt(variances[len(variances)/2])
}

// appendOutlook adds the mean and the log variance of the level, a month and a year on. As the
// persistence nears one, those change far faster than the parameters do.
func appendOutlook(features []float64, d model.Discrete, from model.State) []float64 {
	step := d.Law(from, 0)
	persistence := d.Law(model.State{Level: from.Level + 1, Intensity: from.Intensity}, 0).StateMean - step.StateMean
	for _, days := range []float64{20, 250} {
		drift := (step.StateMean - from.Level) * geometricSum(persistence, days)
		variance := step.StateVariance * geometricSum(persistence*persistence, days)
		features = append(features, math.Asinh(drift), math.Log(variance))
	}
	return features
}

// geometricSum is 1 + ratio + ratio² + …, with a whole number of terms.
func geometricSum(ratio, terms float64) float64 {
	if ratio == 1 {
		return terms
	}
	return (1 - math.Pow(ratio, terms)) / (1 - ratio)
}
