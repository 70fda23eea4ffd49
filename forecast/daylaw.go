package forecast

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A dayLaw is that of the return over some outcomes.
type dayLaw struct {
	// An outcome in closed form has a law for each number of jumps. Weights are their probabilities.
	laws    []model.Law
	weights []float64
	others  outcomes
}

func (all outcomes) law() dayLaw {
	// Each outcome may leave out this much of the whole probability.
	const negligible = 1e-10
	r := dayLaw{laws: make([]model.Law, 0, 4*len(all))}
	for _, o := range all {
		before := len(r.laws)
		r.laws = o.law.AppendLaws(r.laws, o.state, negligible/o.probability)
		if len(r.laws) == before {
			r.others = append(r.others, o)
		}
		for _, law := range r.laws[before:] {
			r.weights = append(r.weights, o.probability*math.Exp(law.LogProbability))
		}
	}
	return r
}

func (r dayLaw) cdf(y float64) float64 {
	return min(r.mean(model.Law.CDF, model.Predictive.CDF, y), 1)
}

func (r dayLaw) put(y float64) float64 { return r.mean(model.Law.Put, model.Predictive.Put, y) }

func (r dayLaw) mean(ofLaw func(model.Law, float64) float64, ofOther func(model.Predictive, model.State, float64) float64, y float64) (mean float64) {
	for i, weight := range r.weights {
		mean += weight * ofLaw(r.laws[i], y)
	}
	for _, o := range r.others {
		mean += o.probability * ofOther(*o.law, o.state, y)
	}
	return mean
}
