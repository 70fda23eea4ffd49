// Package modeltest checks that the parts of a model of your own describe the same thing.
//
// A slip in a density gives a posterior that looks as good as any. The checks
// here are seeded, so a model that passes once always does. Each is set so that
// a right model fails it with a chance under 1e-5.
package modeltest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/particle"
)

// Labels of the random streams.
const (
	streamStart = iota
	streamDays
	streamSeries
)

// seriesDays is the length of the series on which the filters are compared.
const seriesDays = 100

// Check tests [model.General] dynamics at a parameter set, or at the model's guess if that
// is nil. It returns every fault that it finds, in about a second. It checks:
//
//   - that Start's density, mean, deviation and quantiles agree;
//   - that LogDensity integrates to one, and is the law of the return and the observed columns that Step draws;
//   - that Next is the law of the level that Step draws;
//   - that dynamics which claim to read only the return do so;
//   - that the grid filter and a particle filter agree on a simulated series.
//
// A model with given columns needs them for 100 days; see [model.Model.WithColumns].
// Observed columns are taken to be continuous.
func Check(ctx context.Context, m *model.Model, values []float64) error {
	if values == nil {
		values = m.Guess(nil)
	}
	whole, err := m.Dynamics(values)
	if err != nil {
		return err
	}
	core, days := model.Split(whole)
	d, ok := core.(model.General)
	if !ok {
		return fmt.Errorf("%T is not model.General: give it LogDensity and Next, with the signatures of that interface", core)
	}
	if err := days.Check(seriesDays); err != nil {
		return err
	}
	levels, err := checkStart(d)
	if err != nil {
		return err
	}
	var faults []error
	for i, level := range levels {
		// A day in the middle of the series, after a fall, exercises what depends on the past.
		ahead := func() model.Day { return days.Ahead(i*seriesDays/len(levels), -0.01) }
		s := simulateDays(d, level, ahead, rng.New(0, streamDays, uint64(i)))
		if err := s.check(m.Columns()); err != nil {
			faults = append(faults, fmt.Errorf("at the level %.4g: %w", level, err))
		}
	}
	if faults != nil {
		return errors.Join(faults...)
	}
	if err := checkMemory(d, levels[1]); err != nil {
		return err
	}
	return compareFilters(ctx, m, values)
}

// checkStart returns a low, a middling and a high level.
func checkStart(d model.General) (levels []float64, err error) {
	start := d.Start()
	random := rng.New(0, streamStart)
	draws := make([]float64, sampleSize)
	for i := range draws {
		draws[i] = model.DrawStart(d, random).Level
	}
	slices.Sort(draws)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, draws, nil) }
	levels = []float64{at(0.1), at(0.5), at(0.9)}
	mean, deviation := stat.MeanStdDev(draws, nil)
	middle := integrate(start.LogProb, levels[0], levels[2])
	switch {
	case !(draws[0] >= 0) && d.Domain() == model.NonNegative:
		return nil, fmt.Errorf("the Start gives the level %g, but the Domain is NonNegative", draws[0])
	case !(math.Abs(mean-start.Mean()) < 5*start.StdDev()/math.Sqrt(sampleSize) && math.Abs(math.Log(deviation/start.StdDev())) < 0.4):
		return nil, fmt.Errorf("the Start states the mean %.4g and the deviation %.4g, but its quantiles have %.4g and %.4g",
			start.Mean(), start.StdDev(), mean, deviation)
	case !(math.Abs(middle-0.8) < 5*0.4/math.Sqrt(sampleSize)):
		return nil, fmt.Errorf("the Start's density has %.3f of its mass between its 10%% and 90%% quantiles", middle)
	case !(0 < d.Volatility(levels[0]) && d.Volatility(levels[0]) <= d.Volatility(levels[2])):
		return nil, fmt.Errorf("the Volatility is %g at the level %.4g and %g at %.4g: it must be positive, and rise",
			d.Volatility(levels[0]), levels[0], d.Volatility(levels[2]), levels[2])
	}
	return levels, nil
}

// checkMemory holds [model.Memoryless] dynamics to their promise.
func checkMemory(d model.General, level float64) error {
	if _, isPromised := d.(model.Memoryless); !isPromised {
		return nil
	}
	plain := model.Day{Return: 0.004}
	for index := range seriesDays {
		day := model.Day{Index: index, Return: plain.Return, Previous: 0.001 * float64(index-seriesDays/2)}
		if d.LogDensity(level, day) != d.LogDensity(level, plain) || !slices.Equal(d.Next(nil, level, day), d.Next(nil, level, plain)) {
			return errors.New("the dynamics have the method ReadsOnlyTheReturn, but read the day's Index or Previous: remove that method")
		}
	}
	return nil
}

// compareFilters also finds a model that the grid cannot hold.
func compareFilters(ctx context.Context, m *model.Model, values []float64) error {
	const replications, particles, gridTolerance = 12, 4000, 0.05
	d, err := m.Dynamics(values)
	if err != nil {
		return err
	}
	path, columns, err := model.SimulateColumns(d, seriesDays, rng.New(0, streamSeries))
	if err != nil {
		return err
	}
	if m, err = m.WithColumns(columns); err != nil {
		return err
	}
	returns := make([]float64, len(path))
	for t, period := range path {
		returns[t] = period.Return
	}
	grid, err := dnfcore.NewLikelihood(m, returns, dnfcore.Settings{})
	if err != nil {
		return err
	}
	onGrid, err := grid.At(values)
	if err != nil {
		return fmt.Errorf("the grid filter fails on a simulated series: %w", err)
	}
	estimates := make([]float64, replications)
	for i := range estimates {
		if estimates[i], err = estimate(ctx, m, returns, values, particle.Settings{Particles: particles, Seed: uint64(i)}); err != nil {
			return fmt.Errorf("the particle filter fails on a simulated series: %w", err)
		}
	}
	// The likelihood's estimate is unbiased, so its log is too low by half its variance.
	mean, variance := stat.MeanVariance(estimates, nil)
	byParticles := mean + variance/2
	standardError := math.Sqrt(variance / replications)
	if !(standardError < 0.25) {
		return fmt.Errorf("the particle filter is too noisy (%.2g nats) to check the grid: try a parameter set with more noise in the observations", standardError)
	}
	if !(math.Abs(onGrid-byParticles) < gridTolerance+7*standardError) {
		return fmt.Errorf("on a simulated series the grid gives a log-likelihood of %.3f, and particles %.3f ± %.3f: "+
			"the grid needs densities that are smooth in the level", onGrid, byParticles, standardError)
	}
	return nil
}

func estimate(ctx context.Context, m *model.Model, returns, values []float64, settings particle.Settings) (float64, error) {
	l, err := particle.NewLikelihood(m, returns, settings)
	if err != nil {
		return 0, err
	}
	results, err := l.Evaluate(ctx, [][]float64{values})
	if err != nil {
		return 0, err
	}
	return results[0].LogLikelihood, results[0].Err
}
