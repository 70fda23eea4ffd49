package baseline

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
)

// A family says which of a garch's parameters are free.
type family struct{ asymmetric, studentT bool }

// starts are for returns of variance 1. A short or crash-ridden series often has
// several maxima, which differ most in their memory.
var starts = []garch{
	{constant: 0.03, rise: 0.04, fall: 0.12, memory: 0.89, freedom: 8},
	{constant: 0.004, rise: 0.015, fall: 0.015, memory: 0.98, freedom: 5},
	{constant: 0.2, rise: 0.2, fall: 0.2, memory: 0.6, freedom: 12},
	{constant: 0.7, rise: 0.15, fall: 0.25, memory: 0.1, freedom: 4},
}

// fit maximises the likelihood from each start, and keeps the best.
func (f family) fit(returns []float64) (garch, error) {
	if slices.Min(returns) == slices.Max(returns) {
		return garch{}, ErrNoVariance
	}
	centre, scale := stat.MeanStdDev(returns, nil)
	standardised := make([]float64, len(returns))
	for t, y := range returns {
		standardised[t] = (y - centre) / scale
	}
	best, greatest := garch{}, math.Inf(-1)
	for _, start := range starts {
		if g, value := f.climb(standardised, start); value > greatest {
			best, greatest = g, value
		}
	}
	if math.IsInf(greatest, 0) {
		return garch{}, errors.New("the likelihood is not finite from any start")
	}
	best.mean = centre + scale*best.mean
	best.constant *= scale * scale
	return best, nil
}

// climb runs BFGS from a start, and again from where it ends until that gains nothing.
func (f family) climb(returns []float64, start garch) (best garch, greatest float64) {
	const mostPasses, leastGain = 5, 1e-4
	n := float64(len(returns))
	greatest = math.Inf(-1)
	// The search asks for the value and then the gradient at a point, and one pass gives both.
	var last, lastGradient, bestAngles []float64
	var lastValue float64
	evaluate := func(angles []float64) {
		if slices.Equal(angles, last) {
			return
		}
		g := f.at(angles)
		value, gradient := g.logLikelihood(returns)
		last = slices.Clone(angles)
		lastValue = value
		lastGradient = f.byAngles(angles, gradient)
		if value > greatest {
			best, greatest, bestAngles = g, value, last
		}
	}
	problem := optimize.Problem{
		Func: func(angles []float64) float64 {
			evaluate(angles)
			return -lastValue / n
		},
		Grad: func(gradient, angles []float64) {
			evaluate(angles)
			for i := range gradient {
				gradient[i] = -lastGradient[i] / n
			}
		},
	}
	settings := optimize.Settings{GradientThreshold: 1e-6, MajorIterations: 300, Converger: &optimize.FunctionConverge{Absolute: 1e-7 / n, Iterations: 5}}
	bestAngles = f.anglesOf(start)
	for range mostPasses {
		before := greatest
		// A line search fails where rounding hides the last gains. The best point so far stands.
		result, err := optimize.Minimize(problem, bestAngles, &settings, &optimize.BFGS{})
		isFlat := err == nil && result.Status == optimize.GradientThreshold
		if isFlat || !(greatest-before > leastGain) {
			break
		}
	}
	return best, greatest
}

// An interval bounds a parameter, which the search sees as an angle: the parameter is
// low + (high − low) sin² of it. A maximum on a bound, as an index's rise of 0 is,
// then lies at a finite angle and is as smooth as any other.
type interval struct{ low, high float64 }

func (b interval) at(angle float64) float64 {
	return b.low + (b.high-b.low)*math.Sin(angle)*math.Sin(angle)
}
func (b interval) slope(angle float64) float64 { return (b.high - b.low) * math.Sin(2*angle) }
func (b interval) angleOf(x float64) float64 {
	return math.Asin(math.Sqrt((x - b.low) / (b.high - b.low)))
}

// The bounds, for returns of mean 0 and variance 1. They do not ask for a finite
// long-run variance, which a one-day forecast does not need.
var (
	means           = interval{-1, 1}
	constants       = interval{1e-6, 4}
	reactions       = interval{0, 1}
	memories        = interval{0, 0.9999}
	inverseFreedoms = interval{1.0 / 500, 1 / 2.1}
)

// The places of the angles. Those that a family does not use stay where they start.
const (
	meanAngle = iota
	constantAngle
	riseAngle
	fallAngle
	memoryAngle
	freedomAngle
	angleCount
)

func (f family) at(angles []float64) garch {
	g := garch{
		mean: means.at(angles[meanAngle]), constant: constants.at(angles[constantAngle]),
		rise: reactions.at(angles[riseAngle]), memory: memories.at(angles[memoryAngle]), freedom: math.Inf(1),
	}
	g.fall = g.rise
	if f.asymmetric {
		g.fall = reactions.at(angles[fallAngle])
	}
	if f.studentT {
		g.freedom = 1 / inverseFreedoms.at(angles[freedomAngle])
	}
	return g
}

func (f family) anglesOf(g garch) []float64 {
	if !f.asymmetric {
		g.rise = (g.rise + g.fall) / 2
	}
	return []float64{
		meanAngle: means.angleOf(g.mean), constantAngle: constants.angleOf(g.constant),
		riseAngle: reactions.angleOf(g.rise), fallAngle: reactions.angleOf(g.fall),
		memoryAngle: memories.angleOf(g.memory), freedomAngle: inverseFreedoms.angleOf(1 / g.freedom),
	}
}

// byAngles turns derivatives by the parameters into derivatives by the angles.
func (f family) byAngles(angles []float64, gradient garch) []float64 {
	by := make([]float64, angleCount)
	by[meanAngle] = gradient.mean * means.slope(angles[meanAngle])
	by[constantAngle] = gradient.constant * constants.slope(angles[constantAngle])
	by[memoryAngle] = gradient.memory * memories.slope(angles[memoryAngle])
	if f.asymmetric {
		by[riseAngle] = gradient.rise * reactions.slope(angles[riseAngle])
		by[fallAngle] = gradient.fall * reactions.slope(angles[fallAngle])
	} else {
		by[riseAngle] = (gradient.rise + gradient.fall) * reactions.slope(angles[riseAngle])
	}
	if f.studentT {
		inverse := inverseFreedoms.at(angles[freedomAngle])
		by[freedomAngle] = -gradient.freedom / (inverse * inverse) * inverseFreedoms.slope(angles[freedomAngle])
	}
	return by
}
