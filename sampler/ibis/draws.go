package ibis

import (
	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/sampler"
)

// Cases describes the day to come, by the filters of a sample of the particles.
func (l *Learner) Cases() (cases []sampler.Case) {
	const size = 500
	weights, _ := resample.Normalize(l.logWeights, 1)
	for _, pick := range sample(weights, size, 0.5) {
		p := &l.particles[pick.index]
		states, probabilities := p.filter.NextStates()
		floats.Scale(float64(pick.count)/size, probabilities)
		cases = append(cases, sampler.Case{Values: p.values, States: states, Probabilities: probabilities})
	}
	return cases
}

// Draws gives the free parameters of the latest posterior as equally likely
// draws, with a particle's copies side by side. Several draws to a particle keep
// nearly all that the weights say.
func (l *Learner) Draws() (draws [][]float64) {
	const perParticle = 4
	weights, _ := resample.Normalize(l.logWeights, 1)
	for _, i := range resample.Systematic(make([]int, perParticle*len(weights)), weights, 0.5) {
		draws = append(draws, l.prior.Free(l.particles[i].values))
	}
	return draws
}
