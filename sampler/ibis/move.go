package ibis

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

const (
	// Sweeps go on until this share of the particles has moved, or maxSweeps. Those that
	// stay are mostly in the tails, where their copies would pile up from move to move.
	movedEnough = 0.85
	maxSweeps   = 8
	// After an independence sweep that accepts less than poorAcceptance, a random walk
	// follows. Below fairAcceptance, the surrogates learn from the likelihoods that it found.
	poorAcceptance, fairAcceptance = 0.15, 0.75
	// A proposal that needs a likelihood this many nats above every particle's
	// is rejected unseen. Such proposals are also the slowest to filter.
	greatestGain = 20
)

// A move is one rejuvenation, at a power of the newest day's likelihood.
type move struct {
	*Learner
	returns []float64
	power   float64
	// goesFar says that the particles have far to go: the day enters in stages, or they
	// come from a restart or make for a rival. They then propose more widely.
	goesFar bool
	random  *rand.Rand
	// Each half of the particles proposes from a fit to the other half. A fit to
	// itself would favour its outliers, which would then be replaced too readily.
	proposers [2]*proposer
	halves    []int
	moved     []bool
	// sweeps counts those that are done.
	sweeps int
}

// newMove fits the proposers, and resamples the particles.
func (l *Learner) newMove(returns []float64, power float64, stage int) *move {
	m := &move{
		Learner: l, returns: returns, power: power, goesFar: power < 1 || stage > 0, moved: make([]bool, len(l.particles)),
		random: rng.New(l.settings.Seed, streamMove, uint64(l.days), uint64(stage)),
	}
	weights, _ := resample.Normalize(l.logWeights, 1)
	// Copies of one particle lie side by side, so they fall in the same half.
	middle := 1
	for below := weights[0]; below < 0.5 && middle < len(weights)-1; middle++ {
		below += weights[middle]
	}
	m.proposers = [2]*proposer{m.newProposer(middle, len(weights)), m.newProposer(0, middle)}
	m.resample(weights, middle)
	return m
}

// rejuvenate resamples the particles, and moves them by Metropolis-Hastings.
func (l *Learner) rejuvenate(ctx context.Context, returns []float64, power float64, stage int) error {
	m := l.newMove(returns, power, stage)
	randomWalk, acceptance, share := false, 0.0, 1.0
	for range maxSweeps {
		if !randomWalk && acceptance < fairAcceptance {
			parallel.Briefly(l.settings.Grid.Threads, len(m.proposers), func(half int) { m.proposers[half].fitSurrogate() })
		}
		var err error
		if acceptance, err = m.sweep(ctx, share, randomWalk); err != nil {
			return err
		}
		moved := float64(countTrue(m.moved)) / float64(len(m.particles))
		if moved >= movedEnough {
			break
		}
		randomWalk = !randomWalk && acceptance < poorAcceptance
		share = shareNeeded(moved, acceptance)
	}
	return m.restoreFilters(ctx)
}

// restoreFilters gives filters to the particles that a device moved.
func (m *move) restoreFilters(ctx context.Context) error {
	err := parallel.For(ctx, m.settings.Grid.Threads, len(m.particles), func(i int) {
		if p := &m.particles[i]; p.filter == nil && !m.filterIfAbove(p, math.Inf(-1)) {
			m.logWeights[i] = math.Inf(-1)
		}
	})
	for _, p := range m.particles {
		if p.filter == nil {
			m.noteLost(1 / float64(len(m.particles)))
		}
	}
	return err
}

// shareNeeded is the share of the particles whose next proposals should bring those that have moved to enough.
func shareNeeded(moved, acceptance float64) float64 {
	// Those that have stayed are the less likely to move.
	const margin, reluctance = 0.02, 0.8
	return min((movedEnough+margin-moved)/((1-moved)*reluctance*acceptance), 1)
}

func (m *move) resample(weights []float64, middle int) {
	chosen := resample.Systematic(make([]int, len(weights)), weights, m.random.Float64())
	next := make([]particle, len(chosen))
	for i, parent := range chosen {
		m.halves = append(m.halves, min(parent/middle, 1))
		next[i] = m.particles[parent]
		// A clone also leaves its table behind, which most will not need again.
		next[i].filter = next[i].filter.Clone()
	}
	m.particles = next
	m.orders = nil
	clear(m.logWeights)
}

// filterIfAbove takes a particle through the returns. If its log density is then above
// the threshold, it gets a filter in that state and the result is true.
func (m *move) filterIfAbove(p *particle, threshold float64) bool {
	filter, err := m.spareFilter(p.values)
	if err == nil {
		defer m.spare.Put(filter)
		err = filter.Skim(m.returns[:len(m.returns)-1])
	}
	var lean *dnfcore.LeanFilter
	if err == nil {
		lean = filter.Lean()
		p.before = filter.LogLikelihood()
		p.today, err = lean.Step(m.returns)
	}
	if err != nil {
		p.before = math.Inf(-1)
		p.today = math.Inf(-1)
	}
	if !(m.logDensity(p) > threshold) {
		return false
	}
	p.filter = lean
	return true
}

func (m *move) logLikelihood(p *particle) float64 { return p.before + m.power*p.today }

func (m *move) logDensity(p *particle) float64 { return p.logPrior + m.logLikelihood(p) }

// A trial is a proposal for a particle. It is accepted if its log density is above the threshold.
type trial struct {
	particle
	index     int
	threshold float64
}

// propose makes trials for a share of the particles, which are chosen blindly. It leaves
// out those that are rejected unseen, and counts them among the chosen.
func (m *move) propose(ctx context.Context, share float64, randomWalk bool) (trials []trial, chosen int, err error) {
	best := math.Inf(-1)
	for i := range m.particles {
		best = max(best, m.logLikelihood(&m.particles[i]))
		if m.random.Float64() < share {
			trials = append(trials, trial{index: i})
		}
	}
	seed := m.random.Uint64()
	err = parallel.For(ctx, m.settings.Grid.Threads, len(trials), func(k int) {
		t := &trials[k]
		p, q, random := &m.particles[t.index], m.proposers[m.halves[t.index]], rng.New(seed, uint64(t.index))
		var point []float64
		if randomWalk {
			point = q.nearby(random, p.coordinates)
		} else {
			point, t.threshold = q.independent(random, p.coordinates)
		}
		if point != nil {
			t.particle = m.at(point)
			t.threshold += m.logDensity(p) - random.ExpFloat64()
		}
	})
	chosen = len(trials)
	return slices.DeleteFunc(trials, func(t trial) bool {
		return t.coordinates == nil || !(t.logPrior+best+greatestGain > t.threshold)
	}), chosen, err
}

// sweep gives a share of the particles one proposal each, and returns the share of those that it accepts.
func (m *move) sweep(ctx context.Context, share float64, randomWalk bool) (acceptance float64, err error) {
	trials, chosen, err := m.propose(ctx, share, randomWalk)
	if err != nil {
		return 0, err
	}
	// A device gives only the whole likelihood, which will do unless the day is split.
	if m.settings.Device != nil && m.power == 1 && len(trials) > 0 && m.settings.Device.Offloads() {
		err = m.evaluateOnDevice(ctx, trials)
	} else {
		err = parallel.For(ctx, m.settings.Grid.Threads, len(trials), func(k int) {
			m.filterIfAbove(&trials[k].particle, trials[k].threshold)
		})
	}
	if err != nil {
		return 0, err
	}
	m.noteTrials(trials)
	m.sweeps++
	accepted := 0
	for _, t := range trials {
		m.proposers[1-m.halves[t.index]].note(&t.particle, m.logDensity(&t.particle))
		if m.logDensity(&t.particle) > t.threshold {
			m.particles[t.index] = t.particle
			m.moved[t.index] = true
			accepted++
		}
	}
	return float64(accepted) / float64(max(chosen, 1)), nil
}

func countTrue(flags []bool) (count int) {
	for _, flag := range flags {
		if flag {
			count++
		}
	}
	return count
}

func (m *move) evaluateOnDevice(ctx context.Context, trials []trial) error {
	sets := make([][]float64, len(trials))
	for i := range sets {
		sets[i] = trials[i].values
	}
	results, err := m.settings.Device.EvaluateFirst(ctx, len(m.returns), sets)
	for i, result := range results {
		trials[i].before = result.LogLikelihood
		if result.Err != nil {
			trials[i].before = math.Inf(-1)
		}
	}
	return err
}
