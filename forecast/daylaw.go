package forecast

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/normal"
	"github.com/jumpvol/jumpvol/model"
)

// A dayMixture gathers the laws that states give the next return.
type dayMixture struct {
	normals *normal.Mixture
	// others have a jump in the variance, or no closed form.
	others []weightedCDF
	// These are weighted sums, from which come guesses at the centre and the scale.
	weight, mean, logVolatility float64
}

type weightedCDF struct {
	weight float64
	cdf    func(y float64) float64
}

func newDayMixture() *dayMixture { return &dayMixture{normals: normal.NewMixture(normal.Fine)} }

func (m *dayMixture) add(weight float64, given *model.Predictive, state model.State) {
	// Each state may leave out this much of the whole probability.
	const negligible = 1e-10
	m.weight += weight
	m.mean += weight * given.MeanTerm()
	m.logVolatility += weight * math.Log(min(max(given.Volatility(state), 1e-20), 1e20))
	hasClosedForm := given.EachLaw(state, negligible/weight, func(probability float64, law *model.Law) {
		if law.JumpScale > 0 {
			m.others = append(m.others, weightedCDF{weight * probability, law.CDF})
		} else {
			m.normals.Add(weight*probability, law.ReturnMean, law.ReturnVariance)
		}
	})
	if !hasClosedForm {
		m.others = append(m.others, weightedCDF{weight, given.CDFOf(state)})
	}
}

// cdf is the distribution function of what has been added.
func (m *dayMixture) cdf() func(y float64) float64 {
	normals := m.normals.Sum()
	total := normals.Weight()
	for _, other := range m.others {
		total += other.weight
	}
	return func(y float64) float64 {
		sum := normals.Below(y)
		for _, other := range m.others {
			sum += other.weight * other.cdf(y)
		}
		return min(sum/total, 1)
	}
}

func (m *dayMixture) law(periodsPerYear float64) (Law, error) {
	return Tabulate(m.cdf(), m.mean/m.weight, math.Exp(m.logVolatility/m.weight)/math.Sqrt(periodsPerYear))
}
