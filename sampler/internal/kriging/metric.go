package kriging

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

const (
	// The distance is learnt in metricSteps, each on a batch of half the points, within these bounds.
	metricSteps, leastBatch, mostBatch = 16, 200, 560
	// metricRate is the size of a step, beside that of the first distance.
	metricRate = 0.2
	// length is the kernel's at first, for inputs of unit variance.
	length = 3.5
	// mostDirections leaves three blocks of terms.
	mostDirections = 22
)

// A metric has a row for each direction. It takes an input to the space in which distances are Euclidean.
type metric [][]float64

// terms gives two vectors for an input, so that one input's left times another's right is 1 + r².
// The right one begins with the input's place along each direction.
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

// termsOf has a row of terms for each point.
func (m metric) termsOf(points []Point) (left, right matrix) {
	lefts, rights := make([][]float64, len(points)), make([][]float64, len(points))
	for i, p := range points {
		lefts[i], rights[i] = m.terms(p.Input)
	}
	return matrixOf(lefts), matrixOf(rights)
}

// squaredSize is about the squared distance of an input of unit variance from zero.
func (m metric) squaredSize() (sum float64) {
	for _, direction := range m {
		sum += floats.Dot(direction, direction)
	}
	return sum
}

// learnMetric climbs the marginal likelihood of the values above a base, from a distance that treats all
// inputs alike. It takes a few steps of gradient ascent with momentum; more would fit the points' accidents.
func learnMetric(points []Point, base float64) metric {
	const momentum, memory = 0.7, 0.9
	dim := len(points[0].Input)
	m, velocity := make(metric, dim), mat.NewDense(dim, dim, nil)
	for k := range m {
		m[k] = make([]float64, dim)
		m[k][k] = 1 / (length * math.Sqrt(float64(dim)))
	}
	space := newSlopeSpace(min(max(len(points)/2, leastBatch), mostBatch, len(points)) / lanes)
	// These are running means of the slope's squared size, and of one. The second makes up for the means' start at zero.
	squaredSlope, seen := 0.0, 0.0
	for step := range metricSteps {
		slope := space.slope(m, space.batch(points, step), base)
		size := mat.Norm(slope, 2)
		if !(size > 0 && size < math.MaxFloat64) {
			break
		}
		squaredSlope = memory*squaredSlope + (1-memory)*size*size
		seen = memory*seen + 1 - memory
		velocity.Scale(momentum, velocity)
		slope.Scale(1-momentum, slope)
		velocity.Add(velocity, slope)
		rate := metricRate / length / math.Sqrt(squaredSlope/seen) / (1 - math.Pow(momentum, float64(step+1)))
		for k, direction := range m {
			floats.AddScaled(direction, rate, velocity.RawRowView(k))
		}
	}
	return m.chiefDirections()
}

// chiefDirections drops those along which distances count least, if there are more than mostDirections.
func (m metric) chiefDirections() metric {
	if len(m) <= mostDirections {
		return m
	}
	squares := mat.NewSymDense(len(m), nil)
	for _, direction := range m {
		squares.SymRankOne(squares, 1, mat.NewVecDense(len(direction), direction))
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(squares, true) {
		return m
	}
	var chief metric
	weights := eigen.Values(nil) // They rise.
	for k := len(m) - mostDirections; k < len(m); k++ {
		direction := mat.Col(nil, k, eigen.RawQ())
		floats.Scale(math.Sqrt(max(weights[k], 0)), direction)
		chief = append(chief, direction)
	}
	return chief
}

// A slopeSpace holds the matrices of one step of learning.
type slopeSpace struct {
	// system is the kernels, the values and an identity, side by side.
	system, kernels, pulls matrix
}

func newSlopeSpace(tiles int) slopeSpace {
	return slopeSpace{newMatrix(tiles, 2*tiles+1), newMatrix(tiles, tiles), newMatrix(tiles, tiles)}
}

// batch gives the points for a step. They are spread evenly through all, and differ from step to step.
func (s slopeSpace) batch(points []Point, step int) []Point {
	_, offset := math.Modf(float64(step) * math.Phi)
	batch := make([]Point, s.system.height*lanes)
	for i := range batch {
		batch[i] = points[int((float64(i)+offset)*float64(len(points))/float64(len(batch)))]
	}
	return batch
}

// slope is that of the log marginal likelihood in the metric, with the process's variance at its best.
//
// With K the kernels, c = K⁻¹ values and v that variance, the slope in one kernel is (c cᵀ/v − K⁻¹)/2
// (Rasmussen and Williams 2006, section 5.4.1). A kernel's slope in the squared distance is minus its square.
func (s slopeSpace) slope(m metric, points []Point, base float64) *mat.Dense {
	tiles, count := s.system.height, len(points)
	left, right := m.termsOf(points)
	clear(s.system.vecs)
	setKernels(s.system, left, right, points, base)
	for i := range count {
		copy(s.kernels.row(i), s.system.row(i))
		s.system.row(i)[count+lanes+i] = 1
	}
	s.system.factor(func(down int) int { return tiles + 1 + down + 1 })
	s.pulls.setLowerSquare(s.system.from(0, tiles+1))
	coefficients, variance := s.system.solve(), 0.0
	for i, p := range points {
		variance += coefficients[i] * (p.Value - base) / float64(count)
	}

	// Each pair of points pulls together or apart. A diagonal entry is minus the rest of its row.
	totals := make([]float64, count)
	for i := range count {
		pulls, kernels, own := s.pulls.row(i), s.kernels.vecs[i/lanes:], coefficients[i]/variance
		for j := range i {
			kernel := kernels[j*tiles][i%lanes]
			pulls[j] = (own*coefficients[j] - pulls[j]) * kernel * kernel
			s.pulls.vecs[j*tiles+i/lanes][i%lanes] = pulls[j]
			totals[i] += pulls[j]
			totals[j] += pulls[j]
		}
	}
	inputs := make([][]float64, count)
	for i, p := range points {
		s.pulls.row(i)[i] = -totals[i]
		inputs[i] = p.Input
	}
	dim := len(m[0])
	forces, whole := newMatrix(tiles, vecmath.Blocks(dim)), newMatrix(right.width, vecmath.Blocks(dim))
	forces.setProduct(s.pulls, matrixOf(inputs))
	whole.setProduct(right.transposed(), forces)
	slope := mat.NewDense(len(m), dim, nil)
	for k := range m {
		floats.ScaleTo(slope.RawRowView(k), 2, whole.row(k)[:dim])
	}
	return slope
}
