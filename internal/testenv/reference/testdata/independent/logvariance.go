package main

import "math"

// logVariance filters the log variance of percent returns on an even grid.
func logVariance(model string, p parameters, returns []float64, fineness float64) (logLikelihood float64) {
	phi, sigma, rho := p["phi"], p["sigma"], p["rho"]
	intercept, startMean, startVariance := p["mu"]*(1-phi), p["mu"], sigma*sigma/(1-phi*phi)
	if model == "logsvj" {
		// The first return's state is one step after x_0, which is N(0, 2²).
		intercept, phi, sigma = p["alpha_v"], p["beta_v"], p["sigma_v"]
		startMean, startVariance = intercept, 4*phi*phi+sigma*sigma
	}
	const low, high = -10.0, 12.0
	step := min(sigma*math.Sqrt(1-rho*rho), 0.4) / fineness
	var law []point
	for x := low; x < high; x += step {
		law = append(law, point{x, step * normal(x, startMean, startVariance)})
	}
	// kernel gives a normal law's share of each node from first on.
	kernel := func(mean, variance float64) (first int, shares []float64) {
		reach := 10 * math.Sqrt(variance)
		first = max(int((mean-reach-low)/step), 0)
		for k := first; k < len(law) && law[k].at < mean+reach; k++ {
			shares = append(shares, step*normal(law[k].at, mean, variance))
		}
		return first, shares
	}
	// Without leverage a node has the same kernel every day.
	firsts, kernels := make([]int, len(law)), make([][]float64, len(law))
	for i, node := range law {
		firsts[i], kernels[i] = kernel(intercept+phi*node.at, sigma*sigma)
	}
	lambda, muZ, sigmaZ := p["lambda"], p["mu_z"], p["sigma_z"]
	for _, y := range returns {
		next, density := make([]float64, len(law)), 0.0
		for i, node := range law {
			diffusion := math.Exp(node.at)
			for jumps, probability := range []float64{1 - lambda, lambda} {
				residual := 100*y - float64(jumps)*muZ
				variance := diffusion + float64(jumps)*sigmaZ*sigmaZ
				mass := node.weight * probability * normal(residual, 0, variance)
				density += mass
				first, shares := firsts[i], kernels[i]
				if rho != 0 && mass > 0 {
					covariance := rho * sigma * math.Sqrt(diffusion)
					first, shares = kernel(intercept+phi*node.at+covariance*residual/variance, sigma*sigma-covariance*covariance/variance)
				}
				for k, share := range shares {
					next[first+k] += mass * share
				}
			}
		}
		for i := range law {
			law[i].weight = next[i] / density
		}
		logLikelihood += math.Log(100 * density)
	}
	return logLikelihood
}
