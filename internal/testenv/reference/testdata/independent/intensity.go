package main

import (
	"math"
	"math/rand/v2"
)

// stochasticIntensity estimates svcjsi's log-likelihood by a particle filter,
// as a plain grid over two states takes too long. Each fineness has its own seed.
func stochasticIntensity(p parameters, returns []float64, fineness float64) (logLikelihood float64) {
	mu, kappa, theta, sigma, rho := p["mu"], p["kappa"], p["theta"], p["sigma"], p["rho"]
	omega, alpha, delta, nu, rhoZ := p["omega"], p["alpha"], p["delta"], p["nu"], p["rho_z"]
	chi, xi, rhoLambda := p["chi"], p["xi"], p["rho_lambda"]
	compensator := math.Exp(alpha+delta*delta/2)/(1-rhoZ*nu) - 1
	random := rand.New(rand.NewPCG(1987, uint64(fineness)))
	// Short series can afford more particles.
	count := int(fineness * max(1e5, 2e7/float64(len(returns))))

	type particle struct{ v, lambda, weight float64 }
	now, next := make([]particle, count), make([]particle, count)
	mean := theta + omega*nu/kappa
	variance := (sigma*sigma*mean + 2*omega*nu*nu) / (2 * kappa)
	for i := range now {
		now[i].v = max(drawGamma(random, mean*mean/variance)*variance/mean, kappa*theta*period)
		now[i].lambda = drawGamma(random, 2*chi*omega/(xi*xi)) * xi * xi / (2 * chi)
	}
	for _, y := range returns {
		// Jumps are proposed too often, the more so on a wild day, and weighed for that.
		extraRate, total := min(0.02+20*math.Abs(y), 1.5), 0.0
		for i, state := range now {
			rate := state.lambda * period
			n, size, weight := 0.0, 0.0, math.Exp(extraRate)
			for clock := random.ExpFloat64(); clock < rate+extraRate; clock += random.ExpFloat64() {
				n++
				size += nu * random.ExpFloat64()
				weight *= rate / (rate + extraRate)
			}
			residual := y - (mu-state.v/2-compensator*state.lambda)*period - alpha*n - rhoZ*size
			diffusion := state.v * period
			spread := diffusion + n*delta*delta
			// The return's shock is drawn given the return, and the other two given it.
			share := diffusion / spread
			eY := math.Sqrt(diffusion)*residual/spread + math.Sqrt(1-share)*random.NormFloat64()
			ownV := random.NormFloat64()
			eV := rho*eY + math.Sqrt(1-rho*rho)*ownV
			// This loading leaves e_v and e_λ uncorrelated.
			loading := -rho * rhoLambda / math.Sqrt(1-rho*rho)
			eLambda := rhoLambda*eY + loading*ownV + math.Sqrt(1-rhoLambda*rhoLambda-loading*loading)*random.NormFloat64()
			next[i] = particle{
				v:      math.Abs(state.v + kappa*(theta-state.v)*period + sigma*math.Sqrt(diffusion)*eV + size),
				lambda: math.Abs(state.lambda + chi*(omega-state.lambda)*period + xi*math.Sqrt(rate)*eLambda),
				weight: weight * normal(residual, 0, spread),
			}
			total += next[i].weight
		}
		logLikelihood += math.Log(total / float64(count))
		// Systematic resampling.
		chosen, cumulative, offset := 0, next[0].weight, random.Float64()
		for i := range now {
			for cumulative < total*(float64(i)+offset)/float64(count) && chosen < count-1 {
				chosen++
				cumulative += next[chosen].weight
			}
			now[i] = next[chosen]
		}
	}
	return logLikelihood
}

// drawGamma draws from the gamma law of scale 1, as a sum of exponentials and,
// for the shape's fractional part, by Jöhnk's rejection.
func drawGamma(random *rand.Rand, shape float64) (sum float64) {
	for ; shape >= 1; shape-- {
		sum += random.ExpFloat64()
	}
	for shape > 0 {
		x, y := math.Pow(random.Float64(), 1/shape), math.Pow(random.Float64(), 1/(1-shape))
		if x+y <= 1 {
			return sum + random.ExpFloat64()*x/(x+y)
		}
	}
	return sum
}
