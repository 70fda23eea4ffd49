// Command own-model is the whole bayes command, with one more model: a variance
// with constant elasticity. Copy it into a module of your own to start from.
//
//	go run ./examples/own-model sample builtin:djia --model cev --from 2003 --to 2006
package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/command"
	"github.com/jumpvol/jumpvol/model"
)

func main() { command.Main(define) }

func define(periodsPerYear float64) model.Definition {
	return model.Definition{
		Name: "cev", Summary: "variance with constant elasticity",
		Parameters: []model.Parameter{
			model.Unbounded("mu", "expected return, a year", "normal(0.05,0.2)", 0.05),
			model.Between(0, periodsPerYear, "kappa", "speed at which variance reverts, a year", "lognormal(ln(4),1)", min(5, periodsPerYear/4)),
			model.Positive("theta", "level to which variance reverts", "lognormal(ln(0.04),1.5)", 0.04),
			model.Positive("sigma", "volatility of variance", "lognormal(ln(0.8),1)", 0.8),
			model.Between(-1, 1, "rho", "correlation of return and variance shocks", "uniform(-1,1)", -0.3),
			model.Between(0, 1.5, "gamma", "elasticity of variance; 1/2 gives sv", "uniform(0.25,1.25)", 0.7),
		},
		Dynamics: func(v model.Values) model.Dynamics {
			return &cev{v.Of("mu"), v.Of("kappa"), v.Of("theta"), v.Of("sigma"), v.Of("rho"), v.Of("gamma"), 1 / periodsPerYear}
		},
	}
}

// cev has the state v. With the period h, and normal shocks whose correlation is rho:
//
//	y  = (mu − v/2) h + √(v h) e_y
//	v' = | v + kappa (theta − v) h + sigma v^gamma √h e_v |
type cev struct{ mu, kappa, theta, sigma, rho, gamma, h float64 }

func (*cev) Domain() model.Domain         { return model.NonNegative }
func (*cev) MeanIntensity() float64       { return 0 }
func (*cev) ReadsOnlyTheReturn()          {}
func (*cev) Volatility(v float64) float64 { return math.Sqrt(v) }

// Start is the gamma law with about the stationary mean and variance.
func (m *cev) Start() model.Start {
	variance := m.sigma * m.sigma * math.Pow(m.theta, 2*m.gamma) / (2 * m.kappa)
	return distuv.Gamma{Alpha: m.theta * m.theta / variance, Beta: m.theta / variance}
}

func (m *cev) LogDensity(v float64, day model.Day) float64 {
	gap := day.Return - (m.mu-v/2)*m.h
	return -(math.Log(2*math.Pi*v*m.h) + gap*gap/(v*m.h)) / 2
}

// Next uses that the return shows e_y, and with it a part of e_v.
func (m *cev) Next(law []model.Component, v float64, day model.Day) []model.Component {
	returnShock := (day.Return - (m.mu-v/2)*m.h) / math.Sqrt(v*m.h)
	step := m.sigma * math.Pow(v, m.gamma) * math.Sqrt(m.h)
	mean := v + m.kappa*(m.theta-v)*m.h + step*m.rho*returnShock
	return append(law, model.Component{Weight: 1, Mean: mean, Deviation: step * math.Sqrt(1-m.rho*m.rho)})
}

func (m *cev) Step(random *rand.Rand, state *model.State, _ model.Day) model.Period {
	v, varianceShock := state.Level, random.NormFloat64()
	returnShock := m.rho*varianceShock + math.Sqrt(1-m.rho*m.rho)*random.NormFloat64()
	state.Level = math.Abs(v + m.kappa*(m.theta-v)*m.h + m.sigma*math.Pow(v, m.gamma)*math.Sqrt(m.h)*varianceShock)
	return model.Period{Return: (m.mu-v/2)*m.h + math.Sqrt(v*m.h)*returnShock}
}
