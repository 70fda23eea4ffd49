package ibis

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
)

const (
	// Sweeps go on until this share of the particles has moved, or maxSweeps.
	movedEnough = 0.85
	maxSweeps   = 8
	// After an independence sweep that accepts less than this, a random walk follows.
	poorAcceptance = 0.15
	// A proposal that needs a likelihood this many nats above every particle's
	// is rejected unseen. Such proposals are also the slowest to filter.
	greatestGain = 20
)

// A move is one rejuvenation, at a power of the newest day's likelihood.
type move struct {
	*Learner
	returns []float64
	power   float64
	random  *rand.Rand
	// Each half of the particles proposes from a fit to the other half. A fit to
	// itself would favour its outliers, which would then be replaced too readily.
	proposals [2]mixture.Mixture
	halves    []int
	moved     []bool
}

// rejuvenate resamples the particles, and moves them by Metropolis-Hastings.
func (l *Learner) rejuvenate(ctx context.Context, returns []float64, power float64, stage int) error {
	m := move{
		Learner: l, returns: returns, power: power, moved: make([]bool, len(l.particles)),
		random: rng.New(l.settings.Seed, streamMove, uint64(l.days), uint64(stage)),
	}
	weights, _ := resample.Normalize(l.logWeights, 1)
	// Copies of one particle lie side by side, so they fall in the same half.
	middle := 1
	for below := weights[0]; below < 0.5 && middle < len(weights)-1; middle++ {
		below += weights[middle]
	}
	m.proposals = [2]mixture.Mixture{m.fit(middle, len(weights)), m.fit(0, middle)}
	m.resample(weights, middle)
	randomWalk := false
	count := float64(len(m.particles))
	for range maxSweeps {
		accepted, err := m.sweep(ctx, randomWalk)
		if err != nil {
			return err
		}
		if float64(countTrue(m.moved)) >= movedEnough*count {
			break
		}
		randomWalk = !randomWalk && float64(accepted) < poorAcceptance*count
	}
	// Particles that a device moved still need their filters.
	return parallel.For(ctx, l.settings.Grid.Threads, len(l.particles), func(i int) {
		if p := &l.particles[i]; p.filter == nil && !m.filterIfAbove(p, math.Inf(-1)) {
			l.logWeights[i] = math.Inf(-1)
		}
	})
}

// fit returns a proposal for the particles in a range, whose last component is a wide, defensive one.
func (m *move) fit(from, to int) mixture.Mixture {
	const freedom, width = 15, 1.08
	points := make([][]float64, to-from)
	dim := float64(m.prior.Dim())
	for i := range points {
		points[i] = m.particles[from+i].coordinates
	}
	weights, effective := resample.Temper(m.logWeights[from:to], min(3*dim, float64(len(points))/2))
	if effective < 2 { // One particle has all the weight, so only the spread of the others gives a scale.
		weights, _ = resample.Normalize(make([]float64, len(points)), 1)
	}
	components := min(max(int(2*effective/((dim+4)*(dim+4))), 1), 3)
	fitted := mixture.Fit(m.random, points, weights, components, freedom).Widened(width)
	return fitted.With(mixture.Mixture{fitted.Collapsed().Reshaped(1.5, 4)}, 0.1)
}

func (m *move) resample(weights []float64, middle int) {
	chosen := resample.Systematic(make([]int, len(weights)), weights, m.random.Float64())
	next := make([]particle, len(chosen))
	for i, parent := range chosen {
		m.halves = append(m.halves, min(parent/middle, 1))
		next[i] = m.particles[parent]
		if i > 0 && chosen[i-1] == parent {
			next[i].filter = next[i].filter.Clone()
		}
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
		err = filter.Run(m.returns[:len(m.returns)-1])
	}
	if err == nil {
		p.before = filter.LogLikelihood()
		p.today, err = filter.Step(m.returns)
	}
	if err != nil {
		p.before = math.Inf(-1)
		p.today = math.Inf(-1)
	}
	if !(m.logDensity(p) > threshold) {
		return false
	}
	p.filter = filter.Clone()
	return true
}

func (m *move) logDensity(p *particle) float64 { return p.logPrior + p.before + m.power*p.today }

// sweep gives every particle one proposal.
func (m *move) sweep(ctx context.Context, randomWalk bool) (accepted int, err error) {
	proposals := make([]particle, len(m.particles))
	thresholds := make([]float64, len(m.particles))
	best := math.Inf(-1)
	for i := range proposals {
		p := &m.particles[i]
		proposal := m.proposals[m.halves[i]]
		best = max(best, p.before+m.power*p.today)
		// A proposal is accepted if its log density is above its threshold.
		thresholds[i] = m.logDensity(p) - m.random.ExpFloat64()
		if randomWalk {
			defensive := &proposal[len(proposal)-1]
			size := 0.8 / math.Sqrt(float64(m.prior.Dim()))
			proposals[i] = m.at(defensive.Step(m.random, p.coordinates, size))
		} else {
			proposals[i] = m.at(proposal.Rand(m.random))
			thresholds[i] += proposal.LogDensity(proposals[i].coordinates) - proposal.LogDensity(p.coordinates)
		}
	}
	// A device gives only the whole likelihood, which will do unless the day is split.
	onDevice := m.settings.Device != nil && m.power == 1 && m.settings.Device.Offloads()
	if onDevice {
		if err := m.evaluateOnDevice(ctx, proposals); err != nil {
			return 0, err
		}
	}
	taken := make([]bool, len(proposals))
	err = parallel.For(ctx, m.settings.Grid.Threads, len(proposals), func(i int) {
		p := proposals[i]
		if onDevice {
			taken[i] = m.logDensity(&p) > thresholds[i]
		} else {
			taken[i] = p.logPrior+best+greatestGain > thresholds[i] && m.filterIfAbove(&p, thresholds[i])
		}
		if taken[i] {
			m.particles[i] = p
			m.moved[i] = true
		}
	})
	return countTrue(taken), err
}

func countTrue(flags []bool) (count int) {
	for _, flag := range flags {
		if flag {
			count++
		}
	}
	return count
}

func (m *move) evaluateOnDevice(ctx context.Context, proposals []particle) error {
	sets := make([][]float64, len(proposals))
	for i := range sets {
		sets[i] = proposals[i].values
	}
	results, err := m.settings.Device.EvaluateFirst(ctx, len(m.returns), sets)
	for i, result := range results {
		proposals[i].before = result.LogLikelihood
		if result.Err != nil {
			proposals[i].before = math.Inf(-1)
		}
	}
	return err
}
