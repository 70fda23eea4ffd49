// Package student writes Student's t law, scaled to a variance of one, as a
// mixture of normals: √τ e, with τ ~ InvGamma(df/2, scale (df − 2)/2).
package student

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// CDF is the probability of a value below z.
func CDF(df, z float64) float64 {
	// Beyond this the law is normal to seven digits, and the incomplete beta function loses its own.
	const normal = 1e7
	if df > normal {
		return distuv.UnitNormal.CDF(z)
	}
	return distuv.StudentsT{Sigma: math.Sqrt(1 - 2/df), Nu: df}.CDF(z)
}

// LogPeak is the log density at zero.
func LogPeak(df float64) float64 {
	// Beyond this the gamma functions' difference would lose its digits, and its series is exact.
	const large = 1e5
	if df > large {
		return -math.Log(2*math.Pi)/2 + 0.75/df
	}
	above, _ := math.Lgamma((df + 1) / 2)
	below, _ := math.Lgamma(df / 2)
	return above - below - math.Log(math.Pi*(df-2))/2
}

// Width is about the standard deviation of log τ, given the value of the mixture.
func Width(df float64) float64 { return math.Sqrt(2 / (df + 1)) }

// A Rule is the trapezoid rule in the log of an inverse gamma. Its nodes rise from
// where the law begins, and have no end, so that an outlier can take as many as it needs.
type Rule struct {
	shape, mode, step float64
	// first is the index of the lowest node, counted from the mode.
	first        int
	logTopWeight float64
}

// NewRule returns the rule for InvGamma(shape, scale), with a step in the log.
func NewRule(shape, scale, step float64) Rule {
	// The law begins this many nats below its top. A value near zero favours a small τ, by the half.
	const depth = 15
	r := Rule{shape: shape, mode: scale / shape, step: step}
	for v := -step; r.fall(v)+v/2 < depth; v -= step {
		r.first--
	}
	// The weights are scaled to sum to one. The rule's own error in that sum is
	// about 1e-5, but it has the same sign on every day, and would add up.
	const negligible = 25
	total := 0.0
	for v := float64(r.first) * step; v <= 0 || r.fall(v) < negligible; v += step {
		total += math.Exp(-r.fall(v))
	}
	r.logTopWeight = -math.Log(total)
	return r
}

// ForScale returns the rule for τ.
func ForScale(df, step float64) Rule { return NewRule(df/2, (df-2)/2, step) }

// fall is the nats by which the density of the log is lower at a distance from its mode.
func (r Rule) fall(v float64) float64 { return r.shape * (v + math.Expm1(-v)) }

// Node returns the value and the log probability of node j, counted from 0.
func (r Rule) Node(j int) (value, logWeight float64) {
	v := float64(r.first+j) * r.step
	return r.mode * math.Exp(v), r.logTopWeight - r.fall(v)
}

// Mode is the index of the likeliest node. The weights fall from there on.
func (r Rule) Mode() int { return -r.first }

// A Node is a value with its probability.
type Node struct{ Value, Weight float64 }

// Nodes lists the rule until its weights have fallen by depth nats.
func (r Rule) Nodes(depth float64) (nodes []Node) {
	for j := 0; ; j++ {
		value, logWeight := r.Node(j)
		if j > r.Mode() && !(logWeight > r.logTopWeight-depth) {
			return nodes
		}
		nodes = append(nodes, Node{value, math.Exp(logWeight)})
	}
}
