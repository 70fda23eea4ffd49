package particle

import (
	"errors"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A cloud is the particles of one kind of dynamics.
type cloud interface {
	// weigh writes each particle's weight for the day as factor × 2^exponent, times √(2π).
	weigh(day model.Day, factors, exponents []float64)
	// move replaces the particles by the children of those that the weights choose.
	move(day model.Day, weights []float64)
}

var kernels = vecmath.Best()

// newCloud picks the cloud for the dynamics. Its error completes a sentence that begins with their name.
func newCloud(whole model.Dynamics, method Method, count int, random *rand.Rand) (cloud, error) {
	core, _ := model.Split(whole)
	if !model.IsDiscreteTime(core) {
		return nil, errors.New("is in continuous time; use the characteristic-function filter")
	}
	c := common{random: random, levels: make([]float64, count), spare: make([]float64, count), parents: make([]int, count)}
	intensities := make([]float64, count)
	for i := range c.levels {
		state := model.DrawStart(core, random)
		c.levels[i], intensities[i] = state.Level, state.Intensity
	}
	if d, ok := core.(model.LogVariance); ok {
		return newLogVarianceCloud(c, d, method == Smooth), nil
	}
	if method == Smooth {
		return nil, errors.New("is not a plain log variance, which the smooth filter needs; use the adapted filter")
	}
	switch d := core.(type) {
	case model.General:
		return &generalCloud{common: c, dynamics: d}, nil
	case model.SquareRoot:
		return newSquareRootCloud(c, d, intensities, method == Adapted), nil
	}
	return nil, errors.New("lacks LogDensity and Next, which particles need; add the methods of model.General, or use the grid filter")
}

// common is what every cloud has.
type common struct {
	random        *rand.Rand
	levels, spare []float64
	parents       []int
}

func (c *common) choose(weights []float64) []int {
	return resample.Systematic(c.parents, weights, c.random.Float64())
}
