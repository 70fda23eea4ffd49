// Package chains carries out a plan, for every batch sampler alike.
package chains

import (
	"cmp"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// Complete fills a plan's zero fields, or says what is wrong with the others.
func Complete(p sampler.Plan) (sampler.Plan, error) {
	if min(p.Chains, p.Draws, p.MaxDraws, p.Warmup) < 0 {
		return p, fmt.Errorf("chains (%d), draws (%d, at most %d) and warm-up (%d) cannot be negative: use 0 for the default",
			p.Chains, p.Draws, p.MaxDraws, p.Warmup)
	}
	p.Chains = cmp.Or(p.Chains, sampler.DefaultChains)
	p.MaxDraws = cmp.Or(p.MaxDraws, sampler.DefaultMaxDraws)
	p.Goal = p.Goal.OrDefault()
	if !(p.Goal.ESS > 0 && p.Goal.RHat >= 1) {
		return p, fmt.Errorf("the goal is an ESS of %g and an R-hat of %g: give a positive ESS and an R-hat of at least 1, such as 1.01", p.Goal.ESS, p.Goal.RHat)
	}
	if p.Only < 0 || p.Only > p.Chains || p.Only > 0 && p.Draws == 0 {
		return p, fmt.Errorf("chain %d cannot run alone: choose one from 1 to %d, and give the number of draws, since it takes all chains to know when to stop", p.Only, p.Chains)
	}
	return p, nil
}

// Indices lists the chains to run, counted from 0.
func Indices(p sampler.Plan) (indices []int) {
	for c := range p.Chains {
		if p.Only == 0 || p.Only == c+1 {
			indices = append(indices, c)
		}
	}
	return indices
}

// Judge looks at chains of a given length. It returns the length at which to
// look again, which is the same if they will do, and by what factor their least
// ESS falls short.
func Judge(p sampler.Plan, draws posterior.Draws, length int) (next int, shortBy float64) {
	summaries := draws.Summaries()
	if p.Goal.Shortfall(summaries) == "" || length >= p.MaxDraws {
		return length, 0
	}
	for _, s := range summaries {
		shortBy = max(shortBy, p.Goal.ESS/s.ESSBulk)
	}
	// One long stay can halve an ESS, which then recovers faster than the chains grow.
	const leastGrowth, mostGrowth = 1.15, 1.35
	if math.IsNaN(shortBy) {
		shortBy = math.Inf(1)
	}
	return min(int(float64(length)*min(max(1.05*shortBy, leastGrowth), mostGrowth))+1, p.MaxDraws), shortBy
}

// Report tells the caller of the progress, if it has asked for that.
func Report(c sampler.Control, stage string, done, total int) {
	if c.Progress != nil {
		c.Progress(sampler.Progress{Stage: stage, Done: done, Total: total})
	}
}
