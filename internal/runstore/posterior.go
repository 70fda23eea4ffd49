package runstore

import (
	"cmp"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// Posterior returns up to count of the run's draws, evenly spaced: from its
// chains, or from the last day that it learnt.
func (r *Run) Posterior(count int, grid dnfcore.Settings) (forecast.Posterior, error) {
	last := len(r.Series.Returns) - 1
	draws, err := r.ParametersOn(last)
	if err != nil {
		return forecast.Posterior{}, err
	}
	return r.PosteriorFrom(draws, last, count, grid)
}

// ParametersOn returns the stored draws of the free parameters, on a day that [Run.DaysOf] gave.
func (r *Run) ParametersOn(day int) (posterior.Draws, error) {
	if r.Command != Learn {
		return r.Draws, nil
	}
	draws, err := r.DrawsOn(day)
	return DrawsOf(draws), err
}

// PosteriorFrom puts draws of the free parameters with the returns through a day.
// The grid has the run's own accuracy, unless it names one.
func (r *Run) PosteriorFrom(draws posterior.Draws, day, count int, grid dnfcore.Settings) (forecast.Posterior, error) {
	grid.Accuracy = cmp.Or(grid.Accuracy, r.Settings.Accuracy)
	return forecast.Posterior{
		Model: r.Prior.Model(), Returns: r.Series.Returns[:day+1], Sets: r.Prior.Sets(draws.Spaced(count)), Grid: grid,
	}, grid.Check()
}

// FinalDraws are those of the posterior given all the returns: the chains, or a
// learner's last day. There are none if that day cannot be read.
func (r *Run) FinalDraws() posterior.Draws {
	if r.Command != Learn {
		return r.Draws
	}
	values := r.LastDay
	if values == nil {
		stored, _ := r.DrawsOn(len(r.Days) - 1) // Checks that lack draws say so.
		values = DrawsOf(stored).Chains[0].Values
	}
	return posterior.Draws{Names: r.Prior.Names(), Chains: []posterior.Chain{{Values: values}}}
}

// DrawsOf makes one chain of a learner's draws.
func DrawsOf(draws []sampler.Draw) posterior.Draws {
	var chain posterior.Chain
	for _, draw := range draws {
		chain.Values = append(chain.Values, draw.Free)
	}
	return posterior.Draws{Chains: []posterior.Chain{chain}}
}
