package dnfcore

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// particleEstimate is an unbiased estimate of svcjsi's likelihood, written from
// the model's equations alone. It proposes jumps too often and weighs for that,
// and draws the shocks given the return.
func particleEstimate(d model.SquareRoot, returns []float64, count int, random *rand.Rand) (logLikelihood float64) {
	type particle struct{ v, lambda, weight float64 }
	h, compensator := d.Period, math.Exp(d.Alpha+d.Delta*d.Delta/2)/(1-d.RhoZ*d.Nu)-1
	mean := d.Theta + d.Omega*d.Nu/d.Kappa
	variance := (d.Sigma*d.Sigma*mean + 2*d.Omega*d.Nu*d.Nu) / (2 * d.Kappa)
	now, next := make([]particle, count), make([]particle, count)
	for i := range now {
		now[i].v = max(distuv.Gamma{Alpha: mean * mean / variance, Beta: mean / variance, Src: random}.Rand(), d.Kappa*d.Theta*h)
		now[i].lambda = distuv.Gamma{Alpha: 2 * d.Chi * d.Omega / (d.Xi * d.Xi), Beta: 2 * d.Chi / (d.Xi * d.Xi), Src: random}.Rand()
	}
	for _, y := range returns {
		total := 0.0
		for i, p := range now {
			const extra = 0.2
			n, jump, weight := 0.0, 0.0, math.Exp(extra)
			for wait := random.ExpFloat64(); wait < p.lambda*h+extra; wait += random.ExpFloat64() {
				n, jump, weight = n+1, jump+d.Nu*random.ExpFloat64(), weight*p.lambda*h/(p.lambda*h+extra)
			}
			deviation, spread := math.Sqrt(p.v*h), p.v*h+n*d.Delta*d.Delta
			residual := y - (d.Mu-p.v/2-compensator*p.lambda)*h - d.Alpha*n - d.RhoZ*jump
			// Shocks drawn freely are corrected by their regression on the return.
			eV, eLambda := random.NormFloat64(), random.NormFloat64()
			shared := d.Rho*eV + d.RhoLambda*eLambda
			rest := math.Sqrt(spread - p.v*h*(d.Rho*d.Rho+d.RhoLambda*d.RhoLambda))
			surprise := (residual - deviation*shared - rest*random.NormFloat64()) * deviation / spread
			next[i] = particle{
				math.Abs(p.v + d.Kappa*(d.Theta-p.v)*h + d.Sigma*deviation*(eV+d.Rho*surprise) + jump),
				math.Abs(p.lambda + d.Chi*(d.Omega-p.lambda)*h + d.Xi*math.Sqrt(p.lambda*h)*(eLambda+d.RhoLambda*surprise)),
				weight * normalDensity(residual, 0, spread),
			}
			total += next[i].weight
		}
		logLikelihood += math.Log(total / float64(count))
		j, reached, offset := 0, next[0].weight, random.Float64()
		for i := range now {
			for reached < (float64(i)+offset)*total/float64(count) && j < count-1 {
				j++
				reached += next[j].weight
			}
			now[i] = next[j]
		}
	}
	return logLikelihood
}
