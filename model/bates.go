package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

func batesModels() []Definition {
	const reversion = 5
	diffusion := []Parameter{
		unbounded("mu0", "expected return at zero variance, a year", "mu0=normal(0.05,0.2)", always(0.05)),
		unbounded("mu1", "expected return per unit of variance", "mu1=normal(0,5)", always(0)),
		positive("alpha", "drift of variance at zero; its level is alpha/beta", "alpha=lognormal(ln(0.16),1.5)",
			func(s DataScale) float64 { return reversion * s.Volatility() * s.Volatility() }),
		positive("beta", "speed at which variance reverts, a year", "beta=lognormal(ln(4),1)", always(reversion)),
		volatilityOfVariance(),
		varianceLeverage(),
	}
	jumps := []Parameter{
		positive("lambda0", "jumps a year at zero variance", "lambda0=lognormal(0,1.5)", always(1)).orZero().withSmallJumps(50),
		jumpMean("gamma", "gamma=normal(0,0.05)"),
		jumpDeviation("delta", "delta=lognormal(ln(0.03),1)"),
	}
	scaling := []Parameter{
		positive("lambda1", "further jumps a year per unit of variance", "lambda1=lognormal(ln(50),1.5)",
			func(s DataScale) float64 { return 1 / (s.Volatility() * s.Volatility()) }).orZero(),
	}
	crashes := []Parameter{
		positive("weight2", "share of jumps that come from the second normal", "weight2=beta(1,20)", always(0.03)).below(1).orZero(),
		unbounded("gamma2", "mean of the second normal", "gamma2=normal(-0.15,0.1)", func(s DataScale) float64 { return min(s.Lowest, -0.01) }),
		positive("delta2", "standard deviation of the second normal", "delta2=lognormal(ln(0.02),1)", always(0.02)).orZero(),
	}
	return []Definition{
		{Name: "bates-sv", Summary: "square-root variance in continuous time", Parameters: diffusion, Dynamics: newBates},
		{Name: "bates-svj0", Summary: "bates-sv with jumps at a constant rate", Parameters: slices.Concat(diffusion, jumps), Dynamics: newBates},
		{
			Name: "bates-svj1", Summary: "bates-svj0 with a jump rate that rises with variance",
			Parameters: slices.Concat(diffusion, jumps, scaling), Dynamics: newBates,
		},
		{
			Name: "bates-svj2", Summary: "bates-svj1 with jump sizes from two normals",
			Parameters: slices.Concat(diffusion, jumps, scaling, crashes), Dynamics: newBates,
		},
	}
}

// Bates is the continuous-time dynamics of Bates (2003), equations 23 and 25.
// With s the log price and jumps at the rate λ = Lambda0 + Lambda1 V:
//
//	ds = (Mu0 + (Mu1 − 1/2) V − λ Compensator) dt + √V dW + jump dN
//	dV = (Alpha − Beta V) dt + Sigma √V dW_V,   corr(dW, dW_V) = Rho
type Bates struct {
	Mu0, Mu1, Alpha, Beta, Sigma, Rho float64
	Lambda0, Lambda1                  float64
	// A jump comes from one of two normals.
	Sizes [2]JumpSize
	// Period is the time between returns, in years.
	Period float64
}

// A JumpSize is one normal in a mixture of log jump sizes.
type JumpSize struct{ Weight, Mean, Deviation float64 }

func newBates(v Values) Dynamics {
	return Bates{
		Mu0: v.orZero("mu0"), Mu1: v.orZero("mu1"),
		Alpha: v.orZero("alpha"), Beta: v.orZero("beta"), Sigma: v.orZero("sigma"), Rho: v.orZero("rho"),
		Lambda0: v.orZero("lambda0"), Lambda1: v.orZero("lambda1"),
		Sizes: [2]JumpSize{
			{Weight: 1 - v.orZero("weight2"), Mean: v.orZero("gamma"), Deviation: v.orZero("delta")},
			{Weight: v.orZero("weight2"), Mean: v.orZero("gamma2"), Deviation: v.orZero("delta2")},
		},
		Period: 1 / v.PeriodsPerYear(),
	}
}

// Compensator is the mean simple return of one jump.
func (d Bates) Compensator() (mean float64) {
	for _, s := range d.Sizes {
		mean += s.Weight * math.Expm1(s.Mean+s.Deviation*s.Deviation/2)
	}
	return mean
}

// Start is the stationary gamma law.
func (d Bates) Start() Start { return d.start() }

func (d Bates) start() distuv.Gamma {
	return distuv.Gamma{Alpha: 2 * d.Alpha / (d.Sigma * d.Sigma), Beta: 2 * d.Beta / (d.Sigma * d.Sigma)}
}

// Domain implements [Dynamics].
func (Bates) Domain() Domain { return NonNegative }

// MeanIntensity implements [Dynamics].
func (d Bates) MeanIntensity() float64 { return d.Lambda0 + d.Lambda1*d.Alpha/d.Beta }

// Volatility implements [Dynamics].
func (Bates) Volatility(variance float64) float64 { return math.Sqrt(variance) }

func (d Bates) drawStart(random *rand.Rand) State {
	start := d.start()
	start.Src = random
	return State{Level: start.Rand()}
}

// Step takes Euler steps within the period, with the variance cut off at zero
// wherever it acts (Lord, Koekkoek and van Dijk 2010).
func (d Bates) Step(random *rand.Rand, state *State, _ Day) Period {
	const steps = 32
	dt := d.Period / steps
	compensator := d.Compensator()
	variance := state.Level
	p := Period{Volatility: d.Volatility(variance), Intensity: d.Lambda0 + d.Lambda1*variance}
	for range steps {
		acting := max(variance, 0)
		rate := d.Lambda0 + d.Lambda1*acting
		deviation := math.Sqrt(acting * dt)
		shock := random.NormFloat64()
		for range poisson(random, rate*dt) {
			size := d.drawSize(random)
			p.Jumps++
			p.ReturnJump = p.ReturnJump + size.Mean + size.Deviation*random.NormFloat64()
		}
		drift := d.Mu0 + (d.Mu1-0.5)*acting - rate*compensator
		returnShock := d.Rho*shock + math.Sqrt(1-d.Rho*d.Rho)*random.NormFloat64()
		p.Return += drift*dt + deviation*returnShock
		variance += (d.Alpha-d.Beta*acting)*dt + d.Sigma*deviation*shock
	}
	p.Return += p.ReturnJump
	state.Level = max(variance, 0)
	return p
}

func (d Bates) drawSize(random *rand.Rand) JumpSize {
	if random.Float64() < d.Sizes[0].Weight {
		return d.Sizes[0]
	}
	return d.Sizes[1]
}
