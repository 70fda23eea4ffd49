package storvik

import (
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

// streamDraws labels a random stream apart from those of learning.
const streamDraws = 100

// Draws gives the free parameters of the latest posterior as equally likely
// draws, as many as there are particles up to a limit.
func (l *Learner) Draws() (draws [][]float64) {
	s := &l.state
	random := rng.New(l.settings.Seed, streamDraws, uint64(s.Days))
	for _, i := range resample.Systematic(make([]int, min(len(s.Particles), DefaultParticles)), s.Weights, 0.5) {
		parameters := s.Particles[i].Draw(random)
		draws = append(draws, l.prior.FreeOf(parameters))
	}
	return draws
}
