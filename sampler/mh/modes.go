package mh

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumpvol/jumpvol/internal/mixture"
	"github.com/jumpvol/jumpvol/internal/optimum"
	"github.com/jumpvol/jumpvol/internal/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

const (
	modeTolerance = 0.2 // nats
	// A mode this many nats below the best is left out.
	negligibleMode = 12
	// manyParameters is where jumps come in, and with them a second mode: many
	// small jumps or a few large ones.
	manyParameters = 6
)

// findModes sets the first proposal, from the curvature at each mode found.
func (r *run) findModes(ctx context.Context) error {
	watch := newWatch(r.target)
	if r.Warmup > 0 || r.target.Guide != nil {
		watch.target.Finer = nil
	}
	logDensities := func(coordinates [][]float64) ([]float64, error) {
		r.Evaluations += len(coordinates)
		chains.Report(r.Control, "finding the mode", r.Evaluations, 0)
		points, err := r.target.Guided().Evaluate(ctx, coordinates)
		if err != nil {
			return nil, err
		}
		return density.Values(points), watch.see(ctx, points)
	}
	peaks, err := r.climb(logDensities)
	if err == nil {
		err = watch.check(ctx)
	}
	if err != nil {
		return err
	}
	widths, err := r.priorWidths()
	if err != nil {
		return err
	}
	var proposal mixture.Mixture
	for _, peak := range peaks {
		if peak.Value < peaks[0].Value-negligibleMode || isKnown(proposal, peak) {
			continue
		}
		component, err := around(logDensities, peak, widths)
		if err != nil {
			return err
		}
		proposal = proposal.With(mixture.Mixture{component}, 1/float64(len(proposal)+1))
	}
	r.Adaptation.Proposal = guarded(proposal.With(proposal.Widened(1.3), 0.3), proposal)
	return nil
}

// climb returns the peaks above the guess and other starts, highest first.
func (r *run) climb(logDensities optimum.Function) ([]optimum.Peak, error) {
	var peaks []optimum.Peak
	var centre []float64
	random, wanted := rng.New(r.Seed, streamModes, 1), 1
	if r.target.Prior.Dim() >= manyParameters {
		wanted = 2
	}
	for attempt := range 8 {
		start := r.target.Start()
		if attempt > 0 {
			var err error
			if start, err = optimum.Scatter(logDensities, func() ([]float64, error) { return r.target.Prior.RandPoint(random) }, centre); err != nil {
				return nil, err
			}
		}
		peak, err := optimum.Maximize(logDensities, start, modeTolerance)
		if errors.Is(err, optimum.ErrNoStart) {
			continue
		} else if err != nil {
			return nil, err
		}
		if peaks, centre = append(peaks, peak), peak.Point; len(peaks) == wanted {
			break
		}
	}
	if len(peaks) == 0 {
		return nil, ErrNoDensity
	}
	slices.SortStableFunc(peaks, func(a, b optimum.Peak) int { return cmp.Compare(b.Value, a.Value) })
	return peaks, nil
}

// isKnown reports whether a peak lies within the core of a component.
func isKnown(m mixture.Mixture, peak optimum.Peak) bool {
	z := make([]float64, len(peak.Point))
	return slices.ContainsFunc(m, func(c mixture.Component) bool { return c.Whiten(z, peak.Point) < 4 })
}

// priorWidths estimates each coordinate's standard deviation under the prior, from its quartiles.
func (r *run) priorWidths() ([]float64, error) {
	const count = 400
	random, columns := rng.New(r.Seed, streamModes), make([][]float64, r.target.Prior.Dim())
	for range count {
		point, err := r.target.Prior.RandPoint(random)
		if err != nil {
			return nil, err
		}
		for k, x := range point {
			columns[k] = append(columns[k], x)
		}
	}
	widths := make([]float64, len(columns))
	for k, column := range columns {
		slices.Sort(column)
		widths[k] = (column[3*count/4] - column[count/4]) / 1.349
	}
	return widths, nil
}

// around returns a t for the posterior around a peak. A return that a variance of
// zero explains can raise a needle, whose curvature says nothing of the hill below it.
func around(logDensities optimum.Function, peak optimum.Peak, priorWidths []float64) (mixture.Component, error) {
	scales, err := optimum.Scales(logDensities, peak)
	if err != nil {
		return mixture.Component{}, err
	}
	hill, err := optimum.Widen(logDensities, peak, scales, priorWidths)
	if err != nil {
		return mixture.Component{}, err
	}
	if slices.Equal(hill, scales) {
		return laplace(logDensities, peak, scales, priorWidths)
	}
	scale := mat.NewSymDense(len(hill), nil)
	for i, width := range hill {
		scale.SetSym(i, i, width*width)
	}
	return mixture.NewComponent(peak.Point, scale, firstFreedom), nil
}

// laplace returns the t whose scale is the inverse curvature at a peak, but in
// no direction wider than the prior.
func laplace(logDensities optimum.Function, peak optimum.Peak, scales, priorWidths []float64) (mixture.Component, error) {
	dim, widths := len(scales), slices.Clone(priorWidths)
	curvature, err := optimum.Curvature(logDensities, peak, floats.ScaleTo(make([]float64, dim), 0.5, scales))
	if err != nil {
		return mixture.Component{}, err
	}
	for i := range dim {
		// The bounds keep the matrix well conditioned under a very vague prior.
		widths[i] = min(max(widths[i], scales[i]), 300*scales[i])
		for j := range i + 1 {
			entry := curvature.At(i, j)
			if math.IsNaN(entry) || math.IsInf(entry, 0) {
				entry = float64(max(1-(i-j), 0)) / (scales[i] * scales[j])
			}
			curvature.SetSym(i, j, entry*widths[i]*widths[j])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(curvature, true) {
		return mixture.Component{}, ErrNoDensity
	}
	scale := mat.NewSymDense(dim, nil)
	for k, value := range eigen.Values(nil) {
		direction := mat.Col(nil, k, eigen.RawQ())
		floats.Mul(direction, widths)
		scale.SymRankOne(scale, 1/max(math.Abs(value), 1), mat.NewVecDense(dim, direction))
	}
	return mixture.NewComponent(peak.Point, scale, firstFreedom), nil
}
