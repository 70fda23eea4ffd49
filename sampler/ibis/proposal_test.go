package ibis

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/mixture"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
)

// priorOn frees the parameters at the indices, and fixes the rest at the truth.
func priorOn(s reference.Simulation, free ...int) *priors.Prior {
	fixed := map[string]float64{}
	for i, name := range s.Model.ParameterNames() {
		if !slices.Contains(free, i) {
			fixed[name] = s.Values[i]
		}
	}
	return testenv.Must(priors.New(s.Model, nil, fixed))
}

func TestAWrongSurrogateLeavesTheTargetExact(t *testing.T) {
	const count = 20_000
	prior, random := priorOn(reference.Simulate("sv", 1, 1), 1), rng.New(1)
	wide := mixture.NewComponent([]float64{0}, mat.NewSymDense(1, []float64{2}), 5)
	q := &proposer{prior: prior, mixture: mixture.Mixture{wide}, floor: -2, ceiling: 1}
	// The target is a standard normal, and the surrogate a narrow one to its right.
	for x := -3.0; x < 3; x += 0.1 {
		_, logPrior := prior.Constrain([]float64{x})
		q.note(&particle{coordinates: []float64{x}, logPrior: logPrior}, -2*(x-1)*(x-1))
	}
	if q.fitSurrogate(); q.surrogate == nil {
		t.Fatal("there is no surrogate")
	}
	draws, moved := make([]float64, count), 0
	for i := range draws {
		x := random.NormFloat64()
		if end, logRatio := q.independent(random, []float64{x}); end != nil && (x*x-end[0]*end[0])/2 > logRatio-random.ExpFloat64() {
			x = end[0]
			moved++
		}
		draws[i] = x
	}
	mean, sd := stat.MeanStdDev(draws, nil)
	if tolerance := 4 / math.Sqrt(count); !testenv.Near(mean, 0, tolerance) || !testenv.Near(sd, 1, tolerance) || moved < count/4 {
		t.Errorf("after %d moves the mean is %v and the standard deviation %v", moved, mean, sd)
	}
}

// Moves after 200 days interpolate the filter, in tables that the threads hand on.
func TestLateMovesDependOnNeitherThreadsNorResumingNorLaterDays(t *testing.T) {
	const days, stop = 260, 235
	s := reference.Simulate("svyj", days, 1)
	s.Returns[230], s.Returns[245], s.Returns[250] = -0.12, 0.15, -0.2
	newLearner := func(threads int) *Learner {
		return testenv.Must(New(priorOn(s, 2, 7), Settings{Seed: 1, Particles: 60, Grid: dnfcore.Settings{Threads: threads}}))
	}
	learn := func(l *Learner, returns []float64) (days []sampler.Day) {
		for l.Days() < len(returns) {
			days = append(days, testenv.Must(l.Step(t.Context(), returns)))
		}
		return days
	}
	want := learn(newLearner(1), s.Returns)
	hasMove := func(day sampler.Day) bool { return day.EvidenceVariance > 0 }
	if !slices.ContainsFunc(want[210:stop], hasMove) || !slices.ContainsFunc(want[stop:], hasMove) {
		t.Fatal("the particles did not move on both sides of the stop")
	}
	first, second := newLearner(3), newLearner(2)
	got := learn(first, s.Returns[:stop])
	testenv.Must(0, second.UnmarshalBinary(testenv.Must(first.MarshalBinary())))
	if got = append(got, learn(second, s.Returns)...); !reflect.DeepEqual(got, want) {
		t.Error("the days differ")
	}
}
