package particle

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// A generalCloud weighs by the dynamics' own density, and moves by their law of
// the next level given the day. That is fully adapted, so it serves every method.
type generalCloud struct {
	common
	dynamics model.General
	law      []model.Component
}

func (c *generalCloud) weigh(day model.Day, factors, exponents []float64) {
	for i, level := range c.levels {
		factors[i] = 1
		exponents[i] = c.dynamics.LogDensity(level, day)*math.Log2E + vecmath.Log2SqrtTwoPi
	}
}

func (c *generalCloud) move(day model.Day, weights []float64) {
	reflects := c.dynamics.Domain() == model.NonNegative
	previous := -1
	for i, parent := range c.choose(weights) {
		if parent != previous {
			c.law = c.dynamics.Next(c.law[:0], c.levels[parent], day)
			previous = parent
		}
		c.spare[i] = c.drawNext()
		if reflects {
			c.spare[i] = math.Abs(c.spare[i])
		}
	}
	c.levels, c.spare = c.spare, c.levels
}

// drawNext is NaN if there is no law, and the next day's weights then fail.
func (c *generalCloud) drawNext() float64 {
	left := c.random.Float64()
	for k, component := range c.law {
		left -= component.Weight
		if left < 0 || k == len(c.law)-1 {
			return component.Mean + component.Deviation*c.random.NormFloat64()
		}
	}
	return math.NaN()
}
