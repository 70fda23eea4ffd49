package modeltest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// axisAround lays points evenly among the values, and ever wider apart beyond them.
// If the values are all positive, it does so in their logs.
func axisAround(values []float64, count int) []float64 {
	const reach = 7
	sorted := slices.Sorted(slices.Values(values))
	inLogs := floats.Min(values) > 0
	if inLogs {
		for i := range sorted {
			sorted[i] = math.Log(sorted[i])
		}
	}
	centre := sorted[len(sorted)/2]
	scale := (sorted[3*len(sorted)/4] - sorted[len(sorted)/4]) / 2
	points := floats.Span(make([]float64, count), -reach, reach)
	for i, u := range points {
		points[i] = centre + scale*math.Sinh(u)
		if inLogs {
			points[i] = math.Exp(min(max(points[i], -300), 300))
		}
	}
	return points
}

// A table is a distribution function at rising points, by the trapezoid rule.
type table struct{ points, cumulative []float64 }

func tabulate(points []float64, logDensity func(float64) float64) table {
	t := table{points, make([]float64, len(points))}
	previous := 0.0
	for i, x := range points {
		density := math.Exp(logDensity(x))
		if i > 0 {
			t.cumulative[i] = t.cumulative[i-1] + (x-points[i-1])*(density+previous)/2
		}
		previous = density
	}
	return t
}

func (t table) total() float64 { return t.cumulative[len(t.cumulative)-1] }

func (t table) cdf(x float64) float64 {
	above, _ := slices.BinarySearch(t.points, x)
	above = min(max(above, 1), len(t.points)-1)
	share := (x - t.points[above-1]) / (t.points[above] - t.points[above-1])
	return (t.cumulative[above-1] + share*(t.cumulative[above]-t.cumulative[above-1])) / t.total()
}

// integrate works in the log of a positive range, where a gamma's pole at zero does no harm.
func integrate(logDensity func(float64) float64, from, to float64) float64 {
	const points = 200
	if from > 0 {
		return quad.Fixed(func(u float64) float64 { return math.Exp(logDensity(math.Exp(u)) + u) }, math.Log(from), math.Log(to), points, nil, 0)
	}
	return quad.Fixed(func(x float64) float64 { return math.Exp(logDensity(x)) }, from, to, points, nil, 0)
}
