// Package kriging interpolates a smooth function, such as a log-likelihood,
// between scattered points, by the mean of a Gaussian process.
//
// The kernel is 1/(1 + r²). Its distance r is learnt: it counts most the
// directions in which the function is furthest from a quadratic, as told by the
// outer products of its gradients (Radhakrishnan et al. 2024).
package kriging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// nugget is the variance of a point's noise, beside the kernel's of one.
const nugget = 5e-6

const (
	// reachShare is the share of the first points that have a neighbour within a surface's reach.
	reachShare = 0.95
	// leastReach is half a standard deviation of the inputs. In few dimensions the points lie far closer than they need to.
	leastReach = 0.25 / (length * length)
)

// A Point is a value of the function. The inputs should have about zero mean and unit variance.
type Point struct {
	Input []float64
	Value float64
	// Looseness is the variance of the error that the fit may leave here, beyond the least, in nuggets.
	Looseness float64
}

// A Surface is a fitted function. It is plain data, so that a checkpoint can hold it.
type Surface struct {
	Metric metric
	// Rows has, for each term of [metric.terms], that term of every point.
	Rows         []vecmath.Vec
	Coefficients []vecmath.Vec
	// Base is the process's mean.
	Base float64
	// Reach is the squared distance from a nearest point beyond which the surface is a mere guess.
	Reach float64
}

// A Fit takes in points one by one. Its time goes as the cube of their number.
type Fit struct {
	metric      metric
	base, reach float64
	// terms are each point's, and root the rows of the Cholesky factor of their kernels.
	terms, root [][]float64
	// whitened is the root's inverse times the values.
	whitened []float64
	// nearest holds each point's squared distance from its nearest neighbour.
	nearest []float64
}

// NewFit learns a distance from the points and takes them in. It returns nil if they are too few.
func NewFit(points []Point) *Fit {
	const leastPoints = 20
	if len(points) < leastPoints {
		return nil
	}
	return newFit(points, learnMetric(points))
}

func newFit(points []Point, m metric) *Fit {
	f := &Fit{metric: m, base: math.Inf(1)}
	for _, p := range points {
		f.base = min(f.base, p.Value)
	}
	for _, p := range points {
		f.Add(p)
	}
	f.reach = max(stat.Quantile(reachShare, stat.Empirical, slices.Sorted(slices.Values(f.nearest)), nil), leastReach)
	return f
}

// Add takes in one more point.
func (f *Fit) Add(p Point) {
	left, right := f.metric.terms(p.Input)
	count := len(f.root)
	row := make([]float64, count+1)
	f.nearest = append(f.nearest, math.Inf(1))
	for j, above := range f.root {
		squared := floats.Dot(left, f.terms[j]) - 1
		f.nearest[j], f.nearest[count] = min(f.nearest[j], squared), min(f.nearest[count], squared)
		kernel := 1 / (1 + squared)
		row[j] = (kernel - floats.Dot(row[:j], above[:j])) / above[j]
	}
	row[count] = math.Sqrt(1 + nugget*(1+p.Looseness) - floats.Dot(row[:count], row[:count]))
	f.whitened = append(f.whitened, (p.Value-f.base-floats.Dot(row[:count], f.whitened))/row[count])
	f.root = append(f.root, row)
	f.terms = append(f.terms, right)
}

// coefficients are the weights of the points' kernels, by back substitution.
func (f *Fit) coefficients() []float64 {
	weights := slices.Clone(f.whitened)
	for i := len(weights) - 1; i >= 0; i-- {
		weights[i] /= f.root[i][i]
		floats.AddScaled(weights[:i], -weights[i], f.root[i][:i])
	}
	return weights
}

// Surface interpolates the points so far. It is nil if one of them was not finite.
func (f *Fit) Surface() *Surface {
	weights := f.coefficients()
	if !(floats.Dot(weights, weights) < math.MaxFloat64) {
		return nil
	}
	width := vecmath.Blocks(len(weights))
	rows := vecmath.Blocks(len(f.terms[0])) * vecmath.Lanes
	s := &Surface{Metric: f.metric, Rows: make([]vecmath.Vec, rows*width), Coefficients: make([]vecmath.Vec, width), Base: f.base}
	s.Reach = f.reach
	copy(vecmath.Flat(s.Coefficients), weights)
	// The last block is filled up with copies of a point, whose coefficients are zero.
	for j := range width * vecmath.Lanes {
		for k, term := range f.terms[min(j, len(weights)-1)] {
			vecmath.Flat(s.Rows)[k*width*vecmath.Lanes+j] = term
		}
	}
	return s
}

var kernels = vecmath.Best()

// At gives the surface's value at each input, and the input's squared distance from the nearest point, in reaches.
func (s *Surface) At(inputs [][]float64) (values, remoteness []float64) {
	const batch = 16
	values = slices.Repeat([]float64{s.Base}, len(inputs))
	remoteness = slices.Repeat([]float64{math.Inf(1)}, len(inputs))
	for from := 0; from < len(inputs); from += batch {
		to := min(from+batch, len(inputs))
		s.sumKernels(values[from:to], remoteness[from:to], inputs[from:to])
	}
	for i, denominator := range remoteness {
		remoteness[i] = (denominator - 1) / s.Reach
	}
	return values, remoteness
}

// sumKernels adds to the sums, and lowers each input's least denominator of a kernel. It
// goes through the points in stretches that fit the processor's first cache.
func (s *Surface) sumKernels(sums, least []float64, inputs [][]float64) {
	const stretch, lanes = 8, vecmath.Lanes
	width := len(s.Coefficients)
	inner := len(s.Rows) / width / lanes
	lefts := make([]vecmath.Vec, len(inputs)*inner)
	places := make([]vecmath.Node, len(inputs))
	for i, input := range inputs {
		left, _ := s.Metric.terms(input)
		copy(vecmath.Flat(lefts[i*inner:]), left)
		places[i].Cell = i
	}
	product := &vecmath.Product{Out: make([]vecmath.Vec, len(inputs)*stretch), LeftStride: inner, RightStride: width, OutStride: stretch}
	for from := 0; from < width; from += stretch {
		product.Width = min(stretch, width-from)
		clear(product.Out)
		for block := range inner {
			product.Left = lefts[block:]
			product.Right = s.Rows[block*lanes*width+from:]
			kernels.Multiply(places, product)
		}
		for i := range sums {
			denominators := product.Out[i*stretch:][:product.Width]
			sums[i] += sumOfRatios(s.Coefficients[from:from+product.Width], denominators)
			for _, denominator := range vecmath.Flat(denominators) {
				if denominator < least[i] {
					least[i] = denominator
				}
			}
		}
	}
}

// sumOfRatios is Σ a/b. It brings four ratios to one denominator, since divisions are slow.
func sumOfRatios(numerators, denominators []vecmath.Vec) (sum float64) {
	for i := range numerators {
		a, b := &numerators[i], &denominators[i]
		b01, b23, b45, b67 := b[0]*b[1], b[2]*b[3], b[4]*b[5], b[6]*b[7]
		low := ((a[0]*b[1]+a[1]*b[0])*b23 + (a[2]*b[3]+a[3]*b[2])*b01) / (b01 * b23)
		high := ((a[4]*b[5]+a[5]*b[4])*b67 + (a[6]*b[7]+a[7]*b[6])*b45) / (b45 * b67)
		sum += low + high
	}
	return sum
}

// Thin returns at most a number of the items, evenly spread through their order.
func Thin[T any](items []T, most int) []T {
	kept := make([]T, min(most, len(items)))
	for i := range kept {
		kept[i] = items[i*len(items)/len(kept)]
	}
	return kept
}
