// Package ibis learns parameters day by day, by iterated batch importance
// sampling (Chopin 2002) on the grid filter's exact likelihood.
//
// Each particle is a parameter set that carries its own filter, so the states
// are integrated out and cannot degenerate. When the weights grow uneven the
// particles are resampled, and then moved by Metropolis steps on all the data so
// far. A day that would upset the weights at once, such as a crash, is taken in
// by powers of its likelihood. docs/methods/learners.md has the details.
package ibis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/online"
)

// DefaultParticles is the number of particles where none is given.
const DefaultParticles = 1000

const (
	// The particles are moved when the effective share of them falls below
	// moveBelow. A day that would take it below temperBelow is split.
	moveBelow, temperBelow = 0.5, 0.3
	// stageShare is the effective share that each stage of a split day keeps.
	stageShare = 0.65
	// A particle this many nats behind the best is dropped, with its filter.
	negligibleWeight = 40
)

// Labels of the random streams.
const (
	streamStart = iota
	streamMove
	streamDescribe
	streamSearch
)

// Settings tune a learner. The zero value gives the defaults.
type Settings struct {
	// Seed decides the result, whatever the number of threads.
	Seed      uint64
	Particles int
	// Grid sets the filters' accuracy and the threads.
	Grid dnfcore.Settings
	// Device, if set, evaluates the proposals of the moves.
	Device Device
}

// A Device evaluates many parameter sets on the first days of the series, as
// the likelihoods of package gpu do.
type Device interface {
	// Offloads reports whether the device is worth asking.
	Offloads() bool
	EvaluateFirst(ctx context.Context, days int, sets [][]float64) ([]model.Evaluation, error)
}

// A Learner implements [sampler.Learner] for every model that package dnfcore covers.
type Learner struct {
	settings Settings
	prior    *priors.Prior

	days       int
	particles  []particle
	logWeights []float64
	search     search
	unresolved Unresolved
	// orders[k] lists the particles by their k-th parameter. It is nil after a move.
	orders [][]ranked
	spare  sync.Pool
}

// A particle of weight zero has no filter.
type particle struct {
	coordinates, values []float64
	logPrior            float64
	// before and today are the log-likelihoods of the earlier days and of the newest.
	before, today float64
	filter        *dnfcore.LeanFilter
}

// New draws the particles from the prior.
func New(prior *priors.Prior, settings Settings) (*Learner, error) {
	settings.Particles = cmp.Or(settings.Particles, DefaultParticles)
	settings.Grid.Unchecked = true
	least := 10 * (prior.Dim() + 1)
	if prior.Dim() == 0 {
		settings.Particles = 1
	} else if settings.Particles < least {
		return nil, fmt.Errorf("%d particles are too few for %d parameters: use at least %d", settings.Particles, prior.Dim(), least)
	}
	l := &Learner{settings: settings, prior: prior, logWeights: make([]float64, settings.Particles)}
	random := rng.New(settings.Seed, streamStart)
	for range settings.Particles {
		point, err := prior.RandPoint(random)
		if err != nil {
			return nil, err
		}
		p := l.at(point)
		filter, err := l.spareFilter(p.values)
		if err != nil {
			return nil, err
		}
		p.filter = filter.Lean()
		l.spare.Put(filter)
		l.particles = append(l.particles, p)
	}
	return l, nil
}

func (l *Learner) at(coordinates []float64) particle {
	values, logPrior := l.prior.Constrain(coordinates)
	return particle{coordinates: coordinates, values: values, logPrior: logPrior}
}

// spareFilter returns a filter that has seen no returns, recycled if there is one.
func (l *Learner) spareFilter(values []float64) (*dnfcore.Filter, error) {
	d, err := l.prior.Model().Dynamics(values)
	if err != nil {
		return nil, err
	}
	if filter, ok := l.spare.Get().(*dnfcore.Filter); ok {
		return filter, filter.Reset(d)
	}
	return dnfcore.NewFilter(d, l.settings.Grid)
}

// Days implements [sampler.Learner].
func (l *Learner) Days() int { return l.days }

// Step implements [sampler.Learner].
func (l *Learner) Step(ctx context.Context, returns []float64) (sampler.Day, error) {
	if err := online.CheckNext(returns, l.days); err != nil {
		return sampler.Day{}, err
	}
	day := sampler.Day{ESS: math.Inf(1)}
	var err error
	if day.Transform, err = l.transform(ctx, returns[l.days]); err != nil {
		return day, err
	}
	if err := l.advance(ctx, returns); err != nil {
		return day, err
	}
	returns = returns[:l.days+1]
	// Tempering: the day's likelihood enters in stages, until its power is 1.
	power := 0.0
	for stage := 0; power < 1; stage++ {
		next := l.nextPower(power)
		before := floats.LogSumExp(l.logWeights)
		l.logWeights = l.reweighed(next - power)
		_, effective := resample.Normalize(l.logWeights, 1)
		if effective == 0 {
			return day, fmt.Errorf("return %d: %w", len(returns), sampler.ErrCollapsed)
		}
		day.LogPredictive += floats.LogSumExp(l.logWeights) - before
		day.ESS = min(day.ESS, effective)
		power = next
		if power < 1 || effective < moveBelow*float64(len(l.particles)) {
			day.EvidenceVariance += l.weightsVariance(effective)
			if err := l.rejuvenate(ctx, returns, power, stage); err != nil {
				return day, err
			}
		}
	}
	if err := l.watchRivals(ctx, returns, &day); err != nil {
		return day, err
	}
	l.days++
	return day, l.describe(ctx, returns, &day)
}

// weightsVariance is what weights of an effective number add to the variance of the log evidence, if the particles are now resampled.
func (l *Learner) weightsVariance(effective float64) float64 {
	return 1/effective - 1/float64(len(l.particles))
}

// advance steps every filter through the next return. The later ones only let the filters work ahead.
func (l *Learner) advance(ctx context.Context, returns []float64) error {
	const chunk = 16
	best := floats.Max(l.logWeights)
	weights, _ := resample.Normalize(l.logWeights, 1)
	failed := make([]bool, len(l.particles))
	errs := make([]error, (len(l.particles)+chunk-1)/chunk)
	err := parallel.For(ctx, l.settings.Grid.Threads, len(errs), func(c int) {
		for i := c * chunk; i < min((c+1)*chunk, len(l.particles)); i++ {
			p := &l.particles[i]
			err := model.ErrUnresolved
			l.logWeights[i] -= best
			if p.filter != nil && l.logWeights[i] > -negligibleWeight {
				p.before += p.today
				p.today, err = p.filter.Step(returns)
				failed[i] = err != nil
			}
			switch {
			case errors.Is(err, model.ErrUnresolved):
				p.filter = nil
				p.today = math.Inf(-1)
			case err != nil:
				errs[c] = err
			}
		}
	})
	for i, hasFailed := range failed {
		if hasFailed {
			l.noteLost(weights[i])
		}
	}
	return cmp.Or(err, cmp.Or(errs...))
}

// reweighed returns the log weights after a power of the newest day's likelihood.
func (l *Learner) reweighed(power float64) []float64 {
	logWeights := make([]float64, len(l.particles))
	for i := range logWeights {
		logWeights[i] = l.logWeights[i] + power*l.particles[i].today
	}
	return logWeights
}

// nextPower is 1 if the weights can bear it, and otherwise the highest power that they can.
func (l *Learner) nextPower(power float64) float64 {
	effective := func(next float64) float64 {
		_, count := resample.Normalize(l.reweighed(next-power), 1)
		return count
	}
	count := float64(len(l.particles))
	if power == 0 && effective(1) >= temperBelow*count {
		return 1
	}
	// Particles that the day rules out are lost at any power.
	low := power + 1e-9*(1-power)
	high := 1.0
	wanted := stageShare * effective(low)
	if effective(high) >= wanted {
		return 1
	}
	for range 30 {
		if middle := (low + high) / 2; effective(middle) >= wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
