package dnfcore

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// The slow filters are the plain method, written from the models' equations
// alone: one fixed dense grid of another shape, no windows, no vector kernels,
// and the variance jump integrated numerically.

func normalDensity(x, mean, variance float64) float64 {
	return math.Exp(-(x-mean)*(x-mean)/(2*variance)) / math.Sqrt(2*math.Pi*variance)
}

type slowGrid struct {
	nodes, weights, shares []float64
	reflect                bool
}

// share adds mass to next in proportion to a normal density at the nodes.
func (g *slowGrid) share(next []float64, mass, mean, variance float64) {
	if g.reflect {
		mean = math.Abs(mean)
	}
	reach := 10 * math.Sqrt(variance)
	first := max(sort.SearchFloat64s(g.nodes, mean-reach)-1, 0)
	end := min(sort.SearchFloat64s(g.nodes, mean+reach)+1, len(g.nodes))
	shares, sum := g.shares[:0], 0.0
	for j := first; j < end; j++ {
		density := normalDensity(g.nodes[j], mean, variance)
		if g.reflect && mean < reach {
			density += normalDensity(-g.nodes[j], mean, variance)
		}
		shares = append(shares, density*g.weights[j])
		sum += density * g.weights[j]
	}
	g.shares = shares
	if sum < 1e-200 { // The kernel is far narrower than the nodes are apart.
		next[end-1] += mass
		return
	}
	for j, s := range shares {
		next[first+j] += mass * s / sum
	}
}

// run applies day, which fills next with unnormalised mass, to every return.
// The first day starts from masses on states of its own.
func (g *slowGrid) run(states, mass, returns []float64, day func(next []float64, state, mass, y float64)) (logLikelihood float64) {
	for _, y := range returns {
		next, total := make([]float64, len(g.nodes)), 0.0
		for i, state := range states {
			if mass[i] > 1e-30 {
				day(next, state, mass[i], y)
			}
		}
		for _, m := range next {
			total += m
		}
		for j := range next {
			next[j] /= total
		}
		states, mass = g.nodes, next
		logLikelihood += math.Log(total)
	}
	return logLikelihood
}

func slowSquareRoot(d model.SquareRoot, returns []float64, topVolatility float64) float64 {
	h := d.Period
	step := 0.8 * d.Sigma * math.Sqrt(h*(1-d.Rho*d.Rho)) / 2
	g, knee := slowGrid{reflect: true}, 8*step
	for x := -9 * knee; x < topVolatility; x += step {
		root := max(x, 0) + knee*math.Log1p(math.Exp(-math.Abs(x)/knee))
		g.nodes, g.weights = append(g.nodes, root*root), append(g.weights, 2*root*step/(1+math.Exp(-x/knee)))
	}
	mean := d.Theta + d.Omega*d.Nu/d.Kappa
	variance := (d.Sigma*d.Sigma*mean + 2*d.Omega*d.Nu*d.Nu) / (2 * d.Kappa)
	start := distuv.Gamma{Alpha: mean * mean / variance, Beta: mean / variance}
	// The atom on the floor, and Gauss-Legendre in the log of the variance above it.
	const points = 300
	floor := d.Kappa * d.Theta * h
	states, mass := []float64{floor}, []float64{start.CDF(floor)}
	logs, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(logs, weights, math.Log(floor), 2*math.Log(topVolatility))
	for i, x := range logs {
		v := math.Exp(x)
		states, mass = append(states, v), append(mass, start.Prob(v)*v*weights[i])
	}

	terms := slowJumpTerms(d)
	compensator := math.Exp(d.Alpha+d.Delta*d.Delta/2)/(1-d.RhoZ*d.Nu) - 1
	return g.run(states, mass, returns, func(next []float64, v, mass, y float64) {
		for _, term := range terms {
			returnMean := (d.Mu-v/2-compensator*d.Omega)*h + d.Alpha*term.count + d.RhoZ*term.jump
			returnVariance, covariance := v*h+term.count*d.Delta*d.Delta, d.Rho*d.Sigma*v*h
			if m := mass * term.probability * normalDensity(y, returnMean, returnVariance); m > 1e-13 {
				g.share(next, m, v+d.Kappa*(d.Theta-v)*h+term.jump+covariance/returnVariance*(y-returnMean),
					d.Sigma*d.Sigma*v*h-covariance*covariance/returnVariance)
			}
		}
	})
}

type slowJumpTerm struct{ count, jump, probability float64 }

func slowJumpTerms(d model.SquareRoot) []slowJumpTerm {
	terms := []slowJumpTerm{{0, 0, math.Exp(-d.Omega * d.Period)}}
	for n := 1.0; n <= 6 && d.Omega > 0; n++ {
		probability := distuv.Poisson{Lambda: d.Omega * d.Period}.Prob(n)
		if d.Nu == 0 {
			terms = append(terms, slowJumpTerm{n, 0, probability})
			continue
		}
		// Gauss-Legendre in the root of the jump, which puts more points on small ones.
		points := int(96 / n)
		roots, weights := make([]float64, points), make([]float64, points)
		quad.Legendre{}.FixedLocations(roots, weights, 0, math.Sqrt((14+2*n)*d.Nu))
		for i, root := range roots {
			density := distuv.Gamma{Alpha: n, Beta: 1 / d.Nu}.Prob(root * root)
			terms = append(terms, slowJumpTerm{n, root * root, probability * density * 2 * root * weights[i]})
		}
	}
	return terms
}

func slowLogVariance(d model.LogVariance, returns []float64) float64 {
	var g slowGrid
	var mass []float64
	step := min(0.7*d.Sigma*math.Sqrt(1-d.Rho*d.Rho), 0.25)
	for x := -20.0; x < 20; x += step {
		g.nodes, g.weights = append(g.nodes, x), append(g.weights, step)
		mass = append(mass, step*normalDensity(x, d.StartMean, d.StartDeviation*d.StartDeviation))
	}
	return g.run(g.nodes, mass, returns, func(next []float64, x, mass, y float64) {
		r, v := 100*y, math.Exp(x)
		for jumps, probability := range []float64{1 - d.Lambda, d.Lambda} {
			residual, total := r-float64(jumps)*d.MuZ, v+float64(jumps)*d.SigmaZ*d.SigmaZ
			if m := 100 * mass * probability * normalDensity(residual, 0, total); m > 1e-30 {
				g.share(next, m, d.Intercept+d.Phi*x+d.Sigma*d.Rho*math.Sqrt(v)*residual/total,
					d.Sigma*d.Sigma*(1-d.Rho*d.Rho*v/total))
			}
		}
	})
}
