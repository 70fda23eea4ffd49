package main

import "math"

// A jump is a day's number of jumps and their sum in the variance.
type jump struct{ count, size, probability float64 }

func jumps(p parameters, fineness float64) []jump {
	rate, nu := p["omega"]*period, p["nu"]
	poisson := math.Exp(-rate)
	all := []jump{{0, 0, poisson}}
	// With small jumps, it takes about ten to make October 1987.
	for n := 1.0; n <= 16 && rate > 0; n++ {
		poisson *= rate / n
		if nu == 0 {
			all = append(all, jump{n, 0, poisson})
			continue
		}
		for _, size := range legendre(int(32*fineness), 0, (45+n)*nu) {
			all = append(all, jump{n, size.at, poisson * size.weight * gammaDensity(size.at, n, nu)})
		}
	}
	return all
}

// firstVariance is the gamma law of the start, with what lies below kappa theta h raised to it.
func firstVariance(p parameters, top, fineness float64) []point {
	mean := p["theta"] + p["omega"]*p["nu"]/p["kappa"]
	variance := (p["sigma"]*p["sigma"]*mean + 2*p["omega"]*p["nu"]*p["nu"]) / (2 * p["kappa"])
	shape, scale, floor := mean*mean/variance, variance/mean, p["kappa"]*p["theta"]*period
	law := []point{{floor, gammaBelow(floor, shape, scale)}}
	for _, root := range legendre(int(150*fineness), math.Sqrt(floor), top) {
		v := root.at * root.at
		law = append(law, point{v, 2 * root.at * root.weight * gammaDensity(v, shape, scale)})
	}
	return law
}

// A rootGrid has its nodes at the midpoints of even cells in the root of the variance.
type rootGrid struct {
	step   float64
	nodes  []point
	shares []float64
}

func newRootGrid(step, top float64) *rootGrid {
	g := &rootGrid{step: step}
	for root := step / 2; root < top; root += step {
		g.nodes = append(g.nodes, point{at: root * root})
	}
	return g
}

// add spreads mass as the absolute value of a normal variable.
func (g *rootGrid) add(mass, mean, variance float64) {
	mean = math.Abs(mean)
	reach := 9 * math.Sqrt(variance)
	last := min(int(math.Sqrt(mean+reach)/g.step), len(g.nodes)-1)
	first := min(int(math.Sqrt(max(mean-reach, 0))/g.step), last)
	total := 0.0
	g.shares = g.shares[:0]
	for k := first; k <= last; k++ {
		v := g.nodes[k].at
		density := math.Exp(-(v - mean) * (v - mean) / (2 * variance))
		if mean < reach {
			density += math.Exp(-(v + mean) * (v + mean) / (2 * variance))
		}
		share := density * (float64(k) + 0.5) // A cell's width in the variance grows with its root.
		g.shares = append(g.shares, share)
		total += share
	}
	if total < 1e-200 { // The law lies within one cell, or above the grid.
		g.nodes[last].weight += mass
		return
	}
	for k, share := range g.shares {
		g.nodes[first+k].weight += mass * (share / total)
	}
}

// squareRoot filters the variance of sv, svyj and svcj.
func squareRoot(p parameters, returns []float64, fineness float64) (logLikelihood float64) {
	mu, kappa, theta, sigma, rho := p["mu"], p["kappa"], p["theta"], p["sigma"], p["rho"]
	omega, alpha, delta, rhoZ := p["omega"], p["alpha"], p["delta"], p["rho_z"]
	compensator := math.Exp(alpha+delta*delta/2)/(1-rhoZ*p["nu"]) - 1
	// In the root of the variance, a day's move has the same sd everywhere.
	moveSD := sigma * math.Sqrt(period*(1-rho*rho)) / 2
	step, top := moveSD/(3*fineness), math.Sqrt(theta)+2*sigma
	law, terms := firstVariance(p, top, fineness), jumps(p, fineness)
	for _, y := range returns {
		next := newRootGrid(step, top)
		for _, node := range law {
			v, largest := node.at, 0.0
			for _, j := range terms {
				residual := y - (mu-v/2-compensator*omega)*period - alpha*j.count - rhoZ*j.size
				variance := v*period + j.count*delta*delta
				mass := node.weight * j.probability * normal(residual, 0, variance)
				largest = max(largest, mass)
				if mass <= 1e-12*largest {
					continue
				}
				covariance := rho * sigma * v * period
				mean := v + kappa*(theta-v)*period + j.size + covariance*residual/variance
				next.add(mass, mean, sigma*sigma*v*period-covariance*covariance/variance)
			}
		}
		law = next.nodes
		logLikelihood += math.Log(normalise(law))
	}
	return logLikelihood
}
