package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// A profile ends where its next step would take the marginal density this
	// many nats below its highest, so it crosses shallower valleys.
	depth = 8
	// The first step is so many standard deviations of the coordinate, and no
	// step is longer than mostStep times its width under the prior.
	firstStep, mostStep = 3.0, 0.9
	mostSteps           = 14
	// A slice has been found once a Newton step gains less than newtonTolerance nats.
	newtonTolerance, mostNewtonSteps = 1.5, 4
	// A site is this share of a step wide along the profile, so that neighbours overlap.
	siteWidth = 0.55
)

// A profileStart is where a profile begins.
type profileStart struct {
	Site
	covariance *mat.SymDense
	held       int
	// step is the first, whose sign gives the direction.
	step float64
	// deficit is how many nats the site already lies below the greatest.
	deficit float64
}

// profiles follows every coordinate up and down from a mode.
func (s Space) profiles(mode Site, covariance *mat.SymDense, deficit float64) (sites []Site, err error) {
	for held := range mode.Point {
		for _, direction := range []float64{-1, 1} {
			step := direction * firstStep * math.Sqrt(covariance.At(held, held))
			found, err := s.profile(profileStart{mode, covariance, held, step, deficit})
			if err != nil {
				return nil, err
			}
			sites = append(sites, found...)
		}
	}
	return sites, nil
}

// profile follows one coordinate in one direction, by prediction along the
// tangent and correction by Newton's method.
func (s Space) profile(from profileStart) (sites []Site, err error) {
	held := from.held
	direction := math.Copysign(1, from.step)
	current, tangent := sliceOf(from.Peak, from.covariance, held)
	longest := mostStep * s.Widths[held]
	step := min(math.Abs(from.step), longest)
	// A site's mass over its width along the held coordinate is that coordinate's marginal density.
	previous := from.LogMass - math.Log(from.covariance.At(held, held))/2
	highest := previous + from.deficit
	for range mostSteps {
		next, newtonSteps, err := s.advance(current, tangent, held, direction*step)
		if err != nil || math.IsInf(next.Value, -1) {
			return sites, err
		}
		floats.SubTo(tangent, next.Point, current.Point)
		floats.Scale(1/(direction*step), tangent)
		site := newSite(next.Peak, next.covariance(floats.ScaleTo(make([]float64, len(tangent)), siteWidth*step, tangent)))
		marginal := site.LogMass - math.Log(siteWidth*step)
		if marginal > highest-depth {
			sites = append(sites, site)
		}
		expected := marginal + (marginal - previous)
		if expected < highest-depth {
			break
		}
		current = next
		previous = marginal
		highest = max(highest, marginal)
		if newtonSteps == 1 {
			step = min(1.3*step, longest)
		}
	}
	return sites, nil
}

// advance finds the slice one step on. Its value is -Inf if there is no density there.
func (s Space) advance(from slice, tangent []float64, held int, step float64) (next slice, newtonSteps int, err error) {
	// Where the ridge bends, the tangent overshoots, and part of it predicts better.
	var predictions [][]float64
	for _, share := range []float64{1, 0.5} {
		point := slices.Clone(from.Point)
		floats.AddScaled(point, share*step, tangent)
		point[held] = from.Point[held] + step
		predictions = append(predictions, point)
	}
	next = from
	next.Value = math.Inf(-1)
	next, err = next.movedToBest(s.LogDensity, predictions...)
	if err != nil || math.IsInf(next.Value, -1) {
		return next, 0, err
	}
	for gain := math.Inf(1); gain > newtonTolerance && newtonSteps < mostNewtonSteps; newtonSteps++ {
		before := next.Value
		if next, err = next.improve(s); err != nil {
			return next, 0, err
		}
		gain = next.Value - before
	}
	return next, newtonSteps, nil
}
