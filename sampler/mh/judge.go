package mh

import (
	"context"
	"slices"

	"github.com/jumpvol/jumpvol/sampler/internal/chains"
	"github.com/jumpvol/jumpvol/sampler/internal/density"
)

// judge reports whether sampling is over. If not, it plans longer chains or goes back to warm-up.
func (r *run) judge(ctx context.Context) (done bool, err error) {
	next, shortBy := chains.Judge(r.Plan, r.draws(), r.Length)
	needsMoreDraws := next != r.Length
	switch {
	case !needsMoreDraws && r.passesAudit(1):
		return true, nil
	case r.mayRestart() && r.shouldRestart(shortBy):
		return false, r.backToWarmup(ctx, r.mixesPoorly(shortBy))
	case needsMoreDraws:
		r.Length = r.wholeSweeps(next)
		return false, nil
	case r.longerChainsCanPassAudit():
		r.Length = r.wholeSweeps(r.Length*5/4 + 1)
		return false, nil
	default:
		return true, nil // The result carries the failed audit.
	}
}

// backToWarmup discards the chains. Warm-up goes on with what they and the audit have seen.
func (r *run) backToWarmup(ctx context.Context, mixedPoorly bool) error {
	a := &r.Adaptation
	hasMissed := !r.passesAudit(1)
	wantsScreen := a.Screen != nil
	// A guided run's chains have a noisy likelihood, which would mislead the fit.
	if r.target.Guide == nil {
		var points []density.Point
		var logWeights []float64
		for _, w := range r.Walks {
			for _, d := range w.Draws {
				if d.Tries > 0 {
					points = append(points, d.Proposed)
					logWeights = append(logWeights, d.LogWeight)
				}
			}
		}
		wantsScreen = r.absorb(points, logWeights)
	}
	a.Map = r.Audit.Map
	a.Probed = slices.Concat(a.Probed, r.Audit.Probed)
	a.Leads = r.leads()
	r.Evaluations += r.Audit.Evaluations
	r.Attempt++
	r.Walks = nil
	r.Audit = nil
	// What was missed has yet to be explored. Poor mixing needs only a new fit.
	a.Done = !hasMissed
	if err := r.refit(ctx, wantsScreen, mixedPoorly || r.needsNetworks()); err != nil {
		return err
	}
	if a.Screen != nil {
		a.Screen.Rounds = 0
	}
	return nil
}
