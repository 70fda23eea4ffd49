package baseline

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/scoring"
)

// A Law is the distribution of a day's log return: Mean + SD × a shock of variance 1.
type Law struct {
	Mean, SD float64
	shock    *shock
}

// At judges the law by the return that came.
func (l Law) At(y float64) forecast.OneDay {
	z := (y - l.Mean) / l.SD
	day := forecast.OneDay{LogDensity: l.shock.LogProb(z) - math.Log(l.SD), Transform: l.shock.CDF(z)}
	for _, tail := range l.shock.tails {
		risk := forecast.Risk{Level: tail.level, ValueAtRisk: l.loss(tail.quantile)}
		for i, node := range tail.nodes {
			risk.Shortfall += tail.weights[i] * l.loss(node)
		}
		day.Risks = append(day.Risks, risk)
	}
	return day
}

// loss is the share of a long position's value that a shock takes.
func (l Law) loss(z float64) float64 { return -math.Expm1(l.Mean + l.SD*z) }

type distribution interface {
	LogProb(x float64) float64
	CDF(x float64) float64
	Quantile(p float64) float64
}

// A shock has mean 0 and variance 1. Its quantiles are slow, so the days of one fit share them.
type shock struct {
	distribution
	tails []tail
}

// A tail is the part of a shock below a quantile, as a quadrature rule whose weights sum to 1.
type tail struct {
	level, quantile float64
	nodes, weights  []float64
}

// newShock is Student's t, or normal for infinite degrees of freedom.
func newShock(freedom float64) *shock {
	s := &shock{distribution: distuv.UnitNormal}
	if !math.IsInf(freedom, 1) {
		s.distribution = distuv.StudentsT{Sigma: math.Sqrt((freedom - 2) / freedom), Nu: freedom}
	}
	for _, level := range scoring.Levels() {
		s.tails = append(s.tails, newTail(s.distribution, level))
	}
	return s
}

// newTail integrates over the probability (1 − level) v⁴ for v from 0 to 1. The
// power smooths the quantile function where it runs off to −∞.
func newTail(d distribution, level float64) tail {
	const count = 32
	t := tail{level: level, quantile: d.Quantile(1 - level), nodes: make([]float64, count), weights: make([]float64, count)}
	quad.Legendre{}.FixedLocations(t.nodes, t.weights, 0, 1)
	for i, v := range t.nodes {
		t.nodes[i] = d.Quantile((1 - level) * v * v * v * v)
		t.weights[i] *= 4 * v * v * v
	}
	return t
}
