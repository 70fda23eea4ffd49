package baseline

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A garch is the model of Glosten, Jagannathan and Runkle (1993). With e the
// return less its mean, the next day's variance is
//
//	constant + (rise if e ≥ 0, else fall) e² + memory × the day's variance.
//
// Where rise equals fall it is the GARCH(1,1) of Bollerslev (1986).
type garch struct {
	mean, constant, rise, fall, memory float64
	// freedom is the t shock's degrees of freedom, or +Inf for a normal shock.
	freedom float64
}

func (g garch) nextVariance(variance, y float64) float64 {
	e, reaction := y-g.mean, g.rise
	if e < 0 {
		reaction = g.fall
	}
	return g.constant + reaction*e*e + g.memory*variance
}

func (g garch) persistence() float64 { return (g.rise+g.fall)/2 + g.memory }

// residualMoments are the mean and the mean square of the returns less the model's mean.
func (g garch) residualMoments(returns []float64) (mean, square float64) {
	for _, y := range returns {
		mean += y - g.mean
		square += (y - g.mean) * (y - g.mean)
	}
	n := float64(len(returns))
	return mean / n, square / n
}

// firstVariance takes the day before the first to be an average one of the fitted returns.
func (g garch) firstVariance(fitted []float64) float64 {
	_, square := g.residualMoments(fitted)
	return g.constant + g.persistence()*square
}

// logLikelihood also gives its derivative by each parameter, in that parameter's field.
func (g garch) logLikelihood(returns []float64) (value float64, gradient garch) {
	isNormal, nu := math.IsInf(g.freedom, 1), g.freedom
	residual, square := g.residualMoments(returns)
	variance := g.firstVariance(returns)
	// slope has the derivatives of the day's variance.
	slope := garch{mean: -2 * g.persistence() * residual, constant: 1, rise: square / 2, fall: square / 2, memory: square}
	for _, y := range returns {
		e := y - g.mean
		z2 := e * e / variance
		// weight is what a t shock multiplies the normal's score by: less for a larger move.
		weight := 1.0
		if isNormal {
			value -= (math.Log(variance) + z2) / 2
		} else {
			logKernel := math.Log(1 + z2/(nu-2))
			weight = (nu + 1) / (nu - 2 + z2)
			value -= (math.Log(variance) + (nu+1)*logKernel) / 2
			gradient.freedom += (weight*z2/(nu-2) - logKernel) / 2
		}
		byVariance := (weight*z2 - 1) / (2 * variance)
		gradient.mean += byVariance*slope.mean + weight*e/variance
		gradient.constant += byVariance * slope.constant
		gradient.rise += byVariance * slope.rise
		gradient.fall += byVariance * slope.fall
		gradient.memory += byVariance * slope.memory

		up, down := max(e, 0), min(e, 0)
		slope.mean = g.memory*slope.mean - 2*(g.rise*up+g.fall*down)
		slope.constant = g.memory*slope.constant + 1
		slope.rise = g.memory*slope.rise + up*up
		slope.fall = g.memory*slope.fall + down*down
		slope.memory = g.memory*slope.memory + variance
		variance = g.nextVariance(variance, y)
	}
	n := float64(len(returns))
	if isNormal {
		return value - n*math.Log(2*math.Pi)/2, gradient
	}
	value -= n * (mathext.Lbeta(nu/2, 0.5) + math.Log(nu-2)/2)
	gradient.freedom += n * (mathext.Digamma((nu+1)/2) - mathext.Digamma(nu/2) - 1/(nu-2)) / 2
	return value, gradient
}
