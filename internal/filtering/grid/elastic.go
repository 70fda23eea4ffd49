package grid

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// newGeneralLattice learns the spacing from the dynamics' own steps on a quiet
// day, at a low and a high level. The filter refines it where the data need more.
func newGeneralLattice(d model.General, days model.Days, density float64) (Lattice, error) {
	mean, spread := d.Start().Mean(), d.Start().StdDev()
	stepAt := func(level float64) float64 {
		var heaviest model.Component
		for _, c := range d.Next(nil, level, days.Ahead(0, 0)) {
			if c.Weight > heaviest.Weight {
				heaviest = c
			}
		}
		return heaviest.Deviation
	}
	low, high := mean-spread, mean+spread
	if d.Domain() == model.NonNegative {
		low, high = mean/4, mean
	}
	lowStep, highStep := stepAt(low), stepAt(high)
	if sum := lowStep + highStep + spread; !(lowStep > 0 && highStep > 0 && spread >= 0 && sum < math.MaxFloat64) || low <= 0 && d.Domain() == model.NonNegative {
		return nil, fmt.Errorf("%w: the first state has the mean %g and the deviation %g, and the steps from there have the deviations %g and %g: "+
			"the grid needs finite ones, and steps that are random", model.ErrUnresolved, mean, spread, lowStep, highStep)
	}
	if d.Domain() == model.Real {
		// The return's density changes as the log of the volatility does, by a quarter.
		const logVolatilityScale = 0.25
		observed := logVolatilityScale * 2 * highStep / math.Abs(math.Log(d.Volatility(mean+highStep)/d.Volatility(mean-highStep)))
		step := smoothMin(lowStep, highStep) * math.Sqrt2
		if observed > 0 {
			step = smoothMin(step, observed)
		}
		return evenLattice{spacing: max(step/density, finestSpacing*math.Abs(mean)), limit: math.Abs(mean) + 1e9*step}, nil
	}
	elasticity := min(max(math.Log(highStep/lowStep)/math.Log(high/low), 0), 1)
	return elasticLattice{
		scale: high, power: max(1-elasticity, 1e-6),
		perLog: nodesPerLog * density, perStep: min(nodesPerStep*density*high/highStep, 1/finestSpacing),
	}.Graded(Grade{}), nil
}

const (
	// At a density of one, an elastic lattice has this many nodes for each unit of the
	// level's log, and this many more for each standard deviation of a step.
	nodesPerLog, nodesPerStep = 2.2, 0.9
	// The lowest node is at this share of the starting mean: usually, and for a grade near zero.
	lowestShare, lowestShareNearZero = 1e-6, 1e-13
)

// An elasticLattice is for a level v ≥ 0 whose step has a deviation in proportion
// to a power of it, v^(1 − power). With u = log(v/scale), a node's index is
//
//	perLog u + perStep (exp(power u) − 1)/power − origin.
//
// The second term is even in steps. The first takes over near zero, where a day
// can multiply the level many times. The map is analytic, as the trapezoid rule likes.
type elasticLattice struct {
	scale, power, perLog, perStep float64
	origin, lowest                float64
}

func (l elasticLattice) position(u float64) float64 {
	return l.perLog*u + l.perStep*math.Expm1(l.power*u)/l.power - l.origin
}

func (l elasticLattice) slope(u float64) float64 { return l.perLog + l.perStep*math.Exp(l.power*u) }

func (l elasticLattice) Node(index int) (state, weight float64) {
	if index < 0 {
		state, weight = l.Node(-1 - index)
		return -state, weight
	}
	// The position is convex, so Newton's method comes down safely from a bound above.
	wanted := float64(index) + l.origin
	u := (wanted + l.perStep/l.power) / l.perLog
	if wanted < 0 {
		u = min(u, wanted/(l.perLog+l.perStep))
	} else {
		u = math.Log1p(l.power*wanted/l.perStep) / l.power
	}
	for step := math.Inf(1); step > 1e-7; u -= step {
		step = (l.position(u) - float64(index)) / l.slope(u)
	}
	state = l.scale * math.Exp(u)
	return state, state / l.slope(u)
}

func (l elasticLattice) Span(low, high float64) (first, last int) {
	// Index −1 − i mirrors index i, so the position is odd about −1/2.
	position := func(state float64) float64 {
		size := min(math.Abs(state), l.Limit())
		if !(size > l.lowest) {
			return -0.5
		}
		return math.Copysign(l.position(math.Log(size/l.scale))+0.5, state) - 0.5
	}
	return int(math.Floor(position(low))), int(math.Ceil(position(high)))
}

func (l elasticLattice) spacingAt(state float64) float64 {
	size := max(math.Abs(state), l.lowest)
	return size / l.slope(math.Log(size/l.scale))
}

// LeastVariance has no closed form here. General dynamics are widened by [SpacingAt].
func (l elasticLattice) LeastVariance(width float64) vecmath.LeastVariance {
	least := width * l.spacingAt(0)
	return vecmath.LeastVariance{Constant: least * least}
}

func (l elasticLattice) Graded(g Grade) Lattice {
	share := lowestShare
	if g.NearZero {
		share = lowestShareNearZero
	}
	l.perStep = math.Ldexp(l.perStep, -g.Level)
	// However coarse the rest, the nodes near zero are needed. Beyond 20 levels they give way too.
	l.perLog = math.Ldexp(l.perLog, -max(g.Level-20, 0))
	l.lowest, l.origin = share*l.scale, 0
	l.origin = l.position(math.Log(share))
	return l
}

func (l elasticLattice) Limit() float64 { return 1e9 * l.scale }

func (elasticLattice) Reflects() bool { return true }
