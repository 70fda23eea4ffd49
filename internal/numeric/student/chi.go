package student

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ChiRule is Gauss's rule of some points for the chi law with df + 1 degrees of freedom.
//
// Given that the t variable is z, its normal part is z χ / √(df − 2 + z²). So one rule for χ serves every z.
func ChiRule(df float64, points int) []Node {
	// The law is first laid on many nodes, whose values are 1/χ².
	const stepsPerWidth, depth = 3, 45
	fine := NewRule((df+1)/2, 0.5, Width(df)/stepsPerWidth).Nodes(depth)
	centre := math.Sqrt(df + 1)
	values, weights := make([]float64, len(fine)), make([]float64, len(fine))
	for i, node := range fine {
		values[i], weights[i] = 1/math.Sqrt(node.Value)-centre, node.Weight
	}
	rule := gaussRule(values, weights, points)
	for k := range rule {
		rule[k].Value += centre
	}
	return rule
}

// gaussRule has a discrete law's first 2 × points − 1 moments. Its nodes are the eigenvalues
// of the matrix of the recurrence of the law's orthogonal polynomials (Golub and Welsch 1969).
func gaussRule(values, weights []float64, points int) []Node {
	// These hold two successive polynomials at the values, times the roots of the weights.
	before, current := make([]float64, len(values)), make([]float64, len(values))
	for i, weight := range weights {
		current[i] = math.Sqrt(weight)
	}
	floats.Scale(1/floats.Norm(current, 2), current)
	recurrence, norm := mat.NewSymDense(points, nil), 0.0
	for k := range points {
		next := floats.MulTo(make([]float64, len(values)), values, current)
		mean := floats.Dot(next, current)
		recurrence.SetSym(k, k, mean)
		floats.AddScaled(next, -mean, current)
		floats.AddScaled(next, -norm, before)
		norm = floats.Norm(next, 2)
		if k+1 < points {
			recurrence.SetSym(k, k+1, norm)
		}
		floats.Scale(1/norm, next)
		before, current = current, next
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(recurrence, true) {
		return []Node{{math.NaN(), math.NaN()}}
	}
	rule := make([]Node, points)
	for k, value := range eigen.Values(nil) {
		first := eigen.RawQ().At(0, k)
		rule[k] = Node{value, first * first}
	}
	return rule
}
