package ibis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// restartStage labels the random stream of a restart's move. No day has so many stages.
const restartStage = 1 << 30

// Restart returns a learner that has taken in the returns, without going through them day by
// day. Its particles are copies of the draws, which are equally likely values of the free
// parameters given those returns, with a draw's copies side by side. If few draws differ, the
// particles are moved at once. The next day is tempered in as any other, so it may take the
// posterior to where no draw was.
func Restart(ctx context.Context, prior *priors.Prior, settings Settings, returns []float64, draws [][]float64) (*Learner, error) {
	if len(returns) == 0 || len(draws) == 0 {
		return nil, errors.New("a learner restarts from one or more returns and draws: use New for the start of a series")
	}
	if i := slices.IndexFunc(draws, func(free []float64) bool { return len(free) != prior.Dim() }); i >= 0 {
		return nil, fmt.Errorf("draw %d has %d values: give one for each of the %d free parameters", i+1, len(draws[i]), prior.Dim())
	}
	l, err := New(prior, settings)
	if err != nil {
		return nil, err
	}
	l.days = len(returns)
	l.search = searchAfter(l.days) // The draws come from a learner that has searched.

	distinct, copyOf := distinctDraws(draws)
	starts := make([]particle, len(distinct))
	past := move{Learner: l, returns: returns, power: 1}
	err = parallel.For(ctx, l.settings.Grid.Threads, len(starts), func(k int) {
		starts[k] = l.at(prior.Unconstrain(prior.Set(distinct[k])))
		past.filterIfAbove(&starts[k], math.Inf(-1))
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(starts, func(p particle) bool { return p.filter != nil }) {
		return nil, fmt.Errorf("the first %d returns: %w", len(returns), sampler.ErrCollapsed)
	}
	for i := range l.particles {
		p := starts[copyOf[i*len(draws)/len(l.particles)]]
		if p.filter == nil {
			l.logWeights[i] = math.Inf(-1)
		} else {
			p.filter = p.filter.Clone()
		}
		l.particles[i] = p
	}
	if prior.Dim() > 0 && float64(len(distinct)) < moveBelow*float64(len(draws)) {
		return l, l.rejuvenate(ctx, returns, 1, restartStage)
	}
	return l, nil
}

// distinctDraws leaves out each draw that repeats the one before it, and says which of the rest each draw is.
func distinctDraws(draws [][]float64) (distinct [][]float64, copyOf []int) {
	for i, draw := range draws {
		if i == 0 || !slices.Equal(draw, draws[i-1]) {
			distinct = append(distinct, draw)
		}
		copyOf = append(copyOf, len(distinct)-1)
	}
	return distinct, copyOf
}
