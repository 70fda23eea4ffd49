package mh

// This file has the use of a target's draft, and the checks that keep its errors out of a result.

import (
	"context"
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/explore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

func (r *run) usesDraft() bool {
	return r.target.Draft != nil && r.target.Guide == nil && !r.DraftMisleads
}

// explored is the target as the searches and warm-up see it.
func (r *run) explored() density.Target {
	target := r.target.Guided()
	if r.usesDraft() {
		target.Likelihood = drafted{target.Draft, target.Likelihood}
	}
	return target
}

// drafted asks the full likelihood wherever the draft has no value, so that no search takes such a place for empty.
type drafted struct{ draft, full model.Likelihood }

func (d drafted) Evaluate(ctx context.Context, sets [][]float64) ([]model.Evaluation, error) {
	results, err := d.draft.Evaluate(ctx, sets)
	var places []int
	var failed [][]float64
	for i, result := range results {
		if result.Err != nil {
			places = append(places, i)
			failed = append(failed, sets[i])
		}
	}
	if err != nil || failed == nil {
		return results, err
	}
	again, err := d.full.Evaluate(ctx, failed)
	for k, result := range again {
		results[places[k]] = result
	}
	return results, err
}

// draftMisleads evaluates in full the sites that the draft has found. It reports whether
// the two differ by enough to spoil a proposal, at a site that has mass by either.
func (r *run) draftMisleads(ctx context.Context, sites []explore.Site) (bool, error) {
	const mostError, negligibleMass = 1.5, 6 // nats
	coordinates := make([][]float64, len(sites))
	for i, site := range sites {
		coordinates[i] = site.Point
	}
	r.Evaluations += len(coordinates)
	points, err := r.target.Evaluate(ctx, coordinates)
	if err != nil {
		return false, err
	}
	greatest := explore.Greatest(sites).LogMass
	for i, site := range sites {
		shortfall := points[i].LogDensity - site.Value
		// A site without a full likelihood is counted when the chains propose there.
		isKnown := !points[i].Unresolved || site.LogMass == greatest
		hasMass := site.LogMass+max(shortfall, 0) > greatest-negligibleMass
		if isKnown && hasMass && math.Abs(shortfall) > mostError {
			return true, nil
		}
	}
	return false, nil
}

// confirmAudit evaluates in full those of the audit's points that could add to its finding.
func (r *run) confirmAudit(ctx context.Context) error {
	if !r.usesDraft() {
		return nil
	}
	var places []int
	var coordinates [][]float64
	for i, mass := range r.missedMasses(1) {
		if mass > r.Goal.MissedShare()/300 {
			places = append(places, i)
			coordinates = append(coordinates, r.Audit.Points[i].Coordinates)
		}
	}
	r.Audit.Evaluations += len(coordinates)
	points, err := r.target.Evaluate(ctx, coordinates)
	for k, p := range points {
		if !p.Unresolved {
			r.Audit.Points[places[k]] = p
		}
	}
	return err
}
