// Package mixture has the mixtures of multivariate t distributions from which
// samplers propose, and fits them to weighted points.
package mixture

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Mixture is a list of components whose weights sum to one. It is plain data,
// so that a checkpoint can hold it exactly.
type Mixture []Component

// A Component is a multivariate t with scale matrix Root Rootᵀ.
type Component struct {
	Weight, Freedom float64
	Centre          []float64
	// Root holds the rows of a lower triangle, one after another.
	Root []float64
	// LogConstant is the log density at the centre.
	LogConstant float64
}

// NewComponent returns a component of weight one. A scale matrix that is not
// positive definite gets as little added to its diagonal as makes it so.
func NewComponent(centre []float64, scale *mat.SymDense, freedom float64) Component {
	dim := len(centre)
	var factor mat.Cholesky
	for jitter := 1e-12; !factor.Factorize(scale); jitter *= 10 {
		for i := range dim {
			scale.SetSym(i, i, math.Abs(scale.At(i, i))*(1+jitter)+jitter*jitter)
		}
		if jitter > 1e6 { // The matrix is not finite.
			scale = mat.NewSymDense(dim, nil)
		}
	}
	c := Component{Weight: 1, Freedom: freedom, Centre: slices.Clone(centre)}
	for i := range dim {
		for j := 0; j <= i; j++ {
			c.Root = append(c.Root, factor.RawU().At(j, i))
		}
	}
	return c.Reshaped(1, freedom)
}

// Reshaped returns the component made wider by a factor, with other degrees of freedom.
func (c Component) Reshaped(factor, freedom float64) Component {
	c.Freedom = freedom
	c.Root = floats.ScaleTo(make([]float64, len(c.Root)), factor, c.Root)
	dim := float64(len(c.Centre))
	above, _ := math.Lgamma((freedom + dim) / 2)
	below, _ := math.Lgamma(freedom / 2)
	c.LogConstant = above - below - dim/2*math.Log(freedom*math.Pi)
	for i := range c.Centre {
		c.LogConstant -= math.Log(c.Root[i*(i+3)/2])
	}
	return c
}

// Whiten writes Root⁻¹ (x − Centre) to z and returns its squared length.
func (c *Component) Whiten(z, x []float64) (squared float64) {
	row := c.Root
	for i := range c.Centre {
		rest := x[i] - c.Centre[i]
		for j, r := range row[:i] {
			rest -= r * z[j]
		}
		z[i] = rest / row[i]
		row = row[i+1:]
		squared += z[i] * z[i]
	}
	return squared
}

func (c *Component) logDensityAt(squared float64) float64 {
	return c.LogConstant - (c.Freedom+float64(len(c.Centre)))/2*math.Log1p(squared/c.Freedom)
}

// Step returns from + size Root z, with z standard normal.
func (c *Component) Step(random *rand.Rand, from []float64, size float64) []float64 {
	x := make([]float64, len(from))
	z := make([]float64, len(from))
	row := c.Root
	for i := range x {
		z[i] = random.NormFloat64()
		x[i] = from[i] + size*floats.Dot(row[:i+1], z[:i+1])
		row = row[i+1:]
	}
	return x
}

// Rand draws a point.
func (m Mixture) Rand(random *rand.Rand) []float64 {
	i := 0
	u := random.Float64()
	for ; i < len(m)-1 && u >= m[i].Weight; i++ {
		u -= m[i].Weight
	}
	c := &m[i]
	return c.Step(random, c.Centre, math.Sqrt(c.Freedom/distuv.ChiSquared{K: c.Freedom, Src: random}.Rand()))
}

// LogDensity is the log of the mixture's density.
func (m Mixture) LogDensity(x []float64) float64 { return floats.LogSumExp(m.logTerms(x)) }

func (m Mixture) logTerms(x []float64) []float64 {
	z, terms := make([]float64, len(x)), make([]float64, len(m))
	for i := range m {
		terms[i] = math.Log(m[i].Weight) + m[i].logDensityAt(m[i].Whiten(z, x))
	}
	return terms
}

// Likeliest is the component that gives a point most of its density.
func (m Mixture) Likeliest(x []float64) Component {
	return m[floats.MaxIdx(m.logTerms(x))]
}

// With returns the mixture in which other has the given share.
func (m Mixture) With(other Mixture, share float64) Mixture {
	both := slices.Concat(m, other)
	for i := range both {
		if i < len(m) {
			both[i].Weight *= 1 - share
		} else {
			both[i].Weight *= share
		}
	}
	return both
}

// Widened returns the mixture with every component wider by a factor.
func (m Mixture) Widened(factor float64) Mixture {
	wider := make(Mixture, len(m))
	for i, c := range m {
		wider[i] = c.Reshaped(factor, c.Freedom)
	}
	return wider
}
