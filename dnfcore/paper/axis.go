package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// An axis holds the nodes of one state. Its cells meet halfway between them,
// and run from zero to infinity (section 3.3).
type axis []float64

// nearZero stands in for a first node that the paper's rule would put below zero.
const nearZero = 1e-7

// reach is the paper's δ: the standard deviations that an axis spans on each side.
func reach(count int) float64 { return 3 + math.Log(float64(count)) }

// rootAxis is evenly spaced in the square root.
func rootAxis(mean, deviation float64, count int) axis {
	low, high := max(mean-reach(count)*deviation, min(nearZero, mean/2)), mean+reach(count)*deviation
	nodes := floats.Span(make([]float64, count), math.Sqrt(low), math.Sqrt(high))
	floats.Mul(nodes, nodes)
	return nodes
}

func (a axis) cell(i int) (low, high float64) {
	high = math.MaxFloat64
	if i < len(a)-1 {
		high = (a[i] + a[i+1]) / 2
	}
	if i > 0 {
		low = (a[i-1] + a[i]) / 2
	}
	return low, high
}

func (a axis) gammaCell(i int, shape, scale float64) float64 {
	law := distuv.Gamma{Alpha: shape, Beta: 1 / scale}
	low, high := a.cell(i)
	if i == len(a)-1 {
		return law.Survival(low)
	}
	return law.CDF(high) - law.CDF(low)
}

// flooredGamma returns the cells' probabilities, with those of the nodes below the floor
// raised to it. The nodes on either side of it share them, so that they move continuously.
func (a axis) flooredGamma(mean, deviation, floor float64) []float64 {
	scale := deviation * deviation / mean
	masses := make([]float64, len(a))
	for i := range a {
		masses[i] = a.gammaCell(i, mean/scale, scale)
	}
	above := slices.IndexFunc(a, func(node float64) bool { return node > floor })
	if above < 1 {
		return masses
	}
	raised := floats.Sum(masses[:above])
	share := (floor - a[above-1]) / (a[above] - a[above-1])
	clear(masses[:above])
	masses[above-1] = (1 - share) * raised
	masses[above] += share * raised
	return masses
}

// steps lists the cells that a normal step reaches, from first on: the shock
// that lands on each one's node, and its probability.
type steps struct {
	first                 int
	shocks, probabilities []float64
}

func (a axis) steps(mean, deviation float64) (s steps) {
	const negligible = 1e-30
	for i, node := range a {
		low, high := a.cell(i)
		// The nearer tail keeps the digits.
		low, high = (low-mean)/deviation, (high-mean)/deviation
		if low > 0 {
			low, high = -high, -low
		}
		if probability := distuv.UnitNormal.CDF(high) - distuv.UnitNormal.CDF(low); probability > negligible {
			s.shocks, s.probabilities = append(s.shocks, (node-mean)/deviation), append(s.probabilities, probability)
		} else if s.shocks == nil {
			s.first++
		} else {
			break
		}
	}
	return s
}
