package main

import "math"

// The tolerance, in nats, is what the filters must meet at their default settings.
const tolerance = 0.02

func on(model, from, to string, p parameters) likelihood {
	return likelihood{window: window{model, from, to}, Params: p, Tolerance: tolerance}
}

// The square-root models take the estimates of Bégin and Boudreault (2019), and
// bates-svj0 and bates-svj1 those of Bates (2003).
var (
	sv   = parameters{"mu": 0.041, "kappa": 5.923, "theta": 0.031, "sigma": 0.514, "rho": -0.692}
	svyj = parameters{"mu": 0.035, "kappa": 6.357, "theta": 0.027, "sigma": 0.488, "rho": -0.708, "omega": 2.487, "alpha": -0.014, "delta": 0.008}
	svcj = parameters{
		"mu": 0.038, "kappa": 3.689, "theta": 0.032, "sigma": 0.446, "rho": -0.745, "omega": 5.125, "alpha": -0.007, "delta": 0.003, "nu": 0.004, "rho_z": -1.809,
	}
	// Jumps this large put the crash within the reach of particles.
	svcjsi = parameters{
		"mu": 0.035, "kappa": 4.3, "theta": 0.034, "sigma": 0.45, "rho": -0.67, "omega": 5, "alpha": -0.03, "delta": 0.06, "nu": 0.05, "rho_z": -0.8,
		"chi": 3, "xi": 7, "rho_lambda": -0.4,
	}
	logsv     = parameters{"mu": 0.1, "phi": 0.97, "sigma": 0.2}
	logsvl    = parameters{"mu": 0.1, "phi": 0.96, "sigma": 0.22, "rho": -0.6}
	logsvlj   = parameters{"mu": 0.1, "phi": 0.97, "sigma": 0.17, "rho": -0.7, "lambda": 0.01, "mu_z": -2, "sigma_z": 5}
	logsvj    = parameters{"alpha_v": -0.002, "beta_v": 0.985, "sigma_v": 0.13, "lambda": 0.008, "mu_z": -3, "sigma_z": 6}
	batesSV   = parameters{"mu0": 0.026, "mu1": 3.7, "alpha": 0.093, "beta": 5.94, "sigma": 0.315, "rho": -0.579}
	batesSVJ0 = parameters{"mu0": 0.028, "mu1": 3.89, "alpha": 0.063, "beta": 4.38, "sigma": 0.244, "rho": -0.612, "lambda0": 0.744, "gamma": -0.01, "delta": 0.052}
	batesSVJ1 = parameters{
		"mu0": 0.04, "mu1": 3.09, "alpha": 0.061, "beta": 4.25, "sigma": 0.237, "rho": -0.611, "lambda0": 0, "gamma": -0.002, "delta": 0.039, "lambda1": 93.4,
	}
	batesSVJ2 = parameters{
		"mu0": 0.04, "mu1": 3, "alpha": 0.06, "beta": 4.2, "sigma": 0.24, "rho": -0.6, "lambda0": 0.3, "gamma": 0.001, "delta": 0.029, "lambda1": 133,
		"weight2": 0.018, "gamma2": -0.222, "delta2": 0.007,
	}
)

var likelihoodCases = []likelihood{
	on("sv", "1987-01-01", "1987-12-31", sv),
	on("sv", "2008-01-01", "2008-12-31", sv),
	on("svyj", "1987-01-01", "1987-12-31", svyj),
	on("svyj", "2006-01-01", "2006-12-31", svyj),
	on("svcj", "1987-09-01", "1987-11-30", svcj),
	on("svcj", "2007-01-05", "2007-03-31", svcj),
	on("svcjsi", "1987-10-06", "1987-10-30", svcjsi),
	on("logsv", "1987-01-01", "1988-12-31", logsv),
	on("logsvl", "1987-01-01", "1988-12-31", logsvl),
	on("logsvlj", "1987-01-01", "1988-12-31", logsvlj),
	on("logsvlj", "2008-01-01", "2008-12-31", logsvlj),
	on("logsvj", "1987-01-01", "1988-12-31", logsvj),
	on("bates-sv", "2004-01-01", "2005-12-31", batesSV),
	on("bates-svj0", "1987-01-01", "1988-12-31", batesSVJ0),
	on("bates-svj1", "1987-01-01", "1988-12-31", batesSVJ1),
	on("bates-svj2", "1987-01-01", "1988-12-31", batesSVJ2),
}

// The priors are the models' defaults.
var posteriorCases = []posteriorCase{
	{
		window: window{"logsv", "1987-09-01", "1987-11-30"},
		fix:    parameters{"phi": 0.9},
		axes:   []axis{{"mu", -8, 11, 24, false}, {"sigma", 0.12, 3.5, 16, true}},
		prior: func(p parameters) float64 {
			return normal(p["mu"], 0, 100*100) * 2 * normal(p["sigma"], 0, 1)
		},
	},
	{
		window: window{"logsvj", "1987-09-01", "1987-11-30"},
		fix:    parameters{"alpha_v": 0.05, "beta_v": 0.95, "sigma_v": 0.3},
		axes:   []axis{{"lambda", 1e-5, 0.2, 11, true}, {"mu_z", -66, 54, 40, false}, {"sigma_z", 1.2, 100, 11, true}},
		prior: func(p parameters) float64 {
			const shape, scale = 2.25, 25
			variance := p["sigma_z"] * p["sigma_z"]
			inverseGamma := gammaDensity(1/variance, shape, 1.0/scale) / (variance * variance)
			beta := 100 * math.Pow(1-p["lambda"], 99)
			return beta * inverseGamma * 2 * p["sigma_z"] * normal(p["mu_z"], -2, variance/2)
		},
	},
	{
		window: window{"svyj", "1987-10-06", "1987-10-30"},
		fix:    parameters{"mu": 0.05, "kappa": 6, "sigma": 1.2, "rho": -0.5, "omega": 4, "alpha": -0.02},
		axes:   []axis{{"theta", 0.002, 10, 12, true}, {"delta", 0.002, 2, 11, true}},
		prior: func(p parameters) float64 {
			return lognormal(p["theta"], 0.04, 1.5) * lognormal(p["delta"], 0.02, 1)
		},
	},
}
