package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// percent converts decimal returns to the unit of the log-variance models.
const percent = 100

func logVarianceModels() []Definition {
	level := func(s DataScale) float64 { return 2*math.Log(percent*s.Deviation) - 0.3 }
	const persistence = 0.96
	stationary := []Parameter{
		unbounded("mu", "mean of the log variance of percent returns", "mu=normal(0,100)", level),
		correlation("phi", "persistence of log variance", "phi=beta(5,1.5,-1,1)", persistence),
		positive("sigma", "standard deviation of a log-variance shock", "sigma=halfnormal(1)", always(0.2)),
	}
	leverage := []Parameter{
		correlation("rho", "correlation of return and log-variance shocks", "rho=beta(4,4,-1,1)", -0.3),
	}
	jumps := []Parameter{
		positive("lambda", "probability of a jump in a period", "lambda=beta(1,100)", always(0.008)).below(1).orZero(),
		unbounded("mu_z", "mean jump, in percent", "mu_z=normal(-2,sqrt(0.5)*sigma_z)", always(-2)),
		positive("sigma_z", "standard deviation of a jump, in percent", "sigma_z^2=invgamma(2.25,25)",
			func(s DataScale) float64 { return 2 + 2*percent*s.Deviation }).orZero(),
	}
	regression := []Parameter{
		unbounded("alpha_v", "intercept of log variance", "alpha_v=normal(0.001,sigma_v)",
			func(s DataScale) float64 { return (1 - persistence) * level(s) }),
		unbounded("beta_v", "persistence of log variance", "beta_v=normal(0.99,sigma_v)", always(persistence)),
		positive("sigma_v", "standard deviation of a log-variance shock", "sigma_v^2=invgamma(2.5,0.025)", always(0.15)),
	}
	conjugate := ConjugateForm{
		Intercept: "alpha_v", Persistence: "beta_v", ShockDeviation: "sigma_v",
		JumpProbability: "lambda", JumpMean: "mu_z", JumpDeviation: "sigma_z",
	}
	return []Definition{
		{Name: "logsv", Summary: "autoregressive log variance", Parameters: stationary, Dynamics: newStationary},
		{Name: "logsvl", Summary: "logsv with leverage", Parameters: slices.Concat(stationary, leverage), Dynamics: newStationary},
		{
			Name: "logsvlj", Summary: "logsv with leverage and jumps in returns",
			Parameters: slices.Concat(stationary, leverage, jumps), Dynamics: newStationary,
		},
		{
			Name: "logsvj", Summary: "log variance with jumps in returns, under conjugate priors",
			Parameters: slices.Concat(regression, jumps), Dynamics: conjugate.Dynamics, Conjugate: &conjugate,
		},
	}
}

// LogVariance is the dynamics of Malik and Pitt (2008) and of Johannes, Polson
// and Stroud (2006). With percent returns r = 100 y and J ~ Bernoulli(Lambda):
//
//	r  = exp(x/2) e + J N(MuZ, SigmaZ²)
//	x' = Intercept + Phi x + Sigma η,   corr(e, η) = Rho
type LogVariance struct {
	Intercept, Phi, Sigma, Rho float64
	Lambda, MuZ, SigmaZ        float64
	// StartMean and StartDeviation give the normal law of the first x.
	StartMean, StartDeviation float64
	PeriodsPerYear            float64
}

func newStationary(v Values) Dynamics {
	mu := v.orZero("mu")
	phi := v.orZero("phi")
	sigma := v.orZero("sigma")
	return LogVariance{
		Intercept: mu * (1 - phi), Phi: phi, Sigma: sigma, Rho: v.orZero("rho"),
		Lambda: v.orZero("lambda"), MuZ: v.orZero("mu_z"), SigmaZ: v.orZero("sigma_z"),
		StartMean: mu, StartDeviation: sigma / math.Sqrt((1-phi)*(1+phi)),
		PeriodsPerYear: v.PeriodsPerYear(),
	}
}

// Start implements [Dynamics].
func (d LogVariance) Start() Start { return distuv.Normal{Mu: d.StartMean, Sigma: d.StartDeviation} }

// Law implements [Discrete].
func (d LogVariance) Law(state State, jumps int) Law {
	logVariance := state.Level
	deviation := math.Exp(logVariance/2) / percent
	law := Law{
		Jumps:          jumps,
		LogProbability: math.Log1p(-d.Lambda),
		ReturnVariance: deviation * deviation,
		StateMean:      d.Intercept + d.Phi*logVariance,
		StateVariance:  d.Sigma * d.Sigma,
		Covariance:     d.Rho * d.Sigma * deviation,
	}
	if jumps > 0 {
		law.LogProbability = math.Log(d.Lambda)
		law.ReturnMean = d.MuZ / percent
		law.ReturnVariance += d.SigmaZ * d.SigmaZ / (percent * percent)
	}
	return law
}

// Domain implements [Dynamics].
func (LogVariance) Domain() Domain { return Real }

// Scale implements [Discrete].
func (d LogVariance) Scale() Scale {
	return Scale{Step: d.Sigma * math.Sqrt((1-d.Rho)*(1+d.Rho)) / max(1, math.Abs(d.Phi)), Observed: 0.5}
}

// MeanIntensity implements [Dynamics].
func (d LogVariance) MeanIntensity() float64 { return d.Lambda * d.PeriodsPerYear }

// MaxJumps implements [Discrete].
func (d LogVariance) MaxJumps() int {
	if d.Lambda == 0 {
		return 0
	}
	return 1
}

// Volatility implements [Dynamics].
func (d LogVariance) Volatility(logVariance float64) float64 {
	return math.Exp(logVariance/2) / percent * math.Sqrt(d.PeriodsPerYear)
}

func (d LogVariance) drawStart(random *rand.Rand) State {
	return State{d.StartMean + d.StartDeviation*random.NormFloat64(), d.MeanIntensity()}
}

// Step implements [Dynamics].
func (d LogVariance) Step(random *rand.Rand, state *State, _ Day) Period {
	p := Period{Volatility: d.Volatility(state.Level), Intensity: d.MeanIntensity()}
	if random.Float64() < d.Lambda {
		p.Jumps = 1
		p.ReturnJump = (d.MuZ + d.SigmaZ*random.NormFloat64()) / percent
	}
	returnShock := random.NormFloat64()
	p.Return = math.Exp(state.Level/2)/percent*returnShock + p.ReturnJump
	state.Level = d.Intercept + d.Phi*state.Level + d.Sigma*(d.Rho*returnShock+math.Sqrt(1-d.Rho*d.Rho)*random.NormFloat64())
	return p
}
