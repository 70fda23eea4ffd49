package sampler

import (
	"cmp"
	"fmt"
	"math"
	"strings"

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

// A Goal is when draws count as converged. A zero field takes its default.
type Goal struct {
	// ESS is the least bulk ESS, and RHat the greatest R-hat, over the parameters.
	ESS, RHat float64
}

// OrDefault fills the zero fields: a bulk ESS of 1,000 and an R-hat of 1.01.
func (g Goal) OrDefault() Goal { return Goal{ESS: cmp.Or(g.ESS, 1000), RHat: cmp.Or(g.RHat, 1.01)} }

// Shortfall names the parameters that miss the goal, or is empty.
func (g Goal) Shortfall(summaries []posterior.Summary) string {
	g = g.OrDefault()
	var misses []string
	for _, s := range summaries {
		if !(s.ESSBulk >= g.ESS && s.RHat <= g.RHat) {
			misses = append(misses, fmt.Sprintf("%s (bulk ESS %.0f, R-hat %.3f)", s.Name, math.Floor(s.ESSBulk), s.RHat))
		}
	}
	return strings.Join(misses, ", ")
}
