package forecast

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/normal"
	"github.com/jumpvol/jumpvol/model"
)

// A dayLaw is that of the return over some outcomes. An outcome in closed form has a law for each number of jumps.
type dayLaw struct {
	// normals are most of those laws, made ready to be evaluated many times.
	normals []weightedNormal
	// laws are the rest, with a variance jump or a huge variance.
	laws []weightedLaw
	// others have no closed form.
	others []weightedState
}

type weightedNormal struct {
	weight, mean, deviation, inverseDeviation float64
	// growth is the mean of exp(return).
	growth float64
}

type weightedLaw struct {
	weight float64
	law    model.Law
}

type weightedState struct {
	weight float64
	law    *model.Predictive
	state  model.State
}

func (e ensemble) lawOf(few outcomes) dayLaw {
	// Each outcome may leave out this much of the whole probability.
	const negligible = 1e-10
	r := dayLaw{normals: make([]weightedNormal, 0, 2*len(few))}
	var laws []model.Law
	for _, o := range few {
		predictive, state := e.at(o)
		if laws = predictive.AppendLaws(laws[:0], state, negligible/o.probability); len(laws) == 0 {
			r.others = append(r.others, weightedState{o.probability, predictive, state})
		}
		for i := range laws {
			r.add(o.probability*math.Exp(laws[i].LogProbability), &laws[i])
		}
	}
	return r
}

func (r *dayLaw) add(weight float64, law *model.Law) {
	mean, variance := law.ReturnMean, law.ReturnVariance
	// Within these bounds the growth is far from overflow.
	if isOrdinary := variance > 0 && variance < 1 && math.Abs(mean) < 1; !isOrdinary || law.JumpScale > 0 {
		r.laws = append(r.laws, weightedLaw{weight, *law})
		return
	}
	deviation := math.Sqrt(variance)
	r.normals = append(r.normals, weightedNormal{weight, mean, deviation, 1 / deviation, math.Exp(mean + variance/2)})
}

func (r *dayLaw) cdf(y float64) float64 {
	sum := r.sumOfRest(model.Law.CDF, model.Predictive.CDF, y)
	for i := range r.normals {
		n := &r.normals[i]
		sum += n.weight * normal.CDF((y-n.mean)*n.inverseDeviation)
	}
	return min(sum, 1)
}

// put is [model.Predictive.Put].
func (r *dayLaw) put(y float64) float64 {
	sum, perStrike := r.sumOfRest(model.Law.Put, model.Predictive.Put, y), math.Exp(-y)
	for i := range r.normals {
		n := &r.normals[i]
		z := (y - n.mean) * n.inverseDeviation
		// So far down, a strike may have no inverse.
		if below := normal.CDF(z); below > 0 {
			sum += n.weight * max(below-n.growth*perStrike*normal.CDF(z-n.deviation), 0)
		}
	}
	return sum
}

// sumOfRest weighs a figure of all but the normals.
func (r *dayLaw) sumOfRest(ofLaw func(model.Law, float64) float64, ofOther func(model.Predictive, model.State, float64) float64, y float64) (sum float64) {
	for i := range r.laws {
		sum += r.laws[i].weight * ofLaw(r.laws[i].law, y)
	}
	for _, o := range r.others {
		sum += o.weight * ofOther(*o.law, o.state, y)
	}
	return sum
}
