package main

import (
	"context"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/mle"
	"github.com/jumpvol/jumpvol/priors"
)

// intensityTable climbs a draft of the likelihood, since a full one takes seconds on the way. The draft
// steps up or down where the intensity's grid changes, so its curvature gives no standard errors.
func intensityTable() {
	const toleranceInNats = 0.5
	theirs := published{
		model:  "svcjsi",
		values: []float64{0.035, 4.316, 0.034, 0.452, -0.666, 3.232, -0.014, 0.005, 0.011, -1.381, 2.706, 6.947, -0.411},
		errors: []float64{0.024, 0.201, 0.002, 0.001, 0.031, 3.111, 0.016, 0.013, 0.006, 0.706, 2.618, 5.778, 0.102},
		// A free omega runs off to over a hundred tiny jumps a year, where even a draft takes seconds.
		fixed: map[string]float64{"omega": 3.232},
	}
	m, returns := lookup(theirs.model), window("1990", "2018-09")
	prior := must(mle.DefaultPrior(m, theirs.fixed))
	draft := must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}.Draft()))
	peak := must(optimum.Maximize(inCoordinates(prior, draft), prior.Nearest(theirs.values), toleranceInNats))
	ours, _ := prior.Constrain(peak.Point)

	heading("Bégin and Boudreault, Table 3, with a stochastic intensity", "model", "parameter", "theirs (se)", "ours")
	for i, name := range m.ParameterNames() {
		row(m.Name(), name, fmt.Sprintf("%.4g (%.2g)", theirs.values[i], theirs.errors[i]), fmt.Sprintf("%.4g", ours[i]))
	}
	full := must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{}))
	row(m.Name(), "log-likelihood", "not given", fmt.Sprintf("%.1f; at their estimates %.1f", must(full.At(ours)), must(full.At(theirs.values))))
}

// inCoordinates is a log-likelihood in a prior's unconstrained coordinates.
func inCoordinates(prior *priors.Prior, likelihood *dnfcore.Likelihood) optimum.Function {
	return func(points [][]float64) ([]float64, error) {
		sets := make([][]float64, len(points))
		for i, point := range points {
			sets[i], _ = prior.Constrain(point)
		}
		results, err := likelihood.Evaluate(context.Background(), sets)
		values := make([]float64, len(results))
		for i, result := range results {
			if values[i] = result.LogLikelihood; result.Err != nil {
				values[i] = math.Inf(-1)
			}
		}
		return values, err
	}
}
