package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

func volatilityOfVariance() Parameter {
	return positive("sigma", "volatility of variance", "sigma=lognormal(ln(0.4),1)", func(s DataScale) float64 { return 2.5 * s.Volatility() })
}

func varianceLeverage() Parameter {
	return correlation("rho", "correlation of return and variance shocks", "rho=uniform(-1,1)", -0.3)
}

func jumpMean(name, prior string) Parameter {
	guess := func(s DataScale) float64 { return -min(s.Deviation, 0.05) }
	return unbounded(name, "mean of a jump in the log return", prior, guess).withSmallJumps(0.25)
}

func jumpDeviation(name, prior string) Parameter {
	guess := func(s DataScale) float64 { return min(3*s.Deviation, 0.5) }
	return positive(name, "standard deviation of a jump in the log return", prior, guess).orZero().withSmallJumps(0.12)
}

func squareRootModels(periodsPerYear float64) []Definition {
	diffusion := []Parameter{
		unbounded("mu", "expected return, a year", "mu=normal(0.05,0.2)", always(0.05)),
		positive("kappa", "speed at which variance reverts, a year", "kappa=lognormal(ln(4),1)",
			always(min(5, periodsPerYear/4))).below(periodsPerYear),
		positive("theta", "level to which variance reverts", "theta=lognormal(ln(0.04),1.5)",
			func(s DataScale) float64 { return s.Volatility() * s.Volatility() }),
		volatilityOfVariance(),
		varianceLeverage(),
	}
	returnJumps := []Parameter{
		positive("omega", "jumps a year", "omega=lognormal(ln(3),1)", always(2)).orZero().withSmallJumps(30),
		jumpMean("alpha", "alpha=normal(0,0.05)"),
		jumpDeviation("delta", "delta=lognormal(ln(0.02),1)"),
	}
	varianceJumps := []Parameter{
		// From a middling nu, it is chance whether a climb ends at large jumps or at small ones.
		positive("nu", "mean of a jump in variance", "nu=lognormal(ln(0.01),1)",
			func(s DataScale) float64 { return 1.3 * s.Volatility() * s.Volatility() }).orZero().withSmallJumps(0.015),
		unbounded("rho_z", "return jump per unit of variance jump", "rho_z=normal(0,2)", always(0)),
	}
	intensity := []Parameter{
		positive("chi", "speed at which the intensity reverts to omega, a year", "chi=lognormal(ln(3),1)",
			always(min(3, periodsPerYear/4))).below(periodsPerYear),
		positive("xi", "volatility of the intensity", "xi=lognormal(ln(4),0.75)", always(4)).orZero(),
		correlation("rho_lambda", "correlation of return and intensity shocks", "rho_lambda=uniform(-1,1)", 0),
	}
	validCorrelations := Constraint{
		Rule: "rho^2 + rho_lambda^2 < 1", First: "rho", Second: "rho_lambda",
		Interval: func(other float64) (lower, upper float64) {
			upper = math.Sqrt((1 - other) * (1 + other))
			return -upper, upper
		},
	}
	finiteCompensator := Constraint{
		Rule: "rho_z * nu < 1", First: "nu", Second: "rho_z",
		Interval: func(other float64) (lower, upper float64) {
			if other < 0 {
				return 1 / other, math.Inf(1)
			}
			return math.Inf(-1), 1 / math.Abs(other)
		},
	}
	return []Definition{
		{Name: "sv", Summary: "square-root variance with leverage", Parameters: diffusion, Dynamics: newSquareRoot},
		{
			Name: "svyj", Summary: "sv with jumps in returns",
			Parameters: slices.Concat(diffusion, returnJumps), Dynamics: newSquareRoot,
		},
		{
			Name: "svcj", Summary: "sv with simultaneous jumps in returns and variance",
			Parameters:  slices.Concat(diffusion, returnJumps, varianceJumps),
			Constraints: []Constraint{finiteCompensator}, Dynamics: newSquareRoot,
		},
		{
			Name: "svcjsi", Summary: "svcj with a stochastic jump intensity",
			Parameters:  slices.Concat(diffusion, returnJumps, varianceJumps, intensity),
			Constraints: []Constraint{finiteCompensator, validCorrelations}, Dynamics: newSquareRoot,
		},
	}
}

// SquareRoot is the dynamics of Bégin and Boudreault (2019), reflected at zero.
// With h = Period, n ~ Poisson(λ h) and j ~ Gamma(n, scale Nu):
//
//	y  = (Mu − v/2 − Compensator λ) h + √(v h) e_y + N(Alpha n + RhoZ j, n Delta²)
//	v' = | v + Kappa (Theta − v) h + Sigma √(v h) e_v + j |,   corr(e_y, e_v) = Rho
//	λ' = | λ + Chi (Omega − λ) h + Xi √(λ h) e_λ |,         corr(e_y, e_λ) = RhoLambda
//
// With Xi = 0 the intensity λ stays at Omega.
type SquareRoot struct {
	Mu, Kappa, Theta, Sigma, Rho float64
	Omega, Alpha, Delta          float64
	Nu, RhoZ                     float64
	Chi, Xi, RhoLambda           float64
	// Period is the time between returns, in years.
	Period float64
}

func newSquareRoot(v Values) Dynamics {
	return SquareRoot{
		Mu: v.orZero("mu"), Kappa: v.orZero("kappa"), Theta: v.orZero("theta"), Sigma: v.orZero("sigma"), Rho: v.orZero("rho"),
		Omega: v.orZero("omega"), Alpha: v.orZero("alpha"), Delta: v.orZero("delta"),
		Nu: v.orZero("nu"), RhoZ: v.orZero("rho_z"),
		Chi: v.orZero("chi"), Xi: v.orZero("xi"), RhoLambda: v.orZero("rho_lambda"),
		Period: 1 / v.PeriodsPerYear(),
	}
}

// Compensator is the mean simple return of one jump.
func (d SquareRoot) Compensator() float64 {
	return math.Exp(d.Alpha+d.Delta*d.Delta/2)/(1-d.RhoZ*d.Nu) - 1
}

// Start is the gamma law with the stationary mean and variance. The first
// variance is a draw from it, raised to [SquareRoot.StartFloor] if it is lower.
func (d SquareRoot) Start() Start { return d.start() }

// StartFloor is the least first variance: where one step takes a variance of zero.
// Without it, a gamma of shape under 1/2 would give infinite density to a first
// return that equals its mean.
func (d SquareRoot) StartFloor() float64 { return d.Kappa * d.Theta * d.Period }

func (d SquareRoot) start() distuv.Gamma {
	mean := d.Theta + d.Omega*d.Nu/d.Kappa
	variance := (d.Sigma*d.Sigma*mean + 2*d.Omega*d.Nu*d.Nu) / (2 * d.Kappa)
	return distuv.Gamma{Alpha: mean * mean / variance, Beta: mean / variance}
}

// Domain implements [Dynamics].
func (SquareRoot) Domain() Domain { return NonNegative }

// Scale implements [Discrete].
func (d SquareRoot) Scale() Scale {
	// The return's density changes over about this much of a period's standard deviation.
	const returnScale = 0.04
	return Scale{
		Step:     d.Sigma * math.Sqrt(d.Period*(1-d.Rho)*(1+d.Rho)) / 2,
		Observed: returnScale / math.Sqrt(d.Period),
		Floor:    d.StartFloor(),
	}
}

// HasStochasticIntensity reports whether the intensity is a second state.
func (d SquareRoot) HasStochasticIntensity() bool { return d.Omega > 0 && d.Xi > 0 }

// MeanIntensity implements [Dynamics].
func (d SquareRoot) MeanIntensity() float64 { return d.Omega }

// Law implements [Discrete].
func (d SquareRoot) Law(state State, jumps int) Law {
	variance := state.Level
	h := d.Period
	n := float64(jumps)
	law := Law{
		Jumps:          jumps,
		LogProbability: -state.Intensity * h,
		ReturnMean:     (d.Mu-variance/2)*h + d.Alpha*n,
		ReturnVariance: variance*h + n*d.Delta*d.Delta,
		StateMean:      variance + d.Kappa*(d.Theta-variance)*h,
		StateVariance:  d.Sigma * d.Sigma * variance * h,
		Covariance:     d.Rho * d.Sigma * variance * h,
	}
	if state.Intensity > 0 {
		law.ReturnMean -= d.Compensator() * state.Intensity * h
	}
	if jumps > 0 {
		law.LogProbability = distuv.Poisson{Lambda: state.Intensity * h}.LogProb(n)
		law.JumpScale, law.JumpLoading = d.Nu, d.RhoZ
	}
	return law
}

// MaxJumps implements [Discrete].
func (d SquareRoot) MaxJumps() int {
	if d.Omega == 0 {
		return 0
	}
	return math.MaxInt
}

// Volatility implements [Dynamics].
func (SquareRoot) Volatility(variance float64) float64 { return math.Sqrt(variance) }

func (d SquareRoot) drawStart(random *rand.Rand) State {
	start := d.start()
	start.Src = random
	state := State{max(start.Rand(), d.StartFloor()), d.Omega}
	if shape := 2 * d.Chi * d.Omega / (d.Xi * d.Xi); shape > 0 && !math.IsInf(shape, 0) {
		state.Intensity = distuv.Gamma{Alpha: shape, Beta: shape / d.Omega, Src: random}.Rand()
	}
	return state
}

// Step implements [Dynamics].
func (d SquareRoot) Step(random *rand.Rand, state *State, _ Day) Period {
	variance := state.Level
	intensity := state.Intensity
	h := d.Period
	p := Period{Volatility: d.Volatility(variance), Intensity: intensity}
	drift := d.Mu - variance/2
	if intensity > 0 {
		drift -= d.Compensator() * intensity
		p.Jumps = poisson(random, intensity*h)
	}
	if n := float64(p.Jumps); n > 0 {
		p.VarianceJump = d.Nu * distuv.Gamma{Alpha: n, Beta: 1, Src: random}.Rand()
		p.ReturnJump = d.Alpha*n + d.RhoZ*p.VarianceJump + d.Delta*math.Sqrt(n)*random.NormFloat64()
	}
	varianceShock := random.NormFloat64()
	intensityShock := random.NormFloat64()
	returnShock := d.Rho*varianceShock + d.RhoLambda*intensityShock +
		math.Sqrt(1-d.Rho*d.Rho-d.RhoLambda*d.RhoLambda)*random.NormFloat64()
	deviation := math.Sqrt(variance * h)
	p.Return = drift*h + deviation*returnShock + p.ReturnJump
	state.Level = math.Abs(variance + d.Kappa*(d.Theta-variance)*h + d.Sigma*deviation*varianceShock + p.VarianceJump)
	state.Intensity = d.nextIntensity(intensity, intensityShock)
	return p
}

func (d SquareRoot) nextIntensity(intensity, shock float64) float64 {
	return math.Abs(intensity + d.Chi*(d.Omega-intensity)*d.Period + d.Xi*math.Sqrt(intensity*d.Period)*shock)
}
