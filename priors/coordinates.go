package priors

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Constrain maps a point of the unconstrained space to a parameter set. The log
// density is that of the point, so it includes the Jacobian.
//
// A parameter with no bound is its coordinate, and one with a single bound is
// that bound plus or minus the coordinate's exponential. Between two bounds it
// is the normal CDF of the coordinate under a uniform or beta prior, and the
// logistic function otherwise. Either way the usual priors get normal tails.
func (p *Prior) Constrain(point []float64) (values []float64, logDensity float64) {
	p.mustBeFree(point)
	values = slices.Clone(p.fixed)
	logJacobian := 0.0
	for i, u := range point {
		x, logSlope := p.interval(i, values).from(u)
		values[p.free[i].index] = x
		logJacobian += logSlope
	}
	logDensity = p.LogDensity(values)
	if math.IsInf(logDensity, -1) {
		return values, logDensity
	}
	return values, logDensity + logJacobian
}

// Unconstrain is the inverse of [Prior.Constrain], for a set of positive density.
func (p *Prior) Unconstrain(values []float64) []float64 {
	p.mustBeSet(values)
	point := make([]float64, len(p.free))
	for i := range point {
		point[i] = p.interval(i, values).to(values[p.free[i].index])
	}
	return point
}

// RandPoint draws a point of the unconstrained space from the prior.
func (p *Prior) RandPoint(source rand.Source) ([]float64, error) {
	values, err := p.Rand(source)
	if err != nil {
		return nil, err
	}
	return p.Unconstrain(values), nil
}

// Nearest returns a point for a guess that may ignore the prior: the fixed
// parameters take their values, and a free one that lies out of bounds takes
// its median.
func (p *Prior) Nearest(guess []float64) []float64 {
	values := p.Set(p.Free(guess))
	medians := p.quantiles(func() float64 { return 0.5 })
	for i := range p.free {
		bounds := p.interval(i, values)
		x := &values[p.free[i].index]
		if !bounds.holds(*x) {
			*x = medians[p.free[i].index]
		}
		if !bounds.holds(*x) {
			*x, _ = bounds.from(0)
		}
	}
	return p.Unconstrain(values)
}

type interval struct {
	lower, upper float64
	probit       bool
}

// interval gives the bounds of a free parameter. Where they are finite a tie
// narrows them, so that the map wastes no points. Otherwise the tie is left to
// the density, because a moving bound far away would bend the coordinate.
func (p *Prior) interval(i int, values []float64) interval {
	bounds := interval{p.free[i].lower, p.free[i].upper, p.free[i].family.bounded}
	for _, t := range p.ties {
		if t.second == i && !math.IsInf(bounds.upper-bounds.lower, 0) {
			lower, upper := t.Interval(values[p.free[t.first].index])
			bounds.lower = max(bounds.lower, lower)
			bounds.upper = min(bounds.upper, upper)
		}
	}
	return bounds
}

func (b interval) holds(x float64) bool { return x > b.lower && x < b.upper }

func (b interval) from(u float64) (x, logSlope float64) {
	switch noLower, noUpper := math.IsInf(b.lower, 0), math.IsInf(b.upper, 0); {
	case noLower && noUpper:
		return u, 0
	case noUpper:
		return b.lower + math.Exp(u), u
	case noLower:
		return b.upper - math.Exp(u), u
	}
	// Measuring from the nearer bound keeps the digits there.
	width := b.upper - b.lower
	small := math.Exp(-math.Abs(u))
	share := small / (1 + small)
	logSlope = -math.Abs(u) - 2*math.Log1p(small)
	if b.probit {
		share = distuv.UnitNormal.CDF(-math.Abs(u))
		logSlope = distuv.UnitNormal.LogProb(u)
	}
	if u < 0 {
		return b.lower + width*share, math.Log(width) + logSlope
	}
	return b.upper - width*share, math.Log(width) + logSlope
}

func (b interval) to(x float64) float64 {
	switch noLower, noUpper := math.IsInf(b.lower, 0), math.IsInf(b.upper, 0); {
	case noLower && noUpper:
		return x
	case noUpper:
		return math.Log(x - b.lower)
	case noLower:
		return math.Log(b.upper - x)
	case b.probit:
		share := min(x-b.lower, b.upper-x) / (b.upper - b.lower)
		return math.Copysign(distuv.UnitNormal.Quantile(max(share, 0)), 2*x-b.lower-b.upper)
	}
	return math.Log((x - b.lower) / (b.upper - x))
}
