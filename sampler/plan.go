package sampler

import (
	"cmp"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/posterior"
)

// Defaults for a [Plan]'s zero fields.
const (
	DefaultChains   = 4
	DefaultMaxDraws = 25000
)

// A Plan says how much a batch sampler is to draw. The zero value gives the defaults.
type Plan struct {
	// Seed decides the result, whatever the number of threads.
	Seed   uint64
	Chains int
	// Only, unless zero, runs just that chain, counted from 1, and gives exactly
	// the draws that it would have among the others. It needs Draws.
	Only int
	// Draws is the number of draws per chain. Zero means as many as Goal
	// needs, up to MaxDraws.
	Draws, MaxDraws int
	Goal            Goal
	// Warmup is the length of warm-up per chain. Zero leaves it to the sampler.
	Warmup int
}

// OrDefault fills the zero fields, or says what is wrong with the others.
func (p Plan) OrDefault() (Plan, error) {
	if min(p.Chains, p.Draws, p.MaxDraws, p.Warmup) < 0 {
		return p, fmt.Errorf("chains (%d), draws (%d, at most %d) and warm-up (%d) cannot be negative: use 0 for the default",
			p.Chains, p.Draws, p.MaxDraws, p.Warmup)
	}
	p.Chains, p.MaxDraws, p.Goal = cmp.Or(p.Chains, DefaultChains), cmp.Or(p.MaxDraws, DefaultMaxDraws), p.Goal.OrDefault()
	if p.Only < 0 || p.Only > p.Chains || p.Only > 0 && p.Draws == 0 {
		return p, fmt.Errorf("chain %d cannot run alone: choose one from 1 to %d, and give the number of draws, since it takes all chains to know when to stop", p.Only, p.Chains)
	}
	return p, nil
}

// Indices lists the chains to run, counted from 0.
func (p Plan) Indices() (indices []int) {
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
func (p Plan) Judge(draws posterior.Draws, length int) (next int, shortBy float64) {
	summaries := draws.Summaries()
	if p.Goal.Shortfall(summaries) == "" || length >= p.MaxDraws {
		return length, 0
	}
	for _, s := range summaries {
		shortBy = max(shortBy, p.Goal.ESS/s.ESSBulk)
	}
	if math.IsNaN(shortBy) {
		shortBy = math.Inf(1)
	}
	return min(int(float64(length)*min(max(1.05*shortBy, 1.15), 2))+1, p.MaxDraws), shortBy
}
