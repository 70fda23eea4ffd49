package jumpvol

import (
	"context"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/sampler/mh"
)

// crossCheckGoal is enough to see a tenth of the posterior in the wrong place.
var crossCheckGoal = sampler.Goal{ESS: 300, RHat: 1.03}

// crossCheckDays counts the returns up to the day that is checked. That is the last on
// which the particles were renewed, or one of every twenty, so that most daily
// updates need no new check and a resumed run has the same one as a whole run.
func crossCheckDays(days []sampler.Day) int {
	const every = 20
	count := len(days)
	for count > every && count%every != 0 && days[count-1].EvidenceVariance == 0 {
		count--
	}
	return count
}

// crossCheck samples a learner's posterior again by mh. Particles that began in the prior
// can miss a region that the data favour only later, and nothing in their weights shows it.
func (c *call) crossCheck(ctx context.Context, run *runstore.Run) (*runstore.CrossCheck, error) {
	if run.Prior.Dim() == 0 {
		return nil, nil
	}
	check := &runstore.CrossCheck{Days: crossCheckDays(run.Days), LogEvidence: jsonfloat.Missing(), LogEvidenceError: jsonfloat.Missing()}
	// The conjugate learners take data on which mh would search for a mode almost without end.
	const tooManyZeros = "so many returns are exactly zero that the sampler would not converge"
	if run.Settings.Method != "ibis" && checkZeros(run.Series.Returns, 0, run.Prior, "mh") != nil {
		check.Failure = tooManyZeros
		return check, nil
	}
	if o := run.Outcome; o != nil && o.CrossCheck != nil && o.CrossCheck.Days == check.Days && o.CrossCheck.Failure != tooManyZeros {
		return o.CrossCheck, nil
	}
	result, gridError, err := c.sampleFirstDays(ctx, run, check.Days)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		check.Failure = err.Error()
	case crossCheckGoal.Shortfall(result.Draws.Summaries()) != "" || !result.Audit.Passes():
		check.Failure = "the sampler did not converge"
	default:
		check.GridError = (*runstore.GridError)(&gridError)
		check.LogEvidence, check.LogEvidenceError = jsonfloat.Value(result.Evidence.Log), jsonfloat.Value(result.Evidence.Error)
		for k, learnt := range run.Days[check.Days-1].Parameters {
			check.Parameters = append(check.Parameters, runstore.CrossChecked{
				BelowQ025:   shareBelow(result.Draws, k, learnt.Q025),
				BelowMedian: shareBelow(result.Draws, k, learnt.Median),
				BelowQ975:   shareBelow(result.Draws, k, learnt.Q975),
			})
		}
	}
	return check, nil
}

func (c *call) sampleFirstDays(ctx context.Context, run *runstore.Run, days int) (result sampler.Result, gridError sampler.Discrepancy, err error) {
	returns := run.Series.Returns[:days]
	target, err := c.target(run.Prior, returns, runstore.Settings{Filter: "dnf", Accuracy: run.Settings.Accuracy}, searching)
	if err != nil {
		return result, gridError, err
	}
	if result, err = c.sampleBriefly(ctx, target, run.Seed, "checking against mh"); err != nil {
		return result, gridError, err
	}
	gridError, err = target.Compare(ctx, result.Draws, checkedDraws)
	return result, gridError, err
}

// sampleBriefly runs mh as far as a check needs, and shows its progress as one stage.
func (c *call) sampleBriefly(ctx context.Context, target sampler.Target, seed uint64, stage string) (sampler.Result, error) {
	const mostDraws = 3000
	defer c.endProgress()
	control := sampler.Control{Progress: func(p sampler.Progress) { c.progress(sampler.Progress{Stage: stage, Done: p.Done}) }}
	plan := sampler.Plan{Seed: seed, Goal: crossCheckGoal, MaxDraws: mostDraws}
	return mh.Sampler{Plan: plan, Control: control, Threads: c.Threads}.Sample(ctx, target)
}

func shareBelow(draws posterior.Draws, parameter int, limit float64) float64 {
	below, all := 0, 0
	for _, chain := range draws.Chains {
		for _, values := range chain.Values {
			if values[parameter] < limit {
				below++
			}
		}
		all += len(chain.Values)
	}
	return float64(below) / float64(all)
}
