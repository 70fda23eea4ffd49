package forecast

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
)

// A Request says what to forecast.
type Request struct {
	// Periods is how far to look ahead, and Paths how many paths to simulate.
	Periods, Paths int
	// Levels are the confidence levels of the risks, such as 0.99.
	Levels []float64
	Seed   uint64
}

// A Forecast describes the periods after the series.
type Forecast struct {
	// Horizons start one period ahead. The first one's risks come from the
	// predictive law itself, so neither the seed nor the paths move them.
	Horizons []Horizon
	// DrawErrors has an entry for each of the first horizon's risks.
	DrawErrors []DrawError
	// Used and LeftOut count the parameter sets that the filter could and could not resolve.
	Used, LeftOut int
}

// A DrawError holds the standard errors that a [Risk] has because the parameter
// sets are only a sample from the posterior. They are NaN for a single set.
type DrawError struct{ ValueAtRisk, Shortfall float64 }

// Forecast filters the series under every parameter set, and describes the next
// periods. The sets should be in their chains' order, for the [DrawError] to allow
// for autocorrelation. The result does not depend on the threads.
func (p Posterior) Forecast(ctx context.Context, r Request) (Forecast, error) {
	if r.Periods < 1 || r.Paths < 1 {
		return Forecast{}, errors.New("there is nothing to predict: give at least one path and one period")
	}
	if err := cmp.Or(p.check(), CheckLevels(r.Levels, r.Paths)); err != nil {
		return Forecast{}, err
	}
	_, daysAhead := model.Split(model.After(p.Model.Example(), p.Returns))
	if err := daysAhead.Check(r.Periods); err != nil {
		return Forecast{}, err
	}
	components, err := p.components(ctx, r)
	if err != nil {
		return Forecast{}, err
	}
	law := mixture{components: components, threads: p.Grid.Threads, periodsPerYear: p.Model.PeriodsPerYear()}
	risks, drawErrors, err := law.risks(ctx, r.Levels)
	if err != nil {
		return Forecast{}, err
	}
	used := law.sets()
	if err := p.account(used, law.unresolved); err != nil {
		return Forecast{}, err
	}
	horizons, err := Predict(ctx, law.cases(r.Paths), r.Periods, r.Levels, r.Seed, p.Grid.Threads)
	if err != nil {
		return Forecast{}, err
	}
	horizons[0].Risks = risks
	return Forecast{Horizons: horizons, DrawErrors: drawErrors, Used: used, LeftOut: len(p.Sets) - used}, nil
}

// components filters the series once for each run of equal sets.
func (p Posterior) components(ctx context.Context, r Request) ([]component, error) {
	var components []component
	var sets [][]float64
	for i, set := range p.Sets {
		if i == 0 || !slices.Equal(set, p.Sets[i-1]) {
			components = append(components, component{})
			sets = append(sets, set)
		}
		components[len(components)-1].copies++
	}
	// Spare states make up for the sets that may be left out.
	statesPerSet := float64(r.Paths) / float64(p.fewestUsed())
	err := parallel.For(ctx, p.Grid.Threads, len(components), func(i int) {
		c := &components[i]
		if c.Dynamics, c.err = p.Model.Dynamics(sets[i]); c.err != nil {
			return
		}
		count := int(math.Ceil(statesPerSet*float64(c.copies))) + 1
		c.law, c.States, c.err = p.filterThrough(c.Dynamics, rng.New(r.Seed, streamStates, uint64(i)), count)
		c.Dynamics = model.After(c.Dynamics, p.Returns)
	})
	return components, err
}
