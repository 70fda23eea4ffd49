package main

import "math"

// period is a trading day, in years.
const period = 1.0 / 252

func normal(x, mean, variance float64) float64 {
	return math.Exp(-(x-mean)*(x-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)
}

func lognormal(x, median, sdOfLog float64) float64 {
	return normal(math.Log(x), math.Log(median), sdOfLog*sdOfLog) / x
}

func gammaDensity(x, shape, scale float64) float64 {
	logGamma, _ := math.Lgamma(shape)
	return math.Exp((shape-1)*math.Log(x/scale)-x/scale-logGamma) / scale
}

// gammaBelow is the gamma's distribution function, by its power series.
func gammaBelow(x, shape, scale float64) float64 {
	sum, term := 0.0, x/shape
	for k := 1.0; k < 200; k++ {
		sum += term
		term *= x / scale / (shape + k)
	}
	return sum * gammaDensity(x, shape, scale)
}

// A point is a node of a quadrature, or of a discrete law.
type point struct{ at, weight float64 }

// legendre is the Gauss-Legendre rule on an interval.
func legendre(count int, low, high float64) (rule []point) {
	n := float64(count)
	for i := range count {
		x, slope := math.Cos(math.Pi*(float64(i)+0.75)/(n+0.5)), 0.0
		for range 10 { // Newton's steps to a root of the Legendre polynomial.
			value, previous := 1.0, 0.0
			for k := 1.0; k <= n; k++ {
				value, previous = ((2*k-1)*x*value-(k-1)*previous)/k, value
			}
			slope = n * (x*value - previous) / (x*x - 1)
			x -= value / slope
		}
		rule = append(rule, point{low + (high-low)*(x+1)/2, (high - low) / ((1 - x*x) * slope * slope)})
	}
	return rule
}

// normalise scales the weights to a sum of one, and returns the sum that they had.
func normalise(law []point) (total float64) {
	for _, p := range law {
		total += p.weight
	}
	for i := range law {
		law[i].weight /= total
	}
	return total
}
