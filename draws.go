package jumpvol

import (
	"fmt"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/runstore"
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

// accountable returns a posterior that warns of the draws that it leaves out.
func (c *call) accountable(p forecast.Posterior) forecast.Posterior {
	p.LeftOut = func(err error) { c.keep("some draws are left out; " + err.Error()) }
	return p
}
