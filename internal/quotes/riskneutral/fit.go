// Package riskneutral fits a model's parameters and state to the market's smile. The posterior
// is the prior, widened to leave room for risk premiums. docs/quotes.md has the method.
package riskneutral

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/model"
)

// A Posterior is a central case, and equally likely draws around it. Given parameters have no draws.
type Posterior struct {
	Centre Case
	Draws  []Case
}

// A Fit is the posterior that the quotes lead to.
type Fit struct {
	Posterior
	history Posterior
	space   space
}

const (
	// allQuotes are shared among the expiries, each of which is fitted at between the fewest and the most.
	allQuotes, fewestQuotes, mostQuotes = 160, 12, 80
	fitDraws                            = 60
	// The model's own error, in volatility, starts at the first, and is then estimated down to the second.
	firstModelError, leastModelError = 0.005, 0.00005
)

// To fits a surface, starting from a posterior whose dynamics [Fits].
func To(ctx context.Context, surface *quotes.Surface, history Posterior, seed uint64, threads int) (*Fit, error) {
	f := &Fit{history: history, space: space{history.Centre}}
	t := newTarget(surface, f.space)
	s := search{misses: t.misses, centre: f.space.point(history.Centre), widths: f.widths()}
	if err := f.findBest(ctx, &s, t, threads); err != nil {
		return nil, err
	}
	f.Centre = f.space.caseAt(s.x)
	if len(history.Draws) == 0 {
		return f, nil
	}
	return f, f.draw(ctx, s, t, seed, threads)
}

// widths are the prior's standard deviations: the posterior's own, and one unit for a premium.
func (f *Fit) widths() []float64 {
	widths := slices.Repeat([]float64{1}, len(f.space.point(f.history.Centre)))
	if len(f.history.Draws) < 2 {
		return widths
	}
	for k := range widths {
		var column []float64
		for _, draw := range f.history.Draws {
			column = append(column, f.space.point(draw)[k])
		}
		widths[k] = math.Hypot(1, stat.StdDev(column, nil))
	}
	return widths
}

// findBest descends from each start, and goes on from the best with the model's error as the misses show it.
func (f *Fit) findBest(ctx context.Context, s *search, t *target, threads int) error {
	const firstSteps, laterSteps, rounds = 12, 30, 8
	var best []float64
	lowest := math.Inf(1)
	for _, start := range f.starts(t) {
		err := s.descend(ctx, start, firstSteps, threads)
		if ctx.Err() != nil {
			return err
		}
		if err == nil && s.cost(s.x, s.missed) < lowest {
			best, lowest = s.x, s.cost(s.x, s.missed)
		}
	}
	if best == nil {
		return errNoPrices
	}
	if _, err := t.correct(best); err != nil {
		return err
	}
	for range rounds {
		before := t.modelError
		t.estimateModelError(best)
		if err := s.descend(ctx, best, laterSteps, threads); err != nil {
			return err
		}
		best = s.x
		change, err := t.correct(best)
		if err != nil {
			return err
		}
		if t.modelError > 0.7*before && change < t.modelError/2 {
			break
		}
	}
	s.missed = s.misses(best)
	return s.measureSlopes(ctx, threads)
}

// starts are history at the market's level of volatility, and the same with rare, large falls.
// Quotes often want those, and small frequent jumps do not lead to them by small steps.
func (f *Fit) starts(t *target) [][]float64 {
	start := f.history.Centre
	start.State.Level = t.atTheMoney * t.atTheMoney
	a := adjustableOf(start)
	starts := [][]float64{f.space.point(a.asCase())}
	if !hasJumps(start) {
		return starts
	}
	const rate, mean, deviation = 0.5, -0.1, 0.08
	a.setJumps(rate, mean, deviation)
	return append(starts, f.space.point(a.asCase()))
}

// draw fits again with the prior's centre and the quotes moved at random by their own uncertainty, which for a
// linear model gives exact posterior draws. Each takes a few steps on the best fit's slopes.
func (f *Fit) draw(ctx context.Context, best search, t *target, seed uint64, threads int) error {
	const steps = 4
	random := rng.New(seed)
	searches := make([]search, fitDraws)
	for i := 0; i < fitDraws; i += 2 {
		away, noise := make([]float64, len(best.x)), make([]float64, len(best.missed))
		for k := range away {
			away[k] = best.widths[k] * random.NormFloat64()
		}
		for j := range noise {
			noise[j] = random.NormFloat64()
		}
		// Opposite pairs keep the draws centred on the fit.
		for pair, sign := range []float64{1, -1} {
			s := best
			s.damping = 0
			s.centre = floats.AddScaledTo(make([]float64, len(away)), best.centre, sign, away)
			s.missed = floats.AddScaledTo(make([]float64, len(noise)), best.missed, sign, noise)
			s.misses = func(x []float64) []float64 {
				missed := t.misses(x)
				if missed != nil {
					floats.AddScaled(missed, sign, noise)
				}
				return missed
			}
			searches[i+pair] = s
		}
	}
	f.Draws = make([]Case, fitDraws)
	return parallel.For(ctx, threads, fitDraws, func(i int) {
		s := &searches[i]
		for range steps {
			before := s.cost(s.x, s.missed)
			if s.step() && before-s.cost(s.x, s.missed) < 1 {
				break
			}
		}
		f.Draws[i] = f.space.caseAt(s.x)
	})
}

// After moves the fit as some news moved history. Parameters move as the posterior's centre did, on the
// scales of the fit. Today's variance and rate of jumps rise by the same amount, or fall by the same share.
func (f *Fit) After(news Posterior) Posterior {
	shift := f.space.point(news.Centre)
	floats.Sub(shift, f.space.point(f.history.Centre))
	move := func(c Case, from, to model.State) Case {
		x := f.space.point(c)
		floats.Add(x, shift)
		moved := f.space.caseAt(x)
		moved.State.Level = follow(c.State.Level, from.Level, to.Level)
		moved.State.Intensity = follow(c.State.Intensity, from.Intensity, to.Intensity)
		return adjustableOf(moved).asCase()
	}
	after := Posterior{Centre: move(f.Centre, f.history.Centre.State, news.Centre.State)}
	for i, draw := range f.Draws {
		// Matching ranks carries over how unsure the news left the state, and no more.
		_, rank := math.Modf((float64(i) + 0.5) * math.Phi)
		after.Draws = append(after.Draws, move(draw, f.history.stateAt(rank), news.stateAt(rank)))
	}
	return after
}

func follow(value, from, to float64) float64 {
	if to >= from {
		return value + to - from
	}
	return value * to / from
}

// stateAt gives a quantile of each part of the state.
func (b Posterior) stateAt(rank float64) model.State {
	if len(b.Draws) == 0 {
		return b.Centre.State
	}
	var levels, intensities []float64
	for _, draw := range b.Draws {
		levels, intensities = append(levels, draw.State.Level), append(intensities, draw.State.Intensity)
	}
	slices.Sort(levels)
	slices.Sort(intensities)
	i := int(rank * float64(len(levels)))
	return model.State{Level: levels[i], Intensity: intensities[i]}
}
