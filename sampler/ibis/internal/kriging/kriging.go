// Package kriging interpolates a smooth function, such as a log-likelihood,
// between scattered points, by the mean of a Gaussian process.
//
// The kernel is 1/√(1 + r²). Its distance r is learnt: it counts most the
// directions in which the function is furthest from a quadratic, as told by the
// outer products of its gradients (Radhakrishnan et al. 2024).
package kriging

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// The distance is learnt in metricRounds, on at most metricPoints.
	metricRounds, metricPoints = 5, 250
	// length is the kernel's, for inputs of unit variance.
	length = 2
	// contrast is the power of the gradients' variances that weighs the directions.
	contrast = 0.7
	// nugget is the variance of the best point's noise, beside the kernel's of one.
	nugget = 1e-5
	// Points over reach below the best are fitted ever more loosely, and none counts as over lowest below it.
	reach, lowest = 8, 60
)

// A Point is a value of the function. The inputs should have about zero mean and unit variance.
type Point struct {
	Input []float64
	Value float64
}

// A Surface is a fitted function. Far from its points it falls to the least of their values.
type Surface struct {
	// metric takes an input to the space in which distances are Euclidean.
	metric *mat.Dense
	// columns[k] holds the k-th coordinate of every point in that space, and squares their squared lengths plus one.
	columns      [][]float64
	squares      []float64
	coefficients []float64
	// looseness is each point's noise, in nuggets.
	looseness []float64
	base      float64
}

// Fit interpolates the points, most closely the highest. It returns nil if they
// do not allow that. Its time goes as the cube of their number.
func Fit(points []Point) *Surface {
	if len(points) == 0 || len(points) < 4*(len(points[0].Input)+1) {
		return nil
	}
	dim := len(points[0].Input)
	metric := mat.NewDense(dim, dim, nil)
	for k := range dim {
		metric.Set(k, k, 1/(length*math.Sqrt(float64(dim))))
	}
	few := Thin(points, metricPoints)
	for range metricRounds {
		s := fit(few, metric)
		if s == nil {
			return nil
		}
		metric = s.betterMetric(few)
	}
	return fit(points, metric)
}

// Thin returns at most a number of the points, evenly spread through their order.
func Thin(points []Point, most int) []Point {
	kept := make([]Point, min(most, len(points)))
	for i := range kept {
		kept[i] = points[i*len(points)/len(kept)]
	}
	return kept
}

func fit(points []Point, metric *mat.Dense) *Surface {
	count, dim := len(points), len(points[0].Input)
	s := &Surface{metric: metric, columns: make([][]float64, dim), squares: make([]float64, count), base: math.Inf(1)}
	top := math.Inf(-1)
	for i, p := range points {
		top, s.base = max(top, p.Value), min(s.base, p.Value)
		s.squares[i] = 1
		for k := range dim {
			u := floats.Dot(metric.RawRowView(k), p.Input)
			s.columns[k] = append(s.columns[k], u)
			s.squares[i] += u * u
		}
	}
	s.base = max(s.base, top-lowest)
	rows := make([][]float64, count)
	for i, p := range points {
		value := max(p.Value, s.base)
		s.coefficients = append(s.coefficients, value-s.base)
		s.looseness = append(s.looseness, 1+math.Pow((top-value)/reach, 4))
		rows[i] = s.kernels(make([]float64, i+1), p.Input)
		rows[i][i] += nugget * s.looseness[i]
	}
	if !solve(rows, s.coefficients) {
		return nil
	}
	return s
}

// solve overwrites b with A⁻¹b by Cholesky's method, given the rows of A's
// lower triangle. It reports whether the solution is finite.
func solve(rows [][]float64, b []float64) bool {
	for i, row := range rows {
		for j, above := range rows[:i] {
			row[j] = (row[j] - floats.Dot(row[:j], above[:j])) / above[j]
		}
		row[i] = math.Sqrt(row[i] - floats.Dot(row[:i], row[:i]))
		b[i] = (b[i] - floats.Dot(row[:i], b[:i])) / row[i]
	}
	for i := len(rows) - 1; i >= 0; i-- {
		b[i] /= rows[i][i]
		floats.AddScaled(b[:i], -b[i], rows[i][:i])
	}
	return floats.Dot(b, b) < math.MaxFloat64
}

// kernels fills dst with the kernel between an input and each of the first points.
func (s *Surface) kernels(dst, input []float64) []float64 {
	copy(dst, s.squares)
	square := 0.0
	for k, column := range s.columns {
		u := floats.Dot(s.metric.RawRowView(k), input)
		floats.AddScaled(dst, -2*u, column[:len(dst)])
		square += u * u
	}
	for i, rest := range dst {
		dst[i] = 1 / math.Sqrt(rest+square)
	}
	return dst
}

// Scratch returns the space that [Surface.At] needs.
func (s *Surface) Scratch() []float64 { return make([]float64, len(s.squares)) }

// At is the surface's value at an input.
func (s *Surface) At(input, scratch []float64) float64 {
	return s.base + floats.Dot(s.coefficients, s.kernels(scratch, input))
}

// betterMetric weighs each direction by the variance of the gradients along it,
// less their linear part. It keeps the metric if they say nothing.
func (s *Surface) betterMetric(points []Point) *mat.Dense {
	dim, terms := len(s.columns), s.Scratch()
	slopes, design := mat.NewDense(len(points), dim, nil), mat.NewDense(len(points), dim+1, nil)
	for i, p := range points {
		for j, kernel := range s.kernels(terms, p.Input) {
			terms[j] = s.coefficients[j] * kernel * kernel * kernel
		}
		weight, total := 1/math.Sqrt(s.looseness[i]), floats.Sum(terms)
		for k, column := range s.columns {
			slope := floats.Dot(terms, column) - total*column[i]
			floats.AddScaled(slopes.RawRowView(i), weight*slope, s.metric.RawRowView(k))
			design.Set(i, k, weight*p.Input[k])
		}
		design.Set(i, dim, weight)
	}
	var linear, rest, directions mat.Dense
	if linear.Solve(design, slopes) != nil {
		return s.metric
	}
	rest.Mul(design, &linear)
	rest.Sub(slopes, &rest)
	var scatter mat.SymDense
	scatter.SymOuterK(1, rest.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&scatter, true) {
		return s.metric
	}
	weights := eigen.Values(nil)
	for k, variance := range weights {
		weights[k] = math.Pow(max(variance, 0), contrast)
	}
	total := floats.Sum(weights)
	if !(total > 0) {
		return s.metric
	}
	eigen.VectorsTo(&directions)
	metric := mat.DenseCopyOf(directions.T())
	for k, weight := range weights {
		floats.Scale(math.Sqrt(weight/total)/length, metric.RawRowView(k))
	}
	return metric
}
