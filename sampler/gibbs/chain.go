package gibbs

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/conjugate"
)

// blockDays is long beside the memory of a log variance, and short enough for
// the mixture's correction to be accepted.
const blockDays = 200

// Labels of the random streams.
const (
	streamStart = iota
	streamSweeps
)

// A target is the posterior, with returns in percent.
type target struct {
	prior   *conjugate.Prior
	returns []float64
	seed    uint64
}

type chain struct {
	Parameters conjugate.Parameters
	Path       conjugate.Path
	// Draws include the warm-up.
	Draws []draw
}

type draw struct {
	Parameters conjugate.Parameters
	// LogDensity is the prior times the density of the returns given the
	// states, and Acceptance the share of blocks that were accepted.
	LogDensity, Acceptance float64
}

// newChain starts from a smoothed log of the squared returns, at a level of its own.
func (t *target) newChain(number int) chain {
	random := rng.New(t.seed, streamStart, uint64(number))
	c := chain{Path: conjugate.Path{Jumps: make([]conjugate.Jump, len(t.returns)), LogVariances: make([]float64, len(t.returns)+1)}}
	size := 1e-6
	offset := random.NormFloat64() / 2
	for _, r := range t.returns {
		size += math.Abs(r) / float64(len(t.returns))
	}
	for day, r := range t.returns {
		size += 0.05 * (math.Abs(r) + 1e-6 - size)
		c.Path.LogVariances[day+1] = 2*math.Log(1.25*size) + offset
	}
	c.Path.LogVariances[0] = c.Path.LogVariances[1]
	t.drawParameters(&c, random)
	return c
}

func (t *target) drawParameters(c *chain, random *rand.Rand) {
	statistics := t.prior.Start
	c.Path.AddTo(&statistics, len(t.returns))
	c.Parameters = statistics.Draw(random)
}

// run takes a chain one batch of sweeps on.
func (t *target) run(c *chain, number int) {
	random := rng.New(t.seed, streamSweeps, uint64(number), uint64(len(c.Draws)))
	scratch := make([]float64, len(t.returns)+1)
	for range sweepsPerBatch {
		c.Path.UpdateJumps(random, &c.Parameters, t.returns)
		blocks, accepted := 0.0, 0.0
		// The first batch goes without the correction, which a poor start would seldom pass.
		for from, to := 0, 1+random.IntN(blockDays); from < len(t.returns); from, to = to, to+blockDays {
			block := conjugate.Block{From: from, To: min(to, len(t.returns)), FromStart: true, Exact: len(c.Draws) >= sweepsPerBatch}
			blocks++
			if c.Path.UpdateVariances(random, &c.Parameters, t.returns, block) {
				accepted++
			}
		}
		t.drawParameters(c, random)
		logDensity := t.logDensity(c.Parameters, c.Path.LogVariances, c.Path.Jumps)
		if t.prior.Start.Volatility.Shape > 0 {
			logDensity = t.rescale(c, random, logDensity, scratch)
		}
		c.Draws = append(c.Draws, draw{c.Parameters, logDensity, accepted / blocks})
	}
}

func (t *target) logDensity(p conjugate.Parameters, logVariances []float64, jumps []conjugate.Jump) float64 {
	sum := t.prior.LogDensity(t.prior.SetOf(p))
	for day, r := range t.returns {
		r -= jumps[day].Size
		sum -= (logVariances[day+1] + r*r*math.Exp(-logVariances[day+1])) / 2
	}
	return sum
}

// rescale moves Sigma with the path's shocks held fixed, since given the path
// itself it can hardly move (Kastner and Frühwirth-Schnatter 2014).
func (t *target) rescale(c *chain, random *rand.Rand, logDensity float64, moved []float64) float64 {
	logFactor := min(4/math.Sqrt(float64(len(t.returns))), 0.5) * random.NormFloat64()
	p := c.Parameters
	x := c.Path.LogVariances
	factor := math.Exp(logFactor)
	p.Sigma *= factor
	moved[0] = x[0]
	for day := range t.returns {
		moved[day+1] = p.Alpha + p.Beta*moved[day] + factor*(x[day+1]-p.Alpha-p.Beta*x[day])
	}
	proposed := t.logDensity(p, moved, c.Path.Jumps)
	if -random.ExpFloat64() < proposed-logDensity+logFactor {
		c.Parameters = p
		copy(x, moved)
		return proposed
	}
	return logDensity
}
