package conjugate

import (
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// A Case is one draw of the parameters and of a day's log variance.
type Case struct {
	Parameters
	LogVariance float64
}

// Describe sets a day's parameters, volatility and draws from equally likely cases.
func Describe(day *sampler.Day, prior *Prior, cases []Case, random *rand.Rand) {
	periods := prior.Model().PeriodsPerYear()
	columns := make([][]posterior.Weighted, prior.Dim()+1)
	for _, c := range cases {
		volatility := math.Exp(c.LogVariance/2) / Percent * math.Sqrt(periods)
		for k, value := range append(prior.FreeOf(c.Parameters), volatility) {
			columns[k] = append(columns[k], posterior.Weighted{Value: value, Weight: 1})
		}
	}
	for _, column := range columns[:prior.Dim()] {
		day.Parameters = append(day.Parameters, posterior.Describe(column))
	}
	day.Volatility = posterior.Describe(columns[prior.Dim()])
	for i := range sampler.DrawsPerDay {
		c := cases[i*len(cases)/sampler.DrawsPerDay]
		next := model.State{Level: c.Alpha + c.Beta*c.LogVariance + c.Sigma*random.NormFloat64(), Intensity: c.Lambda * periods}
		day.Draws = append(day.Draws, sampler.Draw{Free: prior.FreeOf(c.Parameters), State: next})
	}
}

// Next describes the day after a case, which is one of count equally likely ones.
// Its log variance is normal, and is given by Gauss and Hermite's rule of three points.
func (c Case) Next(prior *Prior, count int) sampler.Case {
	next := sampler.Case{Values: prior.SetOf(c.Parameters)}
	intensity := c.Lambda * prior.Model().PeriodsPerYear()
	for _, node := range [...]struct{ shock, weight float64 }{{-math.Sqrt(3), 1.0 / 6}, {0, 2.0 / 3}, {math.Sqrt(3), 1.0 / 6}} {
		level := c.Alpha + c.Beta*c.LogVariance + c.Sigma*node.shock
		next.States = append(next.States, model.State{Level: Bounded(level), Intensity: intensity})
		next.Probabilities = append(next.Probabilities, node.weight/float64(count))
	}
	return next
}

// Bounded keeps an explosive draw from the prior where its variance is a number.
func Bounded(logVariance float64) float64 {
	const limit = 200
	return min(max(logVariance, -limit), limit)
}

// DrawNext draws a day's log variance given the day before's, with the parameters integrated out.
func (s *Statistics) DrawNext(random *rand.Rand, previous float64) float64 {
	mean, inflation := s.Volatility.Predict(previous)
	deviation := math.Sqrt(inflation * s.Volatility.DrawVariance(random))
	return Bounded(mean + deviation*random.NormFloat64())
}

// DrawCDF is an unbiased estimate of the probability of a return below r, given
// the day before's log variance.
func (s *Statistics) DrawCDF(random *rand.Rand, previous, r float64) float64 {
	variance := math.Exp(s.DrawNext(random, previous))
	lambda := s.JumpProbability()
	mean, inflation := s.Size.Predict(0)
	withJump := variance + inflation*s.Size.DrawVariance(random)
	return ((1-lambda)*math.Erfc(-r/math.Sqrt(2*variance)) + lambda*math.Erfc((mean-r)/math.Sqrt(2*withJump))) / 2
}
