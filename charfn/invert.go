package charfn

import (
	"math"
	"math/cmplx"
)

const (
	// truncation is the share of an integral's scale at which its tail is cut.
	truncation = 1e-7
	// aliasing is the difference from the rule of twice the step that is let
	// pass. The finer rule's error is about its square.
	aliasing = 1e-3
	// deepestValley is the share of a tilted integral's size down to which it
	// keeps its relative accuracy, as it must between one crash and two.
	deepestValley = 1e-7
	// tailNats is how far the density must fall within an integral's period.
	tailNats = 16
)

// A part is the paths of a day without a jump, or those with one. The first has
// a narrow density and the second a smooth one, so apart they need few nodes.
type part struct {
	whole transform
	// calm is subtracted from whole. It is nil in the part without a jump.
	calm *transform
	// ladders[level] holds the terms at Φ = i k 2^(level/2), for k = 0, 1, ….
	ladders map[int][][2]term
	// work is the nodes that the filter may still spend.
	work *int
}

func (p *part) termsAt(phi complex128) [2]term {
	if p.calm == nil {
		return [2]term{p.whole.at(phi)}
	}
	return [2]term{p.whole.at(phi), p.calm.at(phi)}
}

func (p *part) integrand(terms *[2]term, g gamma, shift complex128) moments {
	m := p.whole.integrand(&terms[0], g, shift)
	if p.calm != nil {
		for i, calm := range p.calm.integrand(&terms[1], g, shift) {
			m[i] -= calm
		}
	}
	return m
}

// An inversion is the part's density at the return, and its products with the
// next variance, all times exp(−logScale). Its error is about truncation times size.
type inversion struct {
	moments        [3]float64
	size, logScale float64
}

// trapezoid integrates along a contour at a step, and also returns the rule of
// twice the step. It cuts the tail at a share of the result, or of leastShare
// times the size if that is more. It reports false if the work runs out first.
func (p *part) trapezoid(step, y, leastShare float64, integrand func(k int) moments) (result inversion, coarse float64, ok bool) {
	// The tail can fall as slowly as a power, so after k terms it is taken to
	// be k terms long, or as long as one swing of exp(−iuy).
	swing := 1 + 4/(step*math.Abs(y))
	for k, smallInARow := 0, 0; smallInARow < 2; k++ {
		m := integrand(k)
		weight := step / math.Pi
		if k == 0 {
			weight /= 2
		}
		size := weight * (math.Abs(real(m[0])) + math.Abs(imag(m[0])))
		*p.work--
		if *p.work < 0 || !(size < math.MaxFloat64) {
			return result, 0, false
		}
		for i := range m {
			result.moments[i] += weight * real(m[i])
		}
		coarse += 2 * weight * real(m[0]) * float64(1-k%2)
		result.size += size
		smallInARow++
		if size*min(float64(k), swing) > truncation*max(math.Abs(result.moments[0]), leastShare*result.size) {
			smallInARow = 0
		}
	}
	return result, coarse, true
}

// period is how far apart the images of the density must be, as seen from y.
func (p *part) period(g gamma, y float64) float64 {
	d := &p.whole
	// Given a gamma variance, the return has exponential tails.
	tail := math.Sqrt((g.scale+d.Sigma*d.Sigma*d.Period/4)*d.Period/2) + math.Abs(d.Rho)*d.Sigma*d.Period/2
	reach := math.Sqrt(2*tailNats*(g.mean()+d.Alpha*d.Period)*d.Period) + tailNats*tail
	drift := (d.Mu0 + d.Mu1*g.mean() - (d.Lambda0+d.Lambda1*g.mean())*d.Compensator()) * d.Period
	jumps := 0.0
	for _, s := range d.Sizes {
		if count := 2 + 4*(d.Lambda0+d.Lambda1*g.mean())*d.Period; p.calm != nil && s.Weight > 0 {
			jumps = max(jumps, count*math.Abs(s.Mean)+4*math.Sqrt(count)*s.Deviation)
		}
	}
	return math.Abs(y-drift) + reach + jumps
}

// plain inverts along the imaginary axis, where the terms serve day after day.
func (p *part) plain(g gamma, y float64) (inversion, bool) {
	level := int(math.Floor(2 * math.Log2(2*math.Pi/p.period(g, y))))
	step := math.Exp2(float64(level) / 2)
	ladder := p.ladders[level]
	result, _, ok := p.trapezoid(step, y, 1, func(k int) moments {
		phi := complex(0, float64(k)*step)
		if k == len(ladder) {
			ladder = append(ladder, p.termsAt(phi))
		}
		return p.integrand(&ladder[k], g, phi*complex(y, 0))
	})
	p.ladders[level] = ladder
	return result, ok
}

// logAt is the log of the part's moment generating function at a real tilt, or +Inf.
func (p *part) logAt(tilt float64, g gamma) float64 {
	whole := p.whole.logAt(tilt, g)
	if p.calm == nil || math.IsInf(whole, 1) {
		return whole
	}
	return whole + math.Log(max(-math.Expm1(p.calm.logAt(tilt, g)-whole), 1e-16))
}

// saddle returns a tilt under which y is a typical return (section A.4), at
// least a little to the given side of zero. It stops two nats short of the
// saddle point, to keep away from where the transform becomes infinite.
func (p *part) saddle(g gamma, y, side float64) float64 {
	const short = 2
	bound := func(tilt float64) float64 { return p.logAt(tilt, g) - tilt*y }
	least := 2 * side / p.period(g, y)
	for i := 0; i < 60 && !(bound(2*least) < bound(0)+short); i++ {
		least /= 2
	}
	low := least
	high := 2 * least
	for i := 0; i < 60 && bound(high) < bound(high/2); i++ {
		high *= 2
	}
	if bound(least) < bound(high/2)+short && math.Abs(high) < 8*math.Abs(least) {
		return least
	}
	for range 20 { // The bound is convex.
		if near, far := low+0.4*(high-low), low+0.6*(high-low); bound(far) < bound(near) {
			low = near
		} else {
			high = far
		}
	}
	wanted := bound(low) + short
	low, high = least, low
	for range 14 {
		if middle := (low + high) / 2; bound(middle) > wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// tilted inverts along a contour through a real tilt. Given the transform of a
// payoff beyond y on the tilt's side, it gives instead that payoff's mean. Where
// Chernoff's bound on that has a log below negligible it gives zero: what is left
// of the transform there is rounding error.
func (p *part) tilted(g gamma, y, tilt, negligible float64, payoff func(phi complex128) complex128) (inversion, bool) {
	logScale := p.logAt(tilt, g) - tilt*y
	if logScale < negligible {
		return inversion{logScale: logScale}, true
	}
	var known []moments
	for step := 2 * math.Pi / p.period(g, y); ; step /= 2 {
		var nodes []moments
		result, coarse, ok := p.trapezoid(step, y, deepestValley, func(k int) moments {
			if phi := complex(tilt, float64(k)*step); k%2 == 1 || k/2 >= len(known) {
				terms := p.termsAt(phi)
				nodes = append(nodes, p.integrand(&terms, g, phi*complex(y, 0)+complex(logScale, 0)))
				if payoff != nil {
					nodes[k][0] *= payoff(phi)
				}
			} else {
				nodes = append(nodes, known[k/2])
			}
			return nodes[k]
		})
		result.logScale, known = logScale, nodes
		if !ok || math.Abs(coarse-result.moments[0]) < aliasing*max(result.moments[0], deepestValley*result.size) {
			return result, ok
		}
	}
}

// digital is the transform of the payoff 1 beyond y, on the contour's side.
func digital(phi complex128) complex128 {
	return cmplx.Conj(phi) * complex(math.Copysign(1, real(phi))/real(phi*cmplx.Conj(phi)), 0)
}

// side says on which side of the part's centre y lies.
func (p *part) side(g gamma, y float64) float64 {
	tilt := 1e-3 / p.period(g, y)
	return math.Copysign(1, y-(p.logAt(tilt, g)-p.logAt(-tilt, g))/(2*tilt))
}
