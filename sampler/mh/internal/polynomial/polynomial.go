// Package polynomial fits a polynomial in a few variables by least squares.
// Samplers use it to guess a likelihood that is nearly normal.
package polynomial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
)

// A Polynomial has every term up to its degree. It is plain data, so that a checkpoint can hold it.
type Polynomial struct {
	Degree       int
	Coefficients []float64
	// Radius is the distance from the origin within which nearly all its points
	// lay. Beyond it a polynomial is wild, so values go on in proportion to the distance.
	Radius float64
}

// Terms is the number of coefficients of a polynomial.
func Terms(variables, degree int) int { return combin.Binomial(variables+degree, degree) }

// monomials overwrites terms with their values at x. Those of one degree are
// the last degree's, each times the variables from its own last one on.
func monomials(terms, x []float64, degree int) []float64 {
	terms = append(terms[:0], 1)
	// The last degree's terms without the variables before i start at from[i].
	from := make([]int, len(x))
	for range degree {
		end := len(terms)
		for i, value := range x {
			start := len(terms)
			for _, term := range terms[from[i]:end] {
				terms = append(terms, term*value)
			}
			from[i] = start
		}
	}
	return terms
}

// Fit minimises the sum of weight × error² over points of about unit size. It
// also returns each target less its prediction from the other points alone. It
// returns nil if the points do not determine a polynomial.
func Fit(points [][]float64, targets, weights []float64, degree int) (p *Polynomial, heldOut []float64) {
	count := Terms(len(points[0]), degree)
	design := mat.NewDense(len(points), count, nil)
	scaled := mat.NewVecDense(len(points), nil)
	for i, x := range points {
		floats.Scale(math.Sqrt(weights[i]), monomials(design.RawRowView(i), x, degree))
		scaled.SetVec(i, math.Sqrt(weights[i])*targets[i])
	}
	var normal mat.SymDense
	var factor mat.Cholesky
	var moments, coefficients mat.VecDense
	var solved mat.Dense
	normal.SymOuterK(1, design.T())
	moments.MulVec(design.T(), scaled)
	if !factor.Factorize(&normal) || factor.SolveVecTo(&coefficients, &moments) != nil || factor.SolveTo(&solved, design.T()) != nil {
		return nil, nil
	}
	p = &Polynomial{degree, coefficients.RawVector().Data, math.Inf(1)}
	heldOut = p.Predict(points)
	distances := make([]float64, len(points))
	for i, x := range points {
		distances[i] = floats.Norm(x, 2)
		leverage := mat.Dot(design.RowView(i), solved.ColView(i))
		heldOut[i] = (targets[i] - heldOut[i]) / (1 - leverage)
	}
	slices.Sort(distances)
	p.Radius = distances[len(points)*98/100]
	return p, heldOut
}

// Predict returns the polynomial's value at each point.
func (p *Polynomial) Predict(points [][]float64) []float64 {
	terms := make([]float64, len(p.Coefficients))
	values := make([]float64, len(points))
	for i, x := range points {
		beyond := max(math.Sqrt(floats.Dot(x, x))/p.Radius, 1)
		if beyond > 1 {
			x = floats.ScaleTo(make([]float64, len(x)), 1/beyond, x)
		}
		values[i] = beyond * floats.Dot(p.Coefficients, monomials(terms, x, p.Degree))
	}
	return values
}
