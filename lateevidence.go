package jumpvol

import (
	"context"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

// lateEvidence is a run's evidence less that of its first returns, which take the place of the prior.
// It is NaN, with a warning, if it cannot be had. The only error is the context's.
func (c *call) lateEvidence(ctx context.Context, run *runstore.Run) (report.LateEvidence, error) {
	early := report.EarlyReturns(len(run.Series.Returns))
	if run.Command == runstore.Learn {
		late := run.Days[early:]
		value, standardError := learntEvidence(run.Settings.Method, late)
		return report.LateEvidence{Log: float64(value), Error: float64(standardError)}, nil
	}
	first, err := c.evidenceOfFirst(ctx, run, early)
	if err != nil {
		c.keep(fmt.Sprintf("%s has no late evidence, so nothing shows how far its rank hangs on its priors: %v", run.Name(), err))
		return report.LateEvidence{Log: math.NaN(), Error: math.NaN()}, ctx.Err()
	}
	first.Log = float64(run.Outcome.LogEvidence) - first.Log
	first.Error = math.Hypot(float64(run.Outcome.LogEvidenceError), first.Error)
	return first, nil
}

// evidenceOfFirst samples a run's posterior on its first returns.
func (c *call) evidenceOfFirst(ctx context.Context, run *runstore.Run, days int) (none report.LateEvidence, _ error) {
	if err := checkPresent(run); err != nil {
		return none, err
	}
	settings := runstore.Settings{Accuracy: run.Settings.Accuracy}
	if run.Settings.Filter == "paper" { // Its likelihood is that of another model.
		settings = run.Settings
	}
	onCPU := c.apart()
	onCPU.Device = "cpu"
	if err := onCPU.chooseFilter(run.Prior.Model(), &settings); err != nil {
		return none, err
	}
	target, err := onCPU.target(run.Prior, run.Series.Returns[:days], settings, searching)
	if err != nil {
		return none, err
	}
	result, err := c.sampleBriefly(ctx, target, run.Seed, "finding the late evidence of "+run.Name())
	if err != nil {
		return none, err
	}
	return report.LateEvidence{Log: result.Evidence.Log, Error: result.Evidence.Error}, nil
}
