package storvik

import (
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler"
)

// These label random streams apart from those of learning.
const (
	streamDraws = iota + 100
	streamCases
)

// Cases describes the day to come, by a sample of the particles.
func (l *Learner) Cases() (cases []sampler.Case) {
	s := &l.state
	random := rng.New(l.settings.Seed, streamCases, uint64(s.Days))
	for _, i := range resample.Systematic(make([]int, described), s.Weights, 0.5) {
		cases = append(cases, s.Particles[i].drawCase(random).Next(l.prior, described))
	}
	return cases
}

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
