package ibis

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/snapshot"
)

type saved struct {
	Days       int
	Particles  []savedParticle
	Search     search
	Unresolved Unresolved
}

type savedParticle struct {
	Coordinates              []float64
	LogWeight, Before, Today float64
	Filter                   []byte
}

// MarshalBinary implements [sampler.Learner].
func (l *Learner) MarshalBinary() ([]byte, error) {
	s := saved{Days: l.days, Search: l.search, Unresolved: l.unresolved, Particles: make([]savedParticle, len(l.particles))}
	for i, p := range l.particles {
		s.Particles[i] = savedParticle{Coordinates: p.coordinates, LogWeight: l.logWeights[i], Before: p.before, Today: p.today}
		if p.filter != nil {
			var err error
			if s.Particles[i].Filter, err = p.filter.MarshalBinary(); err != nil {
				return nil, err
			}
		}
	}
	return snapshot.Encode(&s)
}

// UnmarshalBinary implements [sampler.Learner].
func (l *Learner) UnmarshalBinary(data []byte) error {
	var s saved
	err := snapshot.Decode(data, &s, func(s *saved) bool {
		rivalFits := s.Search.Rival == nil || len(s.Search.Rival) == l.prior.Dim()
		return rivalFits && s.Days >= 0 && len(s.Particles) == len(l.particles) &&
			!slices.ContainsFunc(s.Particles, func(p savedParticle) bool { return len(p.Coordinates) != l.prior.Dim() })
	})
	if err != nil {
		return err
	}
	l.days = s.Days
	l.search, l.unresolved = s.Search, s.Unresolved
	l.orders = nil
	for i, stored := range s.Particles {
		p := l.at(stored.Coordinates)
		p.before = stored.Before
		p.today = stored.Today
		l.logWeights[i] = stored.LogWeight
		if stored.Filter != nil {
			filter, err := l.spareFilter(p.values)
			if err == nil {
				err = filter.UnmarshalBinary(stored.Filter)
			}
			if err != nil {
				return fmt.Errorf("%w: %w", sampler.ErrCheckpoint, err)
			}
			p.filter = filter.Lean()
			l.spare.Put(filter)
		}
		l.particles[i] = p
	}
	return nil
}
