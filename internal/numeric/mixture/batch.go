package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// columnsOf lists the points by coordinate, so that one step of arithmetic serves them all.
func columnsOf(points [][]float64) [][]float64 {
	columns := make([][]float64, len(points[0]))
	for k := range columns {
		columns[k] = make([]float64, len(points))
		for i, point := range points {
			columns[k][i] = point[k]
		}
	}
	return columns
}

// squaredDistances is [Component.Whiten] for the points in columns. It overwrites whitened and squares.
func (c *Component) squaredDistances(squares []float64, whitened, columns [][]float64) {
	clear(squares)
	row := c.Root
	for k, column := range columns {
		z := whitened[k][:len(squares)]
		copy(z, column)
		for j, r := range row[:k] {
			floats.AddScaled(z, -r, whitened[j])
		}
		centre, inverse := c.Centre[k], 1/row[k]
		for i, rest := range z {
			standard := (rest - centre) * inverse
			z[i] = standard
			squares[i] += standard * standard
		}
		row = row[k+1:]
	}
}

// fallAt is the density at a squared distance over that at the centre.
func (c *Component) fallAt(squared float64) float64 {
	base, twicePower := c.Freedom/(c.Freedom+squared), c.Freedom+float64(len(c.Centre))
	halves := int(twicePower)
	if float64(halves) != twicePower {
		return math.Pow(base, twicePower/2)
	}
	// The usual power is a whole number of halves, which needs no logarithm.
	fall := 1.0
	if halves%2 == 1 {
		fall = math.Sqrt(base)
	}
	for power := halves / 2; power > 0; power /= 2 {
		if power%2 == 1 {
			fall *= base
		}
		base *= base
	}
	return fall
}

// eachComponent calls visit with every component's squared distances from the points, and its
// weighted density at its centre. Those densities are short of the factor whose log is returned.
func (m Mixture) eachComponent(points [][]float64, visit func(k int, peak float64, squares []float64)) (logFactor float64) {
	logPeaks := make([]float64, len(m))
	for k := range m {
		logPeaks[k] = math.Log(m[k].Weight) + m[k].LogConstant
	}
	logFactor = slices.Max(logPeaks)
	columns, whitened := columnsOf(points), columnsOf(points)
	squares := make([]float64, len(points))
	for k := range m {
		m[k].squaredDistances(squares, whitened, columns)
		visit(k, math.Exp(logPeaks[k]-logFactor), squares)
	}
	return logFactor
}

// leastSum is the least sum of the components' densities that is safe from underflow.
const leastSum = 1e-250

// LogDensities is [Mixture.LogDensity] at each point, and several times as fast.
func (m Mixture) LogDensities(points [][]float64) []float64 {
	if len(points) == 0 {
		return nil
	}
	sums := make([]float64, len(points))
	logFactor := m.eachComponent(points, func(k int, peak float64, squares []float64) {
		for i, squared := range squares {
			sums[i] += peak * m[k].fallAt(squared)
		}
	})
	for i, sum := range sums {
		if sum > leastSum {
			sums[i] = logFactor + math.Log(sum)
		} else {
			sums[i] = m.LogDensity(points[i])
		}
	}
	return sums
}
