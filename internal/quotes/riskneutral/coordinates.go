package riskneutral

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A Case is dynamics at a state.
type Case struct {
	Dynamics model.Dynamics
	State    model.State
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

// The units of the scales. docs/quotes.md lists them.
const (
	diffusionUnit   = 0.5
	jumpUnit        = 1.0
	jumpMeanUnit    = 0.05
	correlationUnit = 0.3
	// mostCorrelation keeps the transform decaying, and so the inversion quick.
	mostCorrelation = 0.99
)

var (
	diffusionScale = logScale(diffusionUnit)
	jumpScale      = logScale(jumpUnit)
	jumpMeanScale  = linearScale(jumpMeanUnit)
)

// A coordinate is one value that a fit can move, under the model's own name. It points into an [adjustable].
type coordinate struct {
	name  string
	value *float64
	scale scale
	// isPresent is false for a part that the model lacks, such as jumps at a rate of zero.
	isPresent bool
}

// A space turns cases into points and back. What the pattern lacks is not fitted, and comes from it.
type space struct{ pattern Case }

// coordinatesOf lists those that are fitted, on the pattern's scales.
func (s space) coordinatesOf(a adjustable) (fitted []coordinate) {
	own := a.coordinates()
	for i, k := range adjustableOf(s.pattern).coordinates() {
		if k.isPresent {
			k.value = own[i].value
			fitted = append(fitted, k)
		}
	}
	return fitted
}

func (s space) point(c Case) (x []float64) {
	// A state of zero has no log.
	c.State.Level, c.State.Intensity = max(c.State.Level, 1e-4), max(c.State.Intensity, 1e-3)
	for _, k := range s.coordinatesOf(adjustableOf(c)) {
		x = append(x, k.scale.to(*k.value))
	}
	return x
}

func (s space) caseAt(x []float64) Case {
	a := adjustableOf(s.pattern)
	for i, k := range s.coordinatesOf(a) {
		*k.value = k.scale.from(x[i])
	}
	return a.asCase()
}
