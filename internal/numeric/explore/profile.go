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
	// A prediction that is this deep is not worth correcting.
	hopelessDepth = 14
	// The first step is so many standard deviations of the coordinate, and no
	// step is longer than mostStep times its width under the prior.
	firstStep, mostStep = 3.0, 0.9
	mostSteps           = 14
	mostNewtonSteps     = 4
	// A site is this share of a step wide along the profile, so that neighbours overlap.
	siteWidth = 0.55
	// A point is on a traced ridge if it is within so many standard deviations of one of its sites.
	tracedWithin = 2
	// A thorough step costs as the square of the dimension, and pays only up to mostThoroughDim.
	mostThoroughDim = 10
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
	// traced lists sites that are known. The profile passes through them without measuring them again.
	traced []Site
	// thorough says that even a first Newton step measures all that it may need. Without
	// that the sites are found, but their shapes fit a curved ridge less well.
	thorough bool
}

// profiles follows every coordinate up and down from a mode. It adds no sites where there are known ones.
func (s Space) profiles(mode Site, covariance *mat.SymDense, deficit float64, known []Site) (sites []Site, err error) {
	for held := range mode.Point {
		for _, direction := range []float64{-1, 1} {
			found, err := s.profile(profileStart{
				Site: mode, covariance: covariance, held: held, step: direction * firstStep * math.Sqrt(covariance.At(held, held)),
				deficit: deficit, traced: slices.Concat(known, sites), thorough: len(mode.Point) <= mostThoroughDim,
			})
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
	endsProfile := func(marginal float64) bool { return marginal+(marginal-previous) < highest-depth }
	// The fall over the first step says little of a heavy tail, so the next is at least predicted.
	isDoubtful := false
	for count := range mostSteps {
		next, isTraced, err := s.predict(current, tangent, held, direction*step, from.traced)
		if err != nil || math.IsInf(next.Value, -1) {
			return sites, err
		}
		_, marginal := next.siteAfter(current, step)
		if isDoubtful && marginal < highest-hopelessDepth {
			break
		}
		newtonSteps := 0
		// A prediction is too low, if anything, so only a corrected one may end the profile.
		if !isTraced || endsProfile(marginal) {
			if next, newtonSteps, err = s.correct(next, from.thorough); err != nil {
				return nil, err
			}
			var site Site
			site, marginal = next.siteAfter(current, step)
			if marginal > highest-depth {
				sites = append(sites, site)
			}
		}
		isDoubtful = count == 0 && marginal > highest-depth && endsProfile(marginal)
		if endsProfile(marginal) && !isDoubtful {
			break
		}
		floats.SubTo(tangent, next.Point, current.Point)
		floats.Scale(1/(direction*step), tangent)
		current = next
		previous = marginal
		highest = max(highest, marginal)
		if newtonSteps <= 1 && !isDoubtful {
			step = min(1.3*step, longest)
		}
	}
	return sites, nil
}

// siteAfter describes a slice that lies one step on from another. It also gives
// the log of the held coordinate's marginal density there.
func (s slice) siteAfter(last slice, step float64) (site Site, marginal float64) {
	along := floats.SubTo(make([]float64, len(s.Point)), s.Point, last.Point)
	floats.Scale(siteWidth, along)
	site = newSite(s.Peak, s.covariance(along))
	return site, site.LogMass - math.Log(siteWidth*step)
}

// predict guesses the slice one step on. Its value is -Inf if there is no density there.
// If the step stays on a ridge that has been traced, the slice has the shape that was found then.
func (s Space) predict(from slice, tangent []float64, held int, step float64, traced []Site) (next slice, isTraced bool, err error) {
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
		return next, false, err
	}
	site, distance := nearest(traced, next.Point)
	if !(distance < tracedWithin) {
		return next, false, nil
	}
	known, knownTangent := sliceOf(site.Peak, site.Shape.Scale(), held)
	centre := slices.Clone(site.Point)
	floats.AddScaled(centre, next.Point[held]-centre[held], knownTangent)
	centre[held] = next.Point[held]
	next.axes = known.axes
	next, err = next.movedToBest(s.LogDensity, centre)
	return next, true, err
}

// correct moves a predicted slice to its top. Unless thorough, the first step is a cheap one.
func (s Space) correct(predicted slice, thorough bool) (next slice, newtonSteps int, err error) {
	next = predicted
	for newtonSteps < mostNewtonSteps {
		before := next.Value
		var promised float64
		if next, promised, err = next.improve(s, thorough); err != nil {
			return next, 0, err
		}
		newtonSteps++
		gain := next.Value - before
		// A cheap step may fail for want of the cross terms, and not because the top is near.
		mayHaveFailed := !thorough && promised > next.tolerance()
		if gain <= next.tolerance() && !mayHaveFailed {
			break
		}
		thorough = true
	}
	return next, newtonSteps, nil
}
