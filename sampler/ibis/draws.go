package ibis

import "github.com/jumpvol/jumpvol/internal/numeric/resample"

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
