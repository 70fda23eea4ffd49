package ibis

import "math"

// unjudgedDays are the first. Their particles are still those of the prior, and a vague one has many that
// fail only because the returns rule them out. A region that does matter fails the later moves too.
const unjudgedDays = 20

// Unresolved counts the parameter sets for which the filter failed. Each got no weight, which cuts off a part of the posterior.
type Unresolved struct {
	// Proposals counts those that moves have filtered. Count is the failures among them, and among the particles' daily steps.
	Proposals, Count int
	// CutOff sums the shares of the posterior that the failures stood for, over so many Moves.
	CutOff float64
	Moves  int
}

// Share estimates the part of the posterior that is cut off, as the mean over the particles' generations.
func (u Unresolved) Share() float64 { return u.CutOff / float64(u.Moves+1) }

// Unresolved covers the days so far, after the first 20.
func (l *Learner) Unresolved() Unresolved { return l.unresolved }

// noteLost counts a particle whose own filter has failed.
func (l *Learner) noteLost(weight float64) {
	if l.days >= unjudgedDays {
		l.unresolved.Count++
		l.unresolved.CutOff += weight
	}
}

// noteTrials counts a sweep's failures. Its first, in which every particle makes an independent proposal, also shows how much they cut off.
func (m *move) noteTrials(trials []trial) {
	if m.days < unjudgedDays {
		return
	}
	u := &m.unresolved
	u.Proposals += len(trials)
	for _, t := range trials {
		if !math.IsInf(t.before, -1) {
			continue
		}
		u.Count++
		if m.sweeps == 0 {
			u.CutOff += m.proposers[m.halves[t.index]].importance(t.coordinates) / float64(len(m.particles))
		}
	}
	if m.sweeps == 0 {
		u.Moves++
	}
}
