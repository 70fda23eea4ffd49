package mixture

import (
	"math"
	"math/rand/v2"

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
	centre, scale := scatterOf(centres, weights)
	for _, c := range m {
		root := mat.NewDense(len(centre), len(centre), nil)
		row := c.Root
		for i := range centre {
			row = row[copy(root.RawRowView(i), row[:i+1]):]
		}
		scale.SymRankK(scale, c.Weight, root)
	}
	return NewComponent(centre, scale, m[0].Freedom)
}

// scatterOf returns the weighted mean, and the weighted sum of squares about it.
func scatterOf(points [][]float64, weights []float64) ([]float64, *mat.SymDense) {
	dim := len(points[0])
	total := floats.Sum(weights)
	centre := make([]float64, dim)
	sums := make([]float64, dim*dim)
	d := make([]float64, dim)
	for i, x := range points {
		floats.AddScaled(centre, weights[i]/total, x)
	}
	for i, x := range points {
		if weights[i] > 1e-9*total {
			floats.SubTo(d, x, centre)
			for j := range d {
				floats.AddScaled(sums[j*dim+j:(j+1)*dim], weights[i]*d[j], d[j:])
			}
		}
	}
	return centre, mat.NewSymDense(dim, sums)
}

// Fit fits up to count components by EM (Cappé et al. 2008) to points with
// weights that sum to one. Each scale is shrunk towards the overall covariance,
// the more the fewer effective points the component has.
func Fit(random *rand.Rand, points [][]float64, weights []float64, count int, freedom float64) Mixture {
	const iterations = 20
	centre, covariance := scatterOf(points, weights)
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
	z, terms := make([]float64, len(points[0])), make([]float64, len(m))
	for i, x := range points {
		for k := range m {
			squared := m[k].Whiten(z, x)
			terms[k] = math.Log(m[k].Weight) + m[k].logDensityAt(squared)
			scaleWeights[k][i] = (m[k].Freedom + dim) / (m[k].Freedom + squared)
		}
		total := floats.LogSumExp(terms)
		for k := range m {
			responsibilities[k][i] = weights[i] * math.Exp(terms[k]-total)
			scaleWeights[k][i] *= responsibilities[k][i]
		}
	}
	var next Mixture
	kept := 0.0
	for k := range m {
		weight := floats.Sum(responsibilities[k])
		if weight < 0.02/float64(len(m)) {
			continue
		}
		centre, scale := scatterOf(points, scaleWeights[k])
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
