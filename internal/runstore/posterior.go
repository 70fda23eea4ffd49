package runstore

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jumpvol/jumpvol/dnfcore"
	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/sampler"
)

// Posterior returns up to count of the run's draws, evenly spaced: from its
// chains, or from the last day that it learnt.
func (r *Run) Posterior(count int, grid dnfcore.Settings) (forecast.Posterior, error) {
	return r.PosteriorOn(len(r.Series.Returns)-1, count, grid)
}

// PosteriorOn is [Run.Posterior] on a day that [Run.DaysOf] gave.
func (r *Run) PosteriorOn(day, count int, grid dnfcore.Settings) (forecast.Posterior, error) {
	if r.Command != Learn {
		return r.PosteriorFrom(r.Draws, day, count, grid)
	}
	draws, err := r.DrawsOn(day)
	if err != nil {
		return forecast.Posterior{}, err
	}
	return r.PosteriorFrom(DrawsOf(draws), day, count, grid)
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

// DaysOf finds days by their dates, or in an undated series by their numbers.
// No labels mean the last day.
func (r *Run) DaysOf(labels []string) (days []int, err error) {
	last := len(r.Series.Returns) - 1
	if len(labels) == 0 {
		return []int{last}, nil
	}
	for _, label := range labels {
		day, err := r.dayOf(strings.TrimSpace(label))
		if err != nil {
			return nil, err
		}
		if day != last && r.Command != Learn {
			return nil, fmt.Errorf("%s has the posterior after %s only: make a run with bayes learn for earlier days", r.Name(), r.Series.Label(last))
		}
		days = append(days, day)
	}
	return days, nil
}

func (r *Run) dayOf(label string) (int, error) {
	count := len(r.Series.Returns)
	if r.Series.Dates == nil {
		if number, err := strconv.Atoi(label); err == nil && number >= 1 && number <= count {
			return number - 1, nil
		}
		return 0, fmt.Errorf("the run has no dates and no day %q: give a number from 1 to %d", label, count)
	}
	date, err := time.Parse(time.DateOnly, label)
	if err != nil {
		return 0, fmt.Errorf("%q is not a date: write it as 1987-10-19", label)
	}
	day, found := slices.BinarySearchFunc(r.Series.Dates, date, time.Time.Compare)
	if !found {
		return 0, fmt.Errorf("the run has no return on %s: it goes from %s to %s, and a near day is %s",
			label, r.Series.Label(0), r.Series.Label(count-1), r.Series.Label(max(day-1, 0)))
	}
	return day, nil
}
