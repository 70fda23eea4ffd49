package kriging

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// The distance is learnt in metricRounds, on at most metricPoints.
	metricRounds, metricPoints = 2, 300
	// length is the kernel's, for inputs of unit variance.
	length = 3.5
	// contrast is the power of the gradients' variances that weighs the directions.
	contrast = 0.4
	// mostDirections leaves three blocks of terms.
	mostDirections = 22
)

// A metric has a row for each direction. It takes an input to the space in which distances are Euclidean.
type metric [][]float64

// terms gives two vectors for an input, so that one input's left times another's right is 1 + r².
func (m metric) terms(input []float64) (left, right []float64) {
	count := len(m)
	both := make([]float64, 2*(count+2))
	left, right = both[:count+2], both[count+2:]
	square := 0.0
	for k, direction := range m {
		u := floats.Dot(direction, input)
		left[k], right[k] = -2*u, u
		square += u * u
	}
	left[count], right[count] = 1+square, 1
	left[count+1], right[count+1] = 1, square
	return left, right
}

func learnMetric(points []Point) metric {
	dim := len(points[0].Input)
	m := make(metric, dim)
	for k := range m {
		m[k] = make([]float64, dim)
		m[k][k] = 1 / (length * math.Sqrt(float64(dim)))
	}
	few := Thin(points, metricPoints)
	for range metricRounds {
		if better := metricOf(newFit(few, m).bends(few)); better != nil {
			m = better
		}
	}
	return m
}

// bends has a row for each of the fit's points: the gradient there, less the part
// that is linear in the input. Loose points count for less. It is nil if the fit has failed.
func (f *Fit) bends(points []Point) *mat.Dense {
	dim, directions := len(points[0].Input), len(f.metric)
	coefficients := f.coefficients()
	slopes := mat.NewDense(len(points), dim, nil)
	design := mat.NewDense(len(points), dim+1, nil)
	pull := make([]float64, directions)
	for i, p := range points {
		left, own := f.metric.terms(p.Input)
		clear(pull)
		for j, other := range f.terms {
			kernel := 1 / floats.Dot(left, other)
			for k := range pull {
				pull[k] += coefficients[j] * kernel * kernel * (other[k] - own[k])
			}
		}
		weight := 1 / math.Sqrt(1+p.Looseness)
		for k, direction := range f.metric {
			floats.AddScaled(slopes.RawRowView(i), weight*pull[k], direction)
		}
		floats.ScaleTo(design.RawRowView(i)[:dim], weight, p.Input)
		design.Set(i, dim, weight)
	}
	// The ridge keeps inputs that are nearly the same from fitting all the gradients.
	const ridge = 0.03
	var normal mat.SymDense
	normal.SymOuterK(1, design.T())
	total := normal.At(dim, dim)
	for k := range dim {
		normal.SetSym(k, k, normal.At(k, k)+ridge*total)
	}
	var factor mat.Cholesky
	var moments, linear, rest mat.Dense
	moments.Mul(design.T(), slopes)
	if !factor.Factorize(&normal) || factor.SolveTo(&linear, &moments) != nil {
		return nil
	}
	rest.Mul(design, &linear)
	rest.Sub(slopes, &rest)
	return &rest
}

// metricOf weighs each direction by the variance of the bends along it. It is nil if they say nothing.
func metricOf(bends *mat.Dense) metric {
	if bends == nil {
		return nil
	}
	var scatter mat.SymDense
	scatter.SymOuterK(1, bends.T())
	var eigen mat.EigenSym
	if trace := scatter.Trace(); !(trace > 0 && trace < math.MaxFloat64) || !eigen.Factorize(&scatter, true) {
		return nil
	}
	weights := eigen.Values(nil) // They rise.
	for k, variance := range weights {
		weights[k] = math.Pow(max(variance, 0), contrast)
	}
	var m metric
	for k := max(len(weights)-mostDirections, 0); k < len(weights); k++ {
		direction := mat.Col(nil, k, eigen.RawQ())
		floats.Scale(math.Sqrt(weights[k]/floats.Sum(weights))/length, direction)
		m = append(m, direction)
	}
	return m
}
