// Package density views a posterior as a log density on unconstrained space.
package density

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// A Target is a posterior that can be evaluated at coordinates.
type Target sampler.Target

// A Point is a place in the prior's unconstrained space, evaluated.
type Point struct {
	Coordinates []float64
	// LogDensity is log prior plus log-likelihood, or -Inf.
	LogDensity, LogPrior float64
	// Unresolved says that the density is -Inf only because the likelihood
	// could not be computed.
	Unresolved bool
}

// Evaluate returns the points at the coordinates. The likelihood gets one batch,
// without those that the prior rules out.
func (t Target) Evaluate(ctx context.Context, coordinates [][]float64) ([]Point, error) {
	points := make([]Point, len(coordinates))
	var sets [][]float64
	var places []int
	for i, c := range coordinates {
		values, logPrior := t.Prior.Constrain(c)
		points[i] = Point{Coordinates: c, LogDensity: logPrior, LogPrior: logPrior}
		if !math.IsInf(logPrior, -1) {
			sets = append(sets, values)
			places = append(places, i)
		}
	}
	results, err := t.Likelihood.Evaluate(ctx, sets)
	if err != nil {
		return nil, err
	}
	for k, result := range results {
		p := &points[places[k]]
		p.LogDensity += result.LogLikelihood
		if result.Err != nil {
			if !errors.Is(result.Err, model.ErrUnresolved) {
				return nil, result.Err
			}
			p.LogDensity = math.Inf(-1)
			p.Unresolved = true
		}
	}
	return points, nil
}

// LogDensities returns the target as a plain function, for an optimiser.
func (t Target) LogDensities(ctx context.Context) func(coordinates [][]float64) ([]float64, error) {
	return func(coordinates [][]float64) ([]float64, error) {
		points, err := t.Evaluate(ctx, coordinates)
		return Values(points), err
	}
}

// Values lists the points' log densities.
func Values(points []Point) []float64 {
	values := make([]float64, len(points))
	for i, p := range points {
		values[i] = p.LogDensity
	}
	return values
}

// Coordinates lists the points' places.
func Coordinates(points []Point) [][]float64 {
	coordinates := make([][]float64, len(points))
	for i, p := range points {
		coordinates[i] = p.Coordinates
	}
	return coordinates
}

// Guided returns the target with its guide, if it has one, as the likelihood.
func (t Target) Guided() Target {
	if t.Guide != nil {
		t.Likelihood = t.Guide
	}
	return t
}

// Starts returns the coordinates of the guess, and of any further start that the model makes of it.
func (t Target) Starts() (starts [][]float64) {
	m := t.Prior.Model()
	if t.Guess == nil {
		return [][]float64{t.Prior.Nearest(slices.Repeat([]float64{math.NaN()}, len(m.Parameters())))}
	}
	for _, values := range m.Starts(t.Guess) {
		starts = append(starts, t.Prior.Nearest(values))
	}
	return slices.CompactFunc(starts, slices.Equal)
}
