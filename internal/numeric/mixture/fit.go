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
		centres[k], weights[k] = c.Centre, c.Weight
	}
	centre, scale := scatterOf(centres, weights)
	for _, c := range m {
		root, row := mat.NewDense(len(centre), len(centre), nil), c.Root
		for i := range centre {
			row = row[copy(root.RawRowView(i), row[:i+1]):]
		}
		scale.SymRankK(scale, c.Weight, root)
	}
	return NewComponent(centre, scale, m[0].Freedom)
}

// scatterOf returns the weighted mean, and the weighted sum of squares about it.
func scatterOf(points [][]float64, weights []float64) ([]float64, *mat.SymDense) {
	dim, total := len(points[0]), floats.Sum(weights)
	centre, sums, d := make([]float64, dim), make([]float64, dim*dim), make([]float64, dim)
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
			c.Weight, c.Centre = 1/float64(count), points[int(pick.Rand())]
			m = append(m, c)
		}
	}
	for range min(iterations, 3*count*count) {
		m = m.improve(points, weights, covariance)
	}
	return m
}

// improve is one step of EM.
func (m Mixture) improve(points [][]float64, weights []float64, overall *mat.SymDense) Mixture {
	dim := float64(len(points[0]))
	shares, pulls := make([][]float64, len(m)), make([][]float64, len(m))
	for k := range m {
		shares[k], pulls[k] = make([]float64, len(points)), make([]float64, len(points))
	}
	z, terms := make([]float64, len(points[0])), make([]float64, len(m))
	for i, x := range points {
		for k := range m {
			squared := m[k].Whiten(z, x)
			terms[k] = math.Log(m[k].Weight) + m[k].logDensityAt(squared)
			pulls[k][i] = (m[k].Freedom + dim) / (m[k].Freedom + squared)
		}
		total := floats.LogSumExp(terms)
		for k := range m {
			shares[k][i] = weights[i] * math.Exp(terms[k]-total)
			pulls[k][i] *= shares[k][i]
		}
	}
	var next Mixture
	kept := 0.0
	for k := range m {
		weight := floats.Sum(shares[k])
		if weight < 0.02/float64(len(m)) {
			continue
		}
		centre, scale := scatterOf(points, pulls[k])
		effective := weight * weight / floats.Dot(shares[k], shares[k])
		shrinkage := (dim + 2) / (dim + 2 + effective)
		var shrunk mat.SymDense
		shrunk.ScaleSym(shrinkage, overall)
		scale.ScaleSym((1-shrinkage)/weight, scale)
		shrunk.AddSym(&shrunk, scale)
		c := NewComponent(centre, &shrunk, m[k].Freedom)
		c.Weight, kept = weight, kept+weight
		next = append(next, c)
	}
	for k := range next {
		next[k].Weight /= kept
	}
	return next
}
