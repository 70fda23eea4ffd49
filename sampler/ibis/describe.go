package ibis

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/internal/numeric/resample"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// stateSample is how many particles' filters describe the states. Each is exact
// given its parameters, so few are needed.
const stateSample = 25

// A pick is a particle, and how many of a sample fell on it.
type pick struct{ index, count int }

// sample picks particles by weight.
func sample(weights []float64, size int, uniform float64) (picks []pick) {
	for _, index := range resample.Systematic(make([]int, size), weights, uniform) {
		if len(picks) == 0 || picks[len(picks)-1].index != index {
			picks = append(picks, pick{index: index})
		}
		picks[len(picks)-1].count++
	}
	return picks
}

// transform is the probability integral transform: the predictive probability of a return below y.
func (l *Learner) transform(ctx context.Context, y float64) (float64, error) {
	weights, _ := resample.Normalize(l.logWeights, 1)
	picks := sample(weights, stateSample, rng.New(l.settings.Seed, streamDescribe, uint64(l.days), 0).Float64())
	parts := make([]float64, len(picks))
	err := parallel.For(ctx, l.settings.Grid.Threads, len(picks), func(i int) {
		parts[i] = l.particles[picks[i].index].filter.CDF(y) * float64(picks[i].count) / stateSample
	})
	return min(floats.Sum(parts), 1), err
}

func (l *Learner) describe(ctx context.Context, returns []float64, day *sampler.Day) error {
	random := rng.New(l.settings.Seed, streamDescribe, uint64(l.days), 1)
	weights, _ := resample.Normalize(l.logWeights, 1)
	l.describeParameters(weights, day)
	for _, pick := range sample(weights, sampler.DrawsPerDay, random.Float64()) {
		p := &l.particles[pick.index]
		for _, state := range p.filter.Draw(random, pick.count) {
			day.Draws = append(day.Draws, sampler.Draw{Free: l.prior.Free(p.values), State: state})
		}
	}

	picks := sample(weights, stateSample, random.Float64())
	explanations := make([]model.Explanation, len(picks))
	err := parallel.For(ctx, l.settings.Grid.Threads, len(picks), func(i int) {
		explanations[i], _ = l.particles[picks[i].index].filter.Explain(returns)
	})
	// A particle that the filter could not explain must not count as one without jumps.
	explained := 0
	for i, x := range explanations {
		if len(x.Probabilities) > 0 {
			explained += picks[i].count
		}
	}
	var mixed model.Explanation
	for i, x := range explanations {
		mixed.Add(x, float64(picks[i].count)/float64(explained))
	}
	day.Volatility = posterior.Describe(posterior.Weigh(mixed.Volatilities, mixed.Probabilities))
	day.JumpProbability = mixed.JumpProbability
	day.JumpSize = mixed.ReturnJump
	return err
}

func (l *Learner) describeParameters(weights []float64, day *sampler.Day) {
	if l.orders == nil {
		l.sortParticles()
	}
	day.Diversity = 1
	values := make([]posterior.Weighted, len(l.particles))
	for _, order := range l.orders {
		for i, entry := range order {
			values[i] = posterior.Weighted{Value: entry.value, Weight: weights[entry.particle]}
		}
		day.Parameters = append(day.Parameters, posterior.Describe(values))
	}
	if len(l.orders) > 0 {
		// Copies of one particle lie side by side in any order.
		squares, run := 0.0, 0.0
		for i, v := range values {
			run += v.Weight
			if i+1 == len(values) || values[i+1].Value != v.Value {
				squares += run * run
				run = 0
			}
		}
		day.Diversity = 1 / squares
	}
}

type ranked struct {
	value    float64
	particle int
}

func (l *Learner) sortParticles() {
	l.orders = make([][]ranked, l.prior.Dim())
	for i, p := range l.particles {
		for k, value := range l.prior.Free(p.values) {
			l.orders[k] = append(l.orders[k], ranked{value, i})
		}
	}
	for _, order := range l.orders {
		slices.SortStableFunc(order, func(a, b ranked) int { return cmp.Compare(a.value, b.value) })
	}
}
