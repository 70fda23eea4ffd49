package ibis

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// Moves propose only near the particles, so they cannot reach a mode that the first days ruled out
// and later ones favour. A search therefore climbs now and then from the model's starts. A mode
// that it finds away from the particles is a rival. That is watched, and is proposed once it has mass.

const (
	// firstSearch is the number of returns at which the searches begin.
	firstSearch = 40
	// The wait for the next search is between these shares of the days so far.
	shortestWait, longestWait = 0.04, 0.3
	// A rival is proposed once its mass is under admitDeficit nats below the particles'.
	admitDeficit = 3.5
	// A rival is taken to gain at most this many nats a day.
	fastestGain = 0.3
	// rivalStage labels the random streams of the moves to a rival. No day has so many stages.
	rivalStage = 1 << 20
)

// A search says when the next one is due. Checkpoints hold its fields' names.
type search struct {
	Due int
	// Rival is where the last one found a rival, or nil.
	Rival []float64
}

// searchAfter is the one that follows a search which found no rival.
func searchAfter(days int) search { return search{Due: days + int(longestWait*float64(days))} }

// watchRivals searches if that is due, and moves particles to a rival that has mass.
func (l *Learner) watchRivals(ctx context.Context, returns []float64, day *sampler.Day) error {
	days := len(returns)
	if l.prior.Dim() == 0 || days < max(l.search.Due, firstSearch) {
		return nil
	}
	rival, deficit, err := l.findRival(ctx, returns)
	if err != nil {
		return err
	}
	l.search = searchAfter(days)
	switch {
	case rival == nil:
		return nil
	case deficit > admitDeficit:
		wait := max((deficit-admitDeficit)/fastestGain, shortestWait*float64(days))
		l.search = search{Due: min(days+int(math.Ceil(wait)), l.search.Due), Rival: rival.Point}
		return nil
	}
	l.search.Rival = rival.Point
	_, effective := resample.Normalize(l.logWeights, 1)
	day.EvidenceVariance += l.weightsVariance(effective)
	if err := l.admit(ctx, returns, rival.Shape); err != nil {
		return err
	}
	return l.rejuvenate(ctx, returns, 1, rivalStage+1)
}

// findRival returns a mode that the particles lack, if it finds one, and the nats by which its mass is below theirs.
func (l *Learner) findRival(ctx context.Context, returns []float64) (rival *explore.Site, deficit float64, err error) {
	likelihood, err := dnfcore.NewLikelihood(l.prior.Model(), returns, l.settings.Grid.Draft())
	if err != nil {
		return nil, 0, err
	}
	target := density.Target{Prior: l.prior, Likelihood: likelihood, Guess: l.prior.Model().Guess(returns)}
	random := rng.New(l.settings.Seed, streamSearch, uint64(len(returns)))
	space, err := explore.NewSpace(target.LogDensities(ctx), l.prior.RandPoint, random)
	if err != nil {
		return nil, 0, err
	}
	starts := target.Starts()
	if l.search.Rival != nil {
		starts = [][]float64{l.search.Rival}
	}
	for _, start := range starts {
		site, own, err := l.rivalAbove(ctx, space, start, random)
		if err != nil {
			return nil, 0, err
		}
		if site != nil && (rival == nil || own < deficit) {
			rival, deficit = site, own
		}
	}
	return rival, deficit, nil
}

// rivalAbove is findRival from one start.
func (l *Learner) rivalAbove(ctx context.Context, space explore.Space, start []float64, random *rand.Rand) (rival *explore.Site, deficit float64, err error) {
	peak, err := space.Climb(start)
	if errors.Is(err, optimum.ErrNoStart) {
		return nil, 0, nil
	} else if err != nil {
		return nil, 0, err
	}
	site, err := space.SiteAt(peak)
	if err != nil {
		// A peak without a shape cannot be proposed.
		return nil, 0, ctx.Err()
	}
	// Laplace's approximation is rough, so the particles need to have only a part of the share that it gives.
	const enough = 0.1
	deficit = l.logMass(random) - site.LogMass
	if share := l.shareAt(site.Shape); math.IsNaN(deficit) || share > 0 && share > enough/(1+math.Exp(deficit)) {
		return nil, 0, nil
	}
	return &site, deficit, nil
}

// logMass estimates the log of the posterior's mass where the particles are, as their
// mean log density plus the entropy of a law that is fitted to them.
func (l *Learner) logMass(random *rand.Rand) (logMass float64) {
	const components, freedom = 2, 15
	weights, _ := resample.Normalize(l.logWeights, 1)
	points := make([][]float64, len(l.particles))
	for i := range points {
		points[i] = l.particles[i].coordinates
	}
	fitted := mixture.Fit(random, points, weights, components, freedom)
	for i, p := range l.particles {
		if weights[i] > 0 {
			logMass += weights[i] * (p.logPrior + p.before + p.today - fitted.LogDensity(p.coordinates))
		}
	}
	return logMass
}

// shareAt is the weight of the particles within the bulk of a shape.
func (l *Learner) shareAt(shape mixture.Component) (share float64) {
	weights, _ := resample.Normalize(l.logWeights, 1)
	dim := float64(l.prior.Dim())
	whitened := make([]float64, l.prior.Dim())
	for i, p := range l.particles {
		if shape.Whiten(whitened, p.coordinates) < dim+2*math.Sqrt(2*dim) {
			share += weights[i]
		}
	}
	return share
}

// admit is a move whose proposals come as often from a rival as from around the
// particles. Its sweeps go on while the rival's share grows.
func (l *Learner) admit(ctx context.Context, returns []float64, rival mixture.Component) error {
	const leastGrowth = 0.03
	m := l.newMove(returns, 1, rivalStage)
	for _, q := range m.proposers {
		q.mixture = mixture.Mixture{rival}.With(q.mixture, 0.5)
	}
	for range maxSweeps {
		before := l.shareAt(rival)
		if _, err := m.sweep(ctx, 1, false); err != nil {
			return err
		}
		if l.shareAt(rival) < before+leastGrowth {
			break
		}
	}
	return m.restoreFilters(ctx)
}
