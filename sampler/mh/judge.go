package mh

import (
	"context"
	"slices"

	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// maxAttempts bounds how often the chains are discarded for more warm-up.
const maxAttempts = 3

// judge reports whether the draws will do. If not, it plans longer chains or goes back to warm-up.
func (r *run) judge(ctx context.Context) (done bool, err error) {
	next, shortBy := chains.Judge(r.Plan, r.draws(), r.Length)
	passesAudit := func(growth float64) bool { return r.auditResult(growth).Passes() }
	mayRestart := r.Warmup == 0 && r.Attempt < maxAttempts && r.Length < r.MaxDraws
	switch {
	case next == r.Length && passesAudit(1):
		return true, nil
	case mayRestart && (!passesAudit(1.5*min(max(shortBy, 1), 4)) || r.mixesPoorly(shortBy)):
		return false, r.backToWarmup(ctx)
	case next == r.Length:
		// Longer chains reach further, but none reach a place that is never proposed.
		if r.Length >= r.MaxDraws || !passesAudit(float64(r.MaxDraws)/float64(r.Length)) {
			return true, nil
		}
		next = min(r.Length*5/4+1, r.MaxDraws)
	}
	r.Length = next
	return false, nil
}

// mixesPoorly reports whether the chains are so far short of the goal that
// starting again, from a proposal that has seen their points, should be quicker.
func (r *run) mixesPoorly(shortBy float64) bool {
	drawn := float64(r.Length * r.Chains)
	stillToDraw := drawn * (shortBy - 1)
	return r.target.Guide == nil && shortBy > 3 && stillToDraw > 12*r.Goal.ESS && drawn >= float64(r.Adaptation.Size)/2
}

// backToWarmup discards the chains. Warm-up goes on with what they and the audit have seen.
func (r *run) backToWarmup(ctx context.Context) error {
	a, hasMissed := &r.Adaptation, !r.auditResult(1).Passes()
	// A guided run's chains have a noisy likelihood, which would mislead the fit.
	if r.target.Guide == nil {
		var points []density.Point
		var logWeights []float64
		for _, w := range r.Walks {
			for _, d := range w.Draws {
				if d.Tries > 0 {
					points, logWeights = append(points, d.Proposed), append(logWeights, d.LogWeight)
				}
			}
		}
		r.absorb(points, logWeights)
	}
	a.Map, a.Probed = r.Audit.Map, slices.Concat(a.Probed, r.Audit.Probed)
	a.Leads = r.leads()
	r.Evaluations += r.Audit.Evaluations
	r.Attempt, r.Walks, r.Audit = r.Attempt+1, nil, nil
	// What was missed has yet to be explored. Poor mixing needs only a new fit.
	a.Done = !hasMissed
	if err := r.refit(ctx, true); err != nil || a.Screen == nil {
		return err
	}
	a.Screen.Rounds = 0
	return nil
}
