package runstore

import (
	"cmp"
	"path/filepath"
	"slices"
	"sync"

	"github.com/jumpvol/jumpvol/posterior"
	"github.com/jumpvol/jumpvol/priors"
	"github.com/jumpvol/jumpvol/sampler"
	"github.com/jumpvol/jumpvol/series"
)

// A Run is a run's folder, as read.
type Run struct {
	// Dir is empty for a run that is not stored. Label may then name it.
	Dir, Label string
	Manifest
	Prior *priors.Prior
	// [Open] sets Series, and Draws or Days as the command was sample or learn.
	// The days come without their draws; see [Run.DrawsOn].
	Series series.Series
	Draws  posterior.Draws
	Days   []sampler.Day
	// LastDay, if set, has a learner's whole posterior on the last day, as equally likely
	// draws. NextCases then describe the day after it.
	LastDay   [][]float64
	NextCases []sampler.Case
	// NoLastDay says why they could not be read.
	NoLastDay error

	// forecasts has an entry for each of the days. In a run from [Run.Through], following is that of the next.
	forecasts []dayForecast
	following dayForecast
	// records stands for days.bin in a run that is not stored.
	records       []byte
	summaries     func() []posterior.Summary
	transforms    []float64
	transformsErr error
}

// Name is what tables and messages call the run.
func (r *Run) Name() string { return cmp.Or(r.Dir, r.Label, r.Model) }

// Repeated returns the first run that has the name of an earlier one, or nil.
func Repeated(runs []*Run) *Run {
	for i, run := range runs {
		hasSameName := func(other *Run) bool { return filepath.Clean(other.Name()) == filepath.Clean(run.Name()) }
		if slices.ContainsFunc(runs[:i], hasSameName) {
			return run
		}
	}
	return nil
}

// LastLabel is the date of the run's last return, or its number in an undated series.
func (r *Run) LastLabel() string { return r.Series.Label(len(r.Series.Returns) - 1) }

// SetDraws gives the run its chains, which must not change afterwards.
func (r *Run) SetDraws(draws posterior.Draws) {
	r.Draws, r.summaries = draws, sync.OnceValue(draws.Summaries)
	r.transforms, r.transformsErr = nil, nil
}

// Summaries are those of the draws that [Run.SetDraws] was given. They are slow
// to work out, so all callers share one slice.
func (r *Run) Summaries() []posterior.Summary {
	if r.summaries == nil {
		return nil
	}
	return r.summaries()
}
