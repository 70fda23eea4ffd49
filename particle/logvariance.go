package particle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

// percent turns decimal returns into those of a [model.LogVariance].
const percent = 100

type logVarianceCloud struct {
	common
	model.LogVariance
	smooth bool
	// scales holds each particle's exp(−x/2), and odds the lesser over the
	// greater of its densities with and without a jump.
	scales, odds []vecmath.Vec
	// jumps holds the probability of a jump.
	jumps []float64
}

func newLogVarianceCloud(c common, d model.LogVariance, smooth bool) *logVarianceCloud {
	blocks := vecmath.Blocks(len(c.levels))
	return &logVarianceCloud{
		common: c, LogVariance: d, smooth: smooth,
		scales: make([]vecmath.Vec, blocks), odds: make([]vecmath.Vec, blocks), jumps: make([]float64, len(c.levels)),
	}
}

func (c *logVarianceCloud) weigh(day model.Day, factors, exponents []float64) {
	if c.smooth {
		slices.Sort(c.levels)
	}
	c.weighAsTheyAre(percent*day.Return, factors, exponents)
}

func (c *logVarianceCloud) weighAsTheyAre(r float64, factors, exponents []float64) {
	clear(c.scales[len(c.scales)-1:])
	scales := vecmath.Flat(c.scales)
	for i, x := range c.levels {
		scales[i] = -x * vecmath.HalfLog2E
		if math.Abs(x) > 400 {
			scales[i] = math.Copysign(400*vecmath.HalfLog2E, -x)
		}
	}
	kernels.Exp2(c.scales)
	for i, scale := range scales[:len(c.levels)] {
		factors[i] = percent * scale
		exponents[i] = -r * r * scale * scale * vecmath.HalfLog2E
	}
	if c.Lambda != 0 {
		c.addJumps(r, factors, exponents)
	}
}

// addJumps turns the densities without a jump into the whole densities, and sets the probabilities of a jump.
func (c *logVarianceCloud) addJumps(r float64, factors, exponents []float64) {
	scales, odds := vecmath.Flat(c.scales), vecmath.Flat(c.odds)
	clear(c.odds[len(c.odds)-1:])
	for i, scale := range scales[:len(c.levels)] {
		// Until the next loop, jumps holds the inverse deviation with a jump, signed by which is the greater.
		withJump := scale / math.Sqrt(1+c.SigmaZ*c.SigmaZ*scale*scale)
		exponent := -(r - c.MuZ) * (r - c.MuZ) * withJump * withJump * vecmath.HalfLog2E
		excess := exponent - exponents[i]
		odds[i], c.jumps[i] = excess, withJump
		if excess > 0 {
			exponents[i] = exponent
			odds[i], c.jumps[i] = -excess, -withJump
		}
	}
	kernels.Exp2(c.odds)
	for i, withJump := range c.jumps {
		calm := (1 - c.Lambda) * scales[i]
		jump := c.Lambda * withJump * odds[i]
		if withJump < 0 {
			calm *= odds[i]
			jump = -c.Lambda * withJump
		}
		factors[i] = percent * (calm + jump)
		c.jumps[i] = jump / (calm + jump)
	}
}

func (c *logVarianceCloud) move(day model.Day, weights []float64) {
	r := percent * day.Return
	parents := c.parents
	if c.smooth {
		// The resampled values lie between the particles, so they are weighed anew.
		c.resampleSmoothly(weights)
		c.weighAsTheyAre(r, c.spare, weights)
		for i := range parents {
			parents[i] = i
		}
	} else {
		c.choose(weights)
	}
	scales := vecmath.Flat(c.scales)
	rest := math.Sqrt(1 - c.Rho*c.Rho)
	for i, parent := range parents {
		shock := r * scales[parent]
		if c.Lambda > 0 && c.Rho != 0 {
			shock = c.drawShock(r, scales[parent], c.jumps[parent])
		}
		c.spare[i] = c.Intercept + c.Phi*c.levels[parent] + c.Sigma*(c.Rho*shock+rest*c.random.NormFloat64())
	}
	c.levels, c.spare = c.spare, c.levels
}

// drawShock draws the return's own shock, which is r exp(−x/2) without a jump
// and normal with one. It inverts the distribution function of that mixture, so
// that the draw is continuous in the parameters (Malik and Pitt, section 1.2).
func (c *logVarianceCloud) drawShock(r, scale, jumpProbability float64) float64 {
	u := c.random.Float64()
	calm := r * scale
	if u >= jumpProbability && 1-u >= jumpProbability {
		return calm
	}
	ratio := c.SigmaZ * c.SigmaZ * scale * scale
	law := distuv.Normal{Mu: (r - c.MuZ) * scale / (1 + ratio), Sigma: math.Sqrt(ratio/(1+ratio)) + 1e-12}
	switch below := jumpProbability * law.CDF(calm); {
	case u < below:
		return law.Quantile(max(u/jumpProbability, 1e-300))
	case 1-u < jumpProbability-below:
		return 2*law.Mu - law.Quantile((1-u)/jumpProbability)
	default:
		return calm
	}
}

// resampleSmoothly draws from the distribution function that joins the
// midpoints of the sorted particles' steps (Malik and Pitt, section 2.2).
func (c *logVarianceCloud) resampleSmoothly(weights []float64) {
	last := len(weights) - 1
	step := floats.Sum(weights) / float64(len(weights))
	offset := c.random.Float64()
	// The function reaches below at particle j, and above at the next.
	j := -1
	below := 0.0
	above := weights[0] / 2
	for i := range c.spare {
		target := (float64(i) + offset) * step
		for target >= above && j < last {
			j++
			below = above
			above = math.Inf(1)
			if j < last {
				above = below + (weights[j]+weights[j+1])/2
			}
		}
		c.spare[i] = c.levels[max(j, 0)]
		if j >= 0 && j < last {
			c.spare[i] += (c.levels[j+1] - c.levels[j]) * (target - below) / (above - below)
		}
	}
	c.levels, c.spare = c.spare, c.levels
}
