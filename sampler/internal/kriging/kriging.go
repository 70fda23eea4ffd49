// Package kriging interpolates a smooth function, such as a log-likelihood,
// between scattered points, by the mean of a Gaussian process.
//
// The kernel is 1/(1 + r²). Its distance r is a linear map of the inputs, which
// is learnt from the points by their marginal likelihood.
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
	// leastReach is in standard deviations of the inputs. In few dimensions the points lie far closer than they need to.
	leastReach = 0.5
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

// A Fit is a set of points, with a distance that suits them.
type Fit struct {
	metric      metric
	base, reach float64
	points      []Point
}

// NewFit learns a distance from the points and takes them in. It returns nil if they are too few.
func NewFit(points []Point) *Fit {
	const leastPoints = 24
	if len(points) < leastPoints {
		return nil
	}
	f := &Fit{base: math.Inf(1), points: slices.Clone(points)}
	for _, p := range points {
		f.base = min(f.base, p.Value)
	}
	f.metric = learnMetric(points, f.base)
	f.reach = max(f.usualGap(), leastReach*leastReach*f.metric.squaredSize())
	return f
}

// usualGap is the squared distance within which reachShare of the points have a neighbour.
func (f *Fit) usualGap() float64 {
	left, right := f.metric.termsOf(f.points)
	denominators := newMatrix(left.height, left.height)
	denominators.setProduct(left, right.transposed())
	gaps := make([]float64, len(f.points))
	for i := range gaps {
		row := denominators.row(i)[:len(gaps)]
		row[i] = math.Inf(1)
		gaps[i] = floats.Min(row) - 1
	}
	slices.Sort(gaps)
	return stat.Quantile(reachShare, stat.Empirical, gaps, nil)
}

// Add takes in one more point.
func (f *Fit) Add(p Point) { f.points = append(f.points, p) }

// Surface interpolates the points so far, short of the last few if they do not fill a block. It is nil
// if one of them was not finite. Its time goes as the cube of their number.
func (f *Fit) Surface() *Surface {
	tiles := len(f.points) / lanes
	points := f.points[:tiles*lanes]
	left, right := f.metric.termsOf(points)
	system := newMatrix(tiles, tiles+1)
	setKernels(system, left, right, points, f.base)
	system.factor(func(int) int { return system.width })
	weights := system.solve()
	if !(floats.Dot(weights, weights) < math.MaxFloat64) {
		return nil
	}
	return &Surface{Metric: f.metric, Rows: right.transposed().vecs, Coefficients: matrixOf([][]float64{weights}).vecs[:tiles], Base: f.base, Reach: f.reach}
}

// setKernels fills in the points' kernels on and above the diagonal, from their terms. The column after those gets the values.
func setKernels(system, left, right matrix, points []Point, base float64) {
	system.setProduct(left, right.transposed())
	for i, p := range points {
		row := system.row(i)
		row[i] = 1 + nugget*(1+p.Looseness)
		for j := i + 1; j < len(points); j++ {
			row[j] = 1 / row[j]
		}
		row[len(points)] = p.Value - base
	}
}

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
	const stretch = 8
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
