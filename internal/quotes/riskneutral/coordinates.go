package riskneutral

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/option"
)

// A Case is dynamics at a state.
type Case struct {
	Dynamics model.Dynamics
	State    model.State
}

// Fits reports whether the dynamics are priced by Fourier inversion, and so can be fitted.
func Fits(d model.Dynamics) bool {
	core, _ := option.Underlying(d)
	switch core.(type) {
	case model.SquareRoot, model.Bates:
		return true
	}
	return false
}

// A scale maps a value onto the whole line, in units of how far a risk premium may be expected to move it.
type scale struct{ to, from func(float64) float64 }

func logScale(unit float64) scale {
	return scale{func(v float64) float64 { return math.Log(v) / unit }, func(x float64) float64 { return math.Exp(x * unit) }}
}

func linearScale(unit float64) scale {
	return scale{func(v float64) float64 { return v / unit }, func(x float64) float64 { return x * unit }}
}

func correlationScale(bound, unit float64) scale {
	const inside = 0.999
	return scale{
		func(v float64) float64 { return math.Atanh(max(-inside, min(inside, v/bound))) / unit },
		func(x float64) float64 { return bound * math.Tanh(x*unit) },
	}
}

// A coordinate is one value that the fit moves. It points into a [workCase].
type coordinate struct {
	name  string
	value *float64
	scale scale
}

// A workCase is a case whose values can be changed in place. It holds one of the two dynamics.
type workCase struct {
	squareRoot *model.SquareRoot
	bates      *model.Bates
	state      model.State
}

// newWorkCase copies a case that [Fits].
func newWorkCase(c Case) *workCase {
	w := &workCase{state: c.State}
	core, _ := option.Underlying(c.Dynamics)
	switch d := core.(type) {
	case model.SquareRoot:
		w.squareRoot = &d
	case model.Bates:
		w.bates = &d
	}
	return w
}

func (w *workCase) done() Case {
	if w.bates != nil {
		return Case{*w.bates, w.state}
	}
	if !w.squareRoot.HasStochasticIntensity() {
		w.state.Intensity = w.squareRoot.Omega
	}
	return Case{*w.squareRoot, w.state}
}

// The units of the scales. docs/quotes.md lists them.
const (
	diffusionUnit   = 0.5
	jumpUnit        = 1.0
	jumpMeanUnit    = 0.05
	correlationUnit = 0.3
	// mostCorrelation keeps the transform decaying, and so the inversion quick.
	mostCorrelation = 0.99
)

// coordinates lists what is fitted, under the model's own names. The first is today's variance.
// What is zero in the pattern is absent from the model, and stays so.
func (w *workCase) coordinates(pattern *workCase) (list []coordinate) {
	add := func(present bool, name string, value *float64, s scale) {
		if present {
			list = append(list, coordinate{name, value, s})
		}
	}
	diffusion, jump, jumpMean := logScale(diffusionUnit), logScale(jumpUnit), linearScale(jumpMeanUnit)
	add(true, "v0", &w.state.Level, diffusion)
	if d, has := w.squareRoot, pattern.squareRoot; d != nil {
		jumps := has.Omega > 0
		add(true, "kappa", &d.Kappa, diffusion)
		add(true, "theta", &d.Theta, diffusion)
		add(true, "sigma", &d.Sigma, diffusion)
		add(true, "rho", &d.Rho, correlationScale(mostCorrelation*math.Sqrt(1-has.RhoLambda*has.RhoLambda), correlationUnit))
		add(jumps, "omega", &d.Omega, jump)
		add(jumps, "alpha", &d.Alpha, jumpMean)
		add(jumps && has.Delta > 0, "delta", &d.Delta, jump)
		add(jumps && has.Nu > 0, "nu", &d.Nu, jump)
		add(has.HasStochasticIntensity(), "lambda0", &w.state.Intensity, jump)
		return list
	}
	d, has := w.bates, pattern.bates
	jumps := has.MeanIntensity() > 0
	crashes := jumps && has.Sizes[1].Weight > 0
	add(true, "alpha", &d.Alpha, diffusion)
	add(true, "beta", &d.Beta, diffusion)
	add(true, "sigma", &d.Sigma, diffusion)
	add(true, "rho", &d.Rho, correlationScale(mostCorrelation, correlationUnit))
	add(has.Lambda0 > 0, "lambda0", &d.Lambda0, jump)
	add(has.Lambda1 > 0, "lambda1", &d.Lambda1, jump)
	add(jumps, "gamma", &d.Sizes[0].Mean, jumpMean)
	add(jumps && has.Sizes[0].Deviation > 0, "delta", &d.Sizes[0].Deviation, jump)
	add(crashes, "gamma2", &d.Sizes[1].Mean, jumpMean)
	add(crashes && has.Sizes[1].Deviation > 0, "delta2", &d.Sizes[1].Deviation, jump)
	return list
}

// A space turns cases into points and back. What is not fitted comes from its pattern.
type space struct{ pattern Case }

func (s space) coordinatesOf(w *workCase) []coordinate { return w.coordinates(newWorkCase(s.pattern)) }

func (s space) point(c Case) (x []float64) {
	// A state of zero has no log.
	c.State.Level, c.State.Intensity = max(c.State.Level, 1e-4), max(c.State.Intensity, 1e-3)
	for _, k := range s.coordinatesOf(newWorkCase(c)) {
		x = append(x, k.scale.to(*k.value))
	}
	return x
}

func (s space) caseAt(x []float64) Case {
	w := newWorkCase(s.pattern)
	for i, k := range s.coordinatesOf(w) {
		*k.value = k.scale.from(x[i])
	}
	return w.done()
}
