package jumpvol

import (
	"fmt"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// checkDraws refuses a number of draws to average over that is out of bounds, and warns
// if the run has fewer. Zero stands for the default, which needs no warning.
func (c *call) checkDraws(run *runstore.Run, wanted, available int) error {
	if wanted < 0 || wanted > limits.MaxAveragedDraws {
		return badInput(fmt.Errorf("--draws must lie between 1 and %d", limits.MaxAveragedDraws))
	}
	if wanted > available && run.Outcome != nil {
		c.warn(fmt.Sprintf("--draws is %d, but %s has only %d to give, so those are used", wanted, run.Name(), available))
	}
	return nil
}

// finalDraws counts the draws of the posterior given all the returns.
func finalDraws(run *runstore.Run) (count int) {
	for _, chain := range run.FinalDraws().Chains {
		count += len(chain.Values)
	}
	return count
}

// dailyDraws counts those that states and smiles can use.
func dailyDraws(run *runstore.Run) int {
	if run.Command == runstore.Learn {
		return sampler.DrawsPerDay
	}
	return finalDraws(run)
}

// lastPosterior is [call.posteriorOn] the run's last day.
func (c *call) lastPosterior(run *runstore.Run, count int, accuracy float64) (forecast.Posterior, error) {
	return c.posteriorOn(run, len(run.Series.Returns)-1, count, accuracy)
}

// posteriorOn is [call.posteriorFrom] the draws that the run has for that day.
func (c *call) posteriorOn(run *runstore.Run, day, count int, accuracy float64) (forecast.Posterior, error) {
	draws, err := run.ParametersOn(day)
	if err != nil {
		return forecast.Posterior{}, err
	}
	return c.posteriorFrom(run, draws, day, count, accuracy)
}

// posteriorFrom puts up to count of the draws with the run's returns through a day. An accuracy of zero means the run's.
// Every result that averages over draws gets them here, and so warns of those that the filter leaves out.
func (c *call) posteriorFrom(run *runstore.Run, draws posterior.Draws, day, count int, accuracy float64) (forecast.Posterior, error) {
	p, err := run.PosteriorFrom(draws, day, count, dnfcore.Settings{Accuracy: accuracy, Threads: c.Threads})
	p.LeftOut = func(err error) { c.keep("some draws are left out; " + err.Error()) }
	return p, err
}
