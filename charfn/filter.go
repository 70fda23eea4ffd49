// Package charfn is the characteristic-function filter of Bates (2003), for the
// continuous-time models bates-sv to bates-svj2.
//
// It holds the variance as a gamma. Each day it finds the return's density, and
// the next variance's mean and variance given the return, by Fourier inversion,
// and matches a gamma to those. That matching is its one approximation. An
// outlier is inverted along a tilted contour, which the filter finds by itself.
package charfn

import (
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A Filter follows the variance through a series under one parameter set. It is
// not safe for concurrent use.
type Filter struct {
	dynamics model.Bates
	variance gamma
	days     int
	// parts are the day without a jump, and perhaps the day with one.
	parts []*part
	// counted and sized are the day with a jump, with jumps weighed a little
	// more by their number and by their size.
	counted, sized *part
	// work is the nodes that the parts, which share it, may still spend.
	work *int
}

const (
	// nudge and sizeNudge are the extra weights by which counted and sized take a derivative.
	nudge, sizeNudge = 0.01, 0.1
	// An inversion is allowed dailyWork nodes, and what is not spent is saved up
	// to mostWork. An ordinary day takes under a hundred.
	dailyWork, mostWork = 1500, 200_000
)

func (f *Filter) allowWork() {
	if f.days == 0 {
		*f.work = mostWork
	} else {
		*f.work = min(*f.work+dailyWork, mostWork)
	}
}

// NewFilter returns a filter at the stationary law of the variance.
func NewFilter(dynamics model.Dynamics) (*Filter, error) {
	d, ok := dynamics.(model.Bates)
	if !ok {
		return nil, fmt.Errorf("%w: the characteristic-function filter covers the bates models alone", model.ErrWrongFilter)
	}
	return newFilter(d), nil
}

func newFilter(d model.Bates) *Filter {
	f := &Filter{
		dynamics: d,
		variance: gamma{shape: 2 * d.Alpha / (d.Sigma * d.Sigma), scale: d.Sigma * d.Sigma / (2 * d.Beta)},
		work:     new(int),
	}
	newPart := func(whole transform, calm *transform) *part {
		return &part{whole: whole, calm: calm, ladders: map[int][][2]term{}, work: f.work}
	}
	calm := transform{Bates: d}
	f.parts = []*part{newPart(calm, nil)}
	if d.MeanIntensity() > 1e-10 {
		f.parts = append(f.parts, newPart(transform{Bates: d, weight: 1}, &calm))
		f.counted = newPart(transform{Bates: d, weight: 1 + nudge}, &calm)
		f.sized = newPart(transform{Bates: d, weight: 1, sizeWeight: sizeNudge}, &calm)
	}
	return f
}

func (f *Filter) unresolved() error {
	return fmt.Errorf("%w: the transform of return %d cannot be inverted; use a smaller sigma or a larger alpha", model.ErrUnresolved, f.days+1)
}

func (f *Filter) checkReturn(y float64) error {
	if math.IsNaN(y) || math.IsInf(y, 0) {
		return fmt.Errorf("return %d is %g: every return must be finite", f.days+1, y)
	}
	return nil
}

// invert returns each part's inversion, on one scale.
func (f *Filter) invert(parts []*part, y float64) (results [2]inversion, err error) {
	// Plain inversions will do if their errors are this small beside the density.
	const accuracy = 3e-5
	if err := f.checkReturn(y); err != nil {
		return results, err
	}
	f.allowWork()
	density, size, ok := 0.0, 0.0, true
	for i := 0; i < len(parts) && ok; i++ {
		results[i], ok = parts[i].plain(f.variance, y)
		density += results[i].moments[0]
		size += results[i].size
	}
	if ok && truncation*size < accuracy*density {
		return results, nil
	}
	return f.invertTilted(parts, y)
}

// invertTilted is invert for an outlier.
func (f *Filter) invertTilted(parts []*part, y float64) (results [2]inversion, err error) {
	top := math.Inf(-1)
	for i, p := range parts {
		tilt := p.saddle(f.variance, y, p.side(f.variance, y))
		var ok bool
		if results[i], ok = p.tilted(f.variance, y, tilt, top-tailNats, nil); !ok {
			return results, f.unresolved()
		}
		top = max(top, results[i].logScale)
	}
	density, size := 0.0, 0.0
	for i := range parts {
		r := &results[i]
		factor := math.Exp(results[i].logScale - top)
		r.moments = [3]float64{factor * r.moments[0], factor * r.moments[1], factor * r.moments[2]}
		r.logScale = top
		density += r.moments[0]
		size += factor * r.size
	}
	if !(density > deepestValley*size/100) {
		return results, f.unresolved()
	}
	return results, nil
}

// Step takes in the next return and gives its log predictive density.
func (f *Filter) Step(y float64) (float64, error) {
	results, err := f.invert(f.parts, y)
	if err != nil {
		return 0, err
	}
	return f.update(results)
}

// update matches a gamma to the next variance (equation 21).
func (f *Filter) update(results [2]inversion) (float64, error) {
	calm, jump := results[0].moments, results[1].moments
	density := calm[0] + jump[0]
	change := (calm[1] + jump[1]) / density
	mean := f.variance.mean() + change
	variance := (calm[2]+jump[2])/density - change*change
	if !(mean > 0 && variance > 0) {
		return 0, f.unresolved()
	}
	f.variance = gamma{mean * mean / variance, variance / mean}
	f.days++
	return math.Log(density) + results[0].logScale, nil
}

// Variance is the mean and the standard deviation of the variance now.
func (f *Filter) Variance() (mean, deviation float64) {
	return f.variance.mean(), f.variance.scale * math.Sqrt(f.variance.shape)
}

// CDF is the probability that the next return is below y.
func (f *Filter) CDF(y float64) (probability float64, err error) {
	if err := f.checkReturn(y); err != nil {
		return 0, err
	}
	*f.work = mostWork
	negligible := math.Inf(-1)
	for _, p := range f.parts {
		side := p.side(f.variance, y)
		beyond, ok := p.tilted(f.variance, y, p.saddle(f.variance, y, side), negligible, digital)
		if !ok {
			return 0, f.unresolved()
		}
		negligible = beyond.logScale - tailNats
		probability -= side * beyond.moments[0] * math.Exp(beyond.logScale)
		if side > 0 {
			probability += math.Exp(p.logAt(0, f.variance))
		}
	}
	return min(max(probability, 0), 1), nil
}

// NextStates is the law of the variance now, as a rule of quadrature: states, and probabilities that sum to one.
func (f *Filter) NextStates() (states []model.State, probabilities []float64) {
	volatilities, probabilities := f.variance.volatilities()
	for _, volatility := range volatilities {
		states = append(states, model.State{Level: volatility * volatility})
	}
	return states, probabilities
}

// Clone returns an independent filter in the same state, without the caches.
func (f *Filter) Clone() *Filter {
	clone := newFilter(f.dynamics)
	clone.variance, clone.days = f.variance, f.days
	*clone.work = *f.work
	return clone
}
