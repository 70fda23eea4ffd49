package charfn

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/model"
)

// StepAndExplain is [Filter.Step], and also describes the return given those up
// to it. The volatility and the intensity are those at the end of its day.
func (f *Filter) StepAndExplain(y float64) (float64, model.Explanation, error) {
	var x model.Explanation
	results, err := f.invert(f.parts, y)
	if err != nil {
		return 0, x, err
	}
	density := results[0].moments[0] + results[1].moments[0]
	// The density's response to a weight on the jumps is the mean of what is weighed (section A.3).
	response := func(p *part) (relative float64) {
		nudged, nudgedErr := f.invert([]*part{f.parts[0], p}, y)
		err = cmp.Or(err, nudgedErr)
		return (nudged[0].moments[0]+nudged[1].moments[0])/density*math.Exp(nudged[0].logScale-results[0].logScale) - 1
	}
	if f.counted != nil {
		x.JumpProbability = min(max(results[1].moments[0]/density, 0), 1)
		x.Jumps = max(response(f.counted)/nudge, x.JumpProbability)
		x.ReturnJump = response(f.sized) / sizeNudge
	}
	logDensity, updateErr := f.update(results)
	x.Intensity = f.dynamics.Lambda0 + f.dynamics.Lambda1*f.variance.mean()
	x.Volatilities, x.Probabilities = f.variance.volatilities()
	return logDensity, x, cmp.Or(err, updateErr)
}

// volatilities is the law of the square root, by the trapezoid rule in the log.
func (g gamma) volatilities() (values, probabilities []float64) {
	step := 0.2 / math.Sqrt(g.shape+1)
	for k := -int(min(30+60/g.shape, 400)); k <= 30; k++ {
		t := float64(k) * step
		values = append(values, math.Sqrt(g.mean()*math.Exp(t)))
		probabilities = append(probabilities, math.Exp(g.shape*(t-math.Expm1(t))))
	}
	floats.Scale(1/floats.Sum(probabilities), probabilities)
	return values, probabilities
}
