package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// ranges are those of section 4.1, in svcjsi's order.
var ranges = [][2]float64{
	{-0.2, 0.2}, {0, 10}, {0, 0.1}, {0.1, 1}, {-0.95, 0.95}, {0, 25}, {-0.05, 0.05}, {0, 0.1}, {0, 0.03}, {-5, 5}, {0, 50}, {0.1, 10}, {-0.95, 0.95},
}

func accuracyTable() {
	heading(fmt.Sprintf("Bégin and Boudreault, Table 1: percentage gap between the grid and %d particles, over %d random years", *particles, *count),
		"model", "median, theirs", "ours", "90%, theirs", "ours")
	for _, theirs := range []struct {
		model          string
		median, decile float64
	}{{"sv", 0.0088, 0.0318}, {"svyj", 0.0123, 0.0530}, {"svcj", 0.0512, 0.3608}, {"svcjsi", 0.0367, 0.1931}} {
		gaps := make([]float64, *count)
		refusals := make([]int, *count)
		must(0, parallel.For(context.Background(), 0, *count, func(i int) {
			gaps[i], refusals[i] = randomGap(lookup(theirs.model), rng.New(uint64(i)))
		}))
		refused := 0
		for _, n := range refusals {
			refused += n
		}
		if refused > 0 {
			log.Printf("%s: %d years were drawn again, because a filter gave no likelihood", theirs.model, refused)
		}
		slices.Sort(gaps)
		ours := func(p float64) string { return fmt.Sprintf("%.4f", stat.Quantile(p, stat.Empirical, gaps, nil)) }
		row(theirs.model, fmt.Sprint(theirs.median), ours(0.5), fmt.Sprint(theirs.decile), ours(0.9))
	}
}

// randomGap draws again until the parameters are in the support and both filters have a number.
// It also returns how often a filter had none.
func randomGap(m *model.Model, random *rand.Rand) (gap float64, refusals int) {
	const mostRefusals = 20
	for {
		values := make([]float64, len(m.Parameters()))
		for i := range values {
			values[i] = ranges[i][0] + (ranges[i][1]-ranges[i][0])*random.Float64()
		}
		d, err := m.Dynamics(values)
		if err != nil {
			continue
		}
		var returns []float64
		for _, p := range must(model.Simulate(d, model.TradingDays, random)) {
			returns = append(returns, p.Return)
		}
		grid, err := must(dnfcore.NewLikelihood(m, returns, dnfcore.Settings{})).At(values)
		sir := must(must(particle.NewLikelihood(m, returns, particle.Settings{Particles: *particles})).Evaluate(context.Background(), [][]float64{values}))[0]
		if err == nil && sir.Err == nil {
			gap = 100 * math.Abs(grid/sir.LogLikelihood-1)
			// Sorting would put a NaN among the smallest gaps.
			if math.IsNaN(gap) {
				log.Fatalf("%s at %v: the grid gives %v, the particles %v", m.Name(), values, grid, sir.LogLikelihood)
			}
			return gap, refusals
		}
		refusals++
		if refusals == mostRefusals {
			log.Fatalf("%s: %d years in a row have no likelihood: %v", m.Name(), refusals, errors.Join(err, sir.Err))
		}
	}
}
