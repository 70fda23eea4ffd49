package practical

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/sampler/internal/conjugate"
)

type path struct {
	// Settled holds the days before Recent. Their log variances are kept in
	// Earlier only to start a refresh from.
	Settled    conjugate.Statistics
	Earlier    []float32
	Recent     conjugate.Path
	Parameters conjugate.Parameters
}

func (p *path) latest() float64 { return p.Recent.LogVariances[len(p.Recent.Jumps)] }

func (p *path) latestCase() conjugate.Case {
	return conjugate.Case{Parameters: p.Parameters, LogVariance: p.latest()}
}

func (p *path) statistics() conjugate.Statistics {
	all := p.Settled
	p.Recent.AddTo(&all, len(p.Recent.Jumps))
	return all
}

// extend adds a day, drawn given its return so that a crash begins as a jump.
// It returns estimates of the return's density and of its CDF.
func (p *path) extend(random *rand.Rand, r float64, settings *Settings) (density, transform float64) {
	all := p.statistics()
	recent := &p.Recent
	next := all.DrawNext(random, p.latest())
	transform = all.DrawCDF(random, p.latest(), r)
	jump, density, _ := all.Propose(random, r, math.Exp(next))
	recent.LogVariances = append(recent.LogVariances, next)
	recent.Jumps = append(recent.Jumps, jump)
	if len(recent.Jumps) > settings.Lag {
		if !settings.NoRefresh {
			p.Earlier = append(p.Earlier, float32(recent.LogVariances[0]))
		}
		recent.AddTo(&p.Settled, 1)
		recent.LogVariances = slices.Delete(recent.LogVariances, 0, 1)
		recent.Jumps = slices.Delete(recent.Jumps, 0, 1)
	}
	return density, transform
}

// revise takes Gibbs steps over the recent days and the parameters.
func (p *path) revise(random *rand.Rand, window []float64, fromStart bool, iterations int) {
	for range iterations {
		p.Recent.UpdateVariances(random, &p.Parameters, window, conjugate.Block{To: len(window), FromStart: fromStart})
		p.Recent.UpdateJumps(random, &p.Parameters, window)
		all := p.statistics()
		p.Parameters = all.Draw(random)
	}
}

// refresh revises all the days, and settles the earlier ones anew.
func (p *path) refresh(random *rand.Rand, start conjugate.Statistics, returns []float64, iterations int) {
	settled := len(p.Earlier)
	whole := path{Settled: start, Parameters: p.Parameters}
	all := &whole.Recent
	for _, x := range p.Earlier {
		all.LogVariances = append(all.LogVariances, float64(x))
	}
	all.LogVariances = append(all.LogVariances, p.Recent.LogVariances...)
	all.Jumps = append(make([]conjugate.Jump, settled), p.Recent.Jumps...)
	all.UpdateJumps(random, &p.Parameters, returns[:settled])
	whole.revise(random, returns, true, iterations)

	p.Settled = start
	p.Parameters = whole.Parameters
	all.AddTo(&p.Settled, settled)
	for t := range p.Earlier {
		p.Earlier[t] = float32(all.LogVariances[t])
	}
	copy(p.Recent.LogVariances, all.LogVariances[settled:])
	copy(p.Recent.Jumps, all.Jumps[settled:])
}
