package surrogate

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// appendFeatures adds what the data see of a model's jumps: the cumulants that they give
// to a day. Many small jumps and a few large ones can have nearly the same, so a ridge
// that curves in the parameters is straight in these. Other dynamics add nothing.
func appendFeatures(features []float64, m *model.Model, values []float64) []float64 {
	dynamics, err := m.Dynamics(values)
	if err != nil {
		return features
	}
	core, _ := model.Split(dynamics)
	d, ok := core.(model.Discrete)
	if !ok || d.MaxJumps() == 0 {
		return features
	}
	usual := model.State{Level: d.Start().Mean(), Intensity: d.MeanIntensity()}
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
	return features
}
