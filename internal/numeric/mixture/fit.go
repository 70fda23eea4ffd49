package mixture

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Collapsed returns one component with the mixture's centre and scale.
func (m Mixture) Collapsed() Component {
	centres, weights := make([][]float64, len(m)), make([]float64, len(m))
	for k, c := range m {
		centres[k] = c.Centre
		weights[k] = c.Weight
	}
	centre, scale := scatterOf(columnsOf(centres), weights)
	for _, c := range m {
		own := c.Scale()
		own.ScaleSym(c.Weight, own)
		scale.AddSym(scale, own)
	}
	return NewComponent(centre, scale, m[0].Freedom)
}

// Scale returns the component's scale matrix.
func (c Component) Scale() *mat.SymDense {
	dim := len(c.Centre)
	root, rows := mat.NewDense(dim, dim, nil), c.Root
	for i := range dim {
		rows = rows[copy(root.RawRowView(i), rows[:i+1]):]
	}
	var scale mat.SymDense
	scale.SymOuterK(1, root)
	return &scale
}

// scatterOf returns the weighted mean of the points in columns, and the weighted sum of squares about it.
func scatterOf(columns [][]float64, weights []float64) ([]float64, *mat.SymDense) {
	dim := len(columns)
	total := floats.Sum(weights)
	centre := make([]float64, dim)
	centred := make([][]float64, dim)
	weighted := make([]float64, len(weights))
	sums := mat.NewSymDense(dim, nil)
	for k, column := range columns {
		centre[k] = floats.Dot(weights, column) / total
		centred[k] = slices.Clone(column)
		floats.AddConst(-centre[k], centred[k])
		floats.MulTo(weighted, weights, centred[k])
		for j := range k + 1 {
			sums.SetSym(j, k, floats.Dot(weighted, centred[j]))
		}
	}
	return centre, sums
}

// Fit fits up to count components by EM (Cappé et al. 2008) to points with
// weights that sum to one. Each scale is shrunk towards the overall covariance,
// the more the fewer effective points the component has.
func Fit(random *rand.Rand, points [][]float64, weights []float64, count int, freedom float64) Mixture {
	const iterations = 20
	centre, covariance := scatterOf(columnsOf(points), weights)
	overall := NewComponent(centre, covariance, freedom)
	m := Mixture{overall}
	if count > 1 {
		m = nil
		pick := distuv.NewCategorical(weights, random)
		for range count {
			c := overall
			c.Weight = 1 / float64(count)
			c.Centre = points[int(pick.Rand())]
			m = append(m, c)
		}
	}
	for range min(iterations, 3*count*count) {
		m = m.improve(points, weights, covariance)
	}
	return m
}

// improve is one step of EM. A point's weight in a component's centre and scale is its
// responsibility times the expected precision (ν + d)/(ν + distance²) of a t distribution.
func (m Mixture) improve(points [][]float64, weights []float64, overall *mat.SymDense) Mixture {
	dim := float64(len(points[0]))
	responsibilities, scaleWeights := make([][]float64, len(m)), make([][]float64, len(m))
	for k := range m {
		responsibilities[k] = make([]float64, len(points))
		scaleWeights[k] = make([]float64, len(points))
	}
	totals := make([]float64, len(points))
	m.eachComponent(points, func(k int, peak float64, squares []float64) {
		for i, squared := range squares {
			// A point that is far from every component is shared evenly.
			responsibilities[k][i] = max(peak*m[k].fallAt(squared), leastSum)
			scaleWeights[k][i] = (m[k].Freedom + dim) / (m[k].Freedom + squared)
		}
		floats.Add(totals, responsibilities[k])
	})
	for k := range m {
		floats.Div(responsibilities[k], totals)
		floats.Mul(responsibilities[k], weights)
		floats.Mul(scaleWeights[k], responsibilities[k])
	}
	columns := columnsOf(points)
	var next Mixture
	kept := 0.0
	for k := range m {
		weight := floats.Sum(responsibilities[k])
		if weight < 0.02/float64(len(m)) {
			continue
		}
		centre, scale := scatterOf(columns, scaleWeights[k])
		effective := weight * weight / floats.Dot(responsibilities[k], responsibilities[k])
		shrinkage := (dim + 2) / (dim + 2 + effective)
		var shrunk mat.SymDense
		shrunk.ScaleSym(shrinkage, overall)
		scale.ScaleSym((1-shrinkage)/weight, scale)
		shrunk.AddSym(&shrunk, scale)
		c := NewComponent(centre, &shrunk, m[k].Freedom)
		c.Weight = weight
		kept += weight
		next = append(next, c)
	}
	for k := range next {
		next[k].Weight /= kept
	}
	return next
}
