package mh

import (
	"context"
	"errors"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/internal/numeric/optimum"
	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// A posterior with manyParameters or more is searched for a second mode. Models of that
// size tend to have jumps, and then many small ones or a few large ones may both fit.
const manyParameters = 6

// A search is an exploration of the target that keeps count of its points.
type search struct {
	explore.Space
	evaluations int
	// probed holds some of the points, for the surrogate to learn from.
	probed []density.Point
	// accuracy, if set, sees every point.
	accuracy *accuracyCheck
}

func (r *run) newSearch(ctx context.Context, stage string) (*search, error) {
	// Finite differences lie close together, so a few of them tell the surrogate as much as all.
	const keepOneIn = 3
	s := &search{}
	logDensities := func(coordinates [][]float64) ([]float64, error) {
		chains.Report(r.Control, stage, s.evaluations, 0)
		points, err := r.explored().Evaluate(ctx, coordinates)
		for _, p := range points {
			s.evaluations++
			if s.evaluations%keepOneIn == 0 && !math.IsInf(p.LogDensity, -1) {
				s.probed = append(s.probed, p)
			}
		}
		if err == nil && s.accuracy != nil {
			err = s.accuracy.see(ctx, points)
		}
		return density.Values(points), err
	}
	var err error
	s.Space, err = explore.NewSpace(logDensities, r.target.Prior.RandPoint, rng.New(r.Seed, streamModes))
	return s, err
}

// findModes maps the posterior, and sets the first proposal from the map.
func (r *run) findModes(ctx context.Context) error {
	if err := r.mapPosterior(ctx); err != nil {
		return err
	}
	a := &r.Adaptation
	modes := explore.Mixture(a.Map.Modes, 0.25)
	proposal := modes.With(modes.Widened(1.3), 0.3)
	a.Proposal = withDefensive(proposal.With(a.siteMixture(), sitesShare), modes)
	return nil
}

// mapPosterior searches by the draft, and again by the likelihood itself if that has gone wrong.
func (r *run) mapPosterior(ctx context.Context) error {
	err := r.search(ctx)
	if !r.usesDraft() || ctx.Err() != nil {
		return err
	}
	if err == nil {
		misleads, err := r.draftMisleads(ctx, r.Adaptation.Map.Sites())
		if err != nil || !misleads {
			return err
		}
	}
	r.DraftMisleads = true
	return r.search(ctx)
}

func (r *run) search(ctx context.Context) error {
	s, err := r.newSearch(ctx, "finding modes and ridges")
	if err != nil {
		return err
	}
	peaks, err := r.climb(ctx, s)
	if err != nil {
		return err
	}
	s.probed = nil // The climbs began far below anything that matters.
	if r.Adaptation.Map, err = s.Extend(explore.Map{}, peaks); err != nil {
		return err
	}
	r.Adaptation.Probed = s.probed
	r.Evaluations += s.evaluations
	return nil
}

// climb returns the peaks above the model's starts. If that is one, a model with many parameters gets a random start too.
func (r *run) climb(ctx context.Context, s *search) (peaks []optimum.Peak, err error) {
	accuracy := newAccuracyCheck(r.target)
	if r.warmupIsFixed() || r.target.Guide != nil {
		accuracy.target.Finer = nil
	}
	s.accuracy = accuracy
	defer func() { s.accuracy = nil }()

	for _, start := range r.target.Starts() {
		peak, err := s.Climb(start)
		if err == nil {
			peaks = append(peaks, peak)
		} else if !errors.Is(err, optimum.ErrNoStart) {
			return nil, err
		}
	}
	if peaks == nil || len(peaks) == 1 && r.target.Prior.Dim() >= manyParameters {
		var known []float64
		if peaks != nil {
			known = peaks[0].Point
		}
		others, err := s.ClimbFromAfar(rng.New(r.Seed, streamModes, 1), 1, known)
		if err != nil {
			return nil, err
		}
		peaks = append(peaks, others...)
	}
	if peaks == nil {
		return nil, ErrNoDensity
	}
	return peaks, accuracy.check(ctx)
}
