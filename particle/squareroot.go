package particle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
	"github.com/jumpvol/jumpvol/model"
)

type squareRootCloud struct {
	common
	model.SquareRoot
	adapted                       bool
	intensities, spareIntensities []float64
	// Each particle's variance jump; the inverse of its return's deviation;
	// and its standardised return.
	jumps, scales, residuals []float64
	proposal                 []jumpProposal
}

func newSquareRootCloud(c common, d model.SquareRoot, intensities []float64, adapted bool) *squareRootCloud {
	array := func() []float64 { return make([]float64, len(c.levels)) }
	return &squareRootCloud{
		common: c, SquareRoot: d, adapted: adapted && d.Omega > 0,
		intensities: intensities, spareIntensities: slices.Clone(intensities), jumps: array(), scales: array(), residuals: array(),
	}
}

func (c *squareRootCloud) weigh(day model.Day, factors, exponents []float64) {
	y := day.Return
	h := c.Period
	compensator := 0.0
	if c.Omega > 0 {
		compensator = c.Compensator()
	}
	if c.adapted {
		c.planJumps(y)
	}
	for i, variance := range c.levels {
		count, jump, logRatio := 0.0, 0.0, 0.0
		if expected := c.intensities[i] * h; c.adapted {
			count, jump, logRatio = c.proposeJumps(expected)
		} else if expected > 0 {
			// Jumps arrive after exponential waits. Most first waits outlast the day.
			for wait := c.random.ExpFloat64(); wait < expected && count < 1e4; wait += c.random.ExpFloat64() {
				count++
				jump += c.Nu * c.random.ExpFloat64()
			}
		}
		scale := 1 / math.Sqrt(variance*h+count*c.Delta*c.Delta+1e-300)
		z := (y - (c.Mu-variance/2-compensator*c.intensities[i])*h - c.Alpha*count - c.RhoZ*jump) * scale
		c.jumps[i] = jump
		c.residuals[i] = z
		c.scales[i] = scale
		factors[i] = scale
		exponents[i] = logRatio*math.Log2E - z*z*vecmath.HalfLog2E
	}
}

func (c *squareRootCloud) move(_ model.Day, weights []float64) {
	h := c.Period
	for i, parent := range c.choose(weights) {
		variance, z := c.levels[parent], c.residuals[parent]
		deviation := math.Sqrt(variance * h)
		// The shocks' correlations with the standardised return, and their law given it.
		share := deviation * c.scales[parent]
		rho := c.Rho * share
		own := c.random.NormFloat64()
		rest := math.Sqrt(1 - rho*rho)
		c.spare[i] = math.Abs(variance + c.Kappa*(c.Theta-variance)*h + c.Sigma*deviation*(rho*z+rest*own) + c.jumps[parent])
		if c.Xi > 0 {
			intensity := c.intensities[parent]
			other := c.RhoLambda * share
			crossed := -rho * other / rest
			shock := other*z + crossed*own + math.Sqrt(max(1-other*other-crossed*crossed, 0))*c.random.NormFloat64()
			c.spareIntensities[i] = math.Abs(intensity + c.Chi*(c.Omega-intensity)*h + c.Xi*math.Sqrt(intensity*h)*shock)
		}
	}
	c.levels, c.spare = c.spare, c.levels
	c.intensities, c.spareIntensities = c.spareIntensities, c.intensities
}

// A jumpProposal is how often a count is proposed today, and its variance jump's law.
type jumpProposal struct {
	cumulative, logProbability, logFactorial float64
	size                                     distuv.Gamma
}

// planJumps sets the day's proposal from the posterior of the jumps at a typical
// particle. A share of it is the prior's, which bounds the weights.
func (c *squareRootCloud) planJumps(y float64) {
	const priorShare = 0.2
	mean, deviation := stat.PopMeanStdDev(c.levels, nil)
	typical := model.State{Level: mean + deviation/2, Intensity: max(stat.Mean(c.intensities, nil), 1e-9)}
	var posterior, prior []float64
	total := 0.0
	for n := 0; n <= vecmath.MostJumps; n++ {
		law := c.Law(typical, n)
		prior = append(prior, math.Exp(law.LogProbability))
		posterior = append(posterior, prior[n]*law.Density(y))
		total += posterior[n]
		if n > 1 && posterior[n] < 1e-7*total && prior[n] < 1e-7 {
			break
		}
	}
	c.proposal = c.proposal[:0]
	sum, logFactorial := 0.0, 0.0
	for n := range posterior {
		probability := prior[n]
		if total > 0 {
			probability = priorShare*prior[n] + (1-priorShare)*posterior[n]/total
		}
		sum += probability
		logFactorial += math.Log(float64(max(n, 1)))
		c.proposal = append(c.proposal, jumpProposal{sum, math.Log(probability), logFactorial, c.sizeProposal(c.Law(typical, n), y)})
	}
	for n := range c.proposal {
		c.proposal[n].cumulative /= sum
		c.proposal[n].logProbability -= math.Log(sum)
	}
}

// sizeProposal is a gamma with the jump's mean given the return, and with a
// variance that is the prior's or a few times what the return leaves of it.
func (c *squareRootCloud) sizeProposal(law model.Law, y float64) distuv.Gamma {
	shape := float64(law.Jumps)
	mean := law.MeanStateJump(y)
	if !(mean > 0) {
		return distuv.Gamma{Alpha: shape, Beta: 1 / c.Nu, Src: c.random}
	}
	shape = max(shape, mean*mean*c.RhoZ*c.RhoZ/(3*law.ReturnVariance))
	return distuv.Gamma{Alpha: shape, Beta: shape / mean, Src: c.random}
}

// proposeJumps returns a count, its variance jump, and the log of their prior over their proposal.
func (c *squareRootCloud) proposeJumps(expected float64) (count, jump, logRatio float64) {
	n := 0
	u := c.random.Float64()
	for n < len(c.proposal)-1 && u >= c.proposal[n].cumulative {
		n++
	}
	p := &c.proposal[n]
	count = float64(n)
	logRatio = -expected - p.logProbability
	if n == 0 {
		return 0, 0, logRatio
	}
	logRatio += count*math.Log(expected) - p.logFactorial
	if c.Nu > 0 {
		jump = max(p.size.Rand(), 1e-300)
		logRatio += distuv.Gamma{Alpha: count, Beta: 1 / c.Nu}.LogProb(jump) - p.size.LogProb(jump)
	}
	return count, jump, logRatio
}
