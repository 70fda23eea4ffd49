package main

import (
	"context"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/charfn"
	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/model"
)

// A published fit has its estimates and standard errors in our order and units.
type published struct {
	model          string
	values, errors []float64
	fixed          map[string]float64
	// logLikelihood is for decimal returns, or NaN where the paper gives none.
	logLikelihood float64
}

func beginTable() {
	none := math.NaN()
	fitTable("Bégin and Boudreault, Table 3: S&P 500, 1990 to September 2018", window("1990", "2018-09"), []published{
		{"sv", []float64{0.041, 5.923, 0.031, 0.514, -0.692}, []float64{0.017, 0.405, 0.002, 0.017, 0.024}, nil, none},
		{
			"svyj", []float64{0.035, 6.357, 0.027, 0.488, -0.708, 2.487, -0.014, 0.008},
			[]float64{0.016, 0.343, 0.001, 0.010, 0.024, 1.487, 0.007, 0.003}, nil, none,
		},
		{
			"svcj", []float64{0.038, 3.689, 0.032, 0.446, -0.745, 5.125, -0.007, 0.003, 0.004, -1.809},
			[]float64{0.020, 0.311, 0.002, 0.018, 0.024, 3.021, 0.005, 0.005, 0.001, 0.671}, nil, none,
		},
	})
}

func malikTable() {
	returns := window("1995-05-16", "2003-04-24")
	decimal := float64(len(returns)) * math.Log(100)
	// The paper gives variances. Their roots have half the relative error.
	root, rootError := math.Sqrt, func(variance, se float64) float64 { return se / (2 * math.Sqrt(variance)) }
	fitTable("Malik and Pitt, Table 7: S&P 500, 16 May 1995 to 24 April 2003", returns, []published{
		{"logsv", []float64{0.1717, 0.9832, root(0.0218)}, []float64{0.1872, 0.0056, rootError(0.0218, 0.0048)}, nil, decimal - 3044.1},
		{"logsvl", []float64{0.2432, 0.9739, root(0.0307), -0.7944}, []float64{0.0983, 0.0040, rootError(0.0307, 0.0044), 0.0426}, nil, decimal - 2996.4},
		{
			"logsvlj", []float64{0.2498, 0.9766, root(0.0266), -0.8303, 0.0079, 0, root(5.2607)},
			[]float64{0.1010, 0.0041, rootError(0.0266, 0.0048), 0.0444, 0.0026, 0, rootError(5.2607, 2.0453)}, map[string]float64{"mu_z": 0}, decimal - 2993.7,
		},
	})
}

func batesTable() {
	fitTable("Bates, Table 3: S&P 500, 1953 to 1996", window("1953", "1996"), []published{
		{"bates-sv", []float64{0.026, 3.70, 0.093, 5.94, 0.315, -0.579}, []float64{0.025, 1.98, 0.011, 0.81, 0.018, 0.031}, nil, 39233.9},
		{
			"bates-svj0", []float64{0.028, 3.89, 0.063, 4.38, 0.244, -0.612, 0.744, -0.010, 0.052},
			[]float64{0.027, 2.19, 0.009, 0.70, 0.016, 0.031, 0.217, 0.010, 0.009}, nil, 39294.8,
		},
		{
			"bates-svj1", []float64{0.040, 3.09, 0.061, 4.25, 0.237, -0.611, 0, -0.002, 0.039, 93.4},
			[]float64{0.025, 2.16, 0.008, 0.59, 0.015, 0.031, 0, 0.006, 0.008, 33.4}, map[string]float64{"lambda0": 0}, 39309.5,
		},
	})
}

// fitTable climbs from the paper's estimates, so that both describe the same maximum.
func fitTable(title string, returns []float64, fits []published) {
	heading(title, "model", "parameter", "theirs (se)", "ours (se, outer product)")
	for _, theirs := range fits {
		m := lookup(theirs.model)
		var likelihood model.DailyLikelihood
		if _, ok := m.Example().(model.Discrete); ok {
			likelihood = must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{Unchecked: true}))
		} else {
			likelihood = must(charfn.NewLikelihood(m, returns, 0))
		}
		ours := must(mle.Maximize(context.Background(), mle.Problem{
			Model: m, Returns: returns, Likelihood: likelihood, Daily: likelihood, Fixed: theirs.fixed, Start: theirs.values,
		}))
		for _, e := range ours.Estimates {
			i, precision := must(m.Index(e.Name)), string(e.Status)
			if e.Status == mle.Interior {
				precision = fmt.Sprintf("%.2g", e.OuterSE)
			}
			row(m.Name(), e.Name, fmt.Sprintf("%.4g (%.2g)", theirs.values[i], theirs.errors[i]), fmt.Sprintf("%.4g (%s)", e.Value, precision))
		}
		atTheirs := must(likelihood.Evaluate(context.Background(), [][]float64{theirs.values}))[0].LogLikelihood
		reported := "not given"
		if !math.IsNaN(theirs.logLikelihood) {
			reported = fmt.Sprintf("%.1f", theirs.logLikelihood)
		}
		row(m.Name(), "log-likelihood", reported, fmt.Sprintf("%.1f; at their estimates %.1f", ours.LogLikelihood, atTheirs))
	}
}
