package runstore

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/sampler"
)

// Differs names the first respect in which two runs have different posteriors,
// or is empty.
func (m Manifest) Differs(other Manifest) string {
	switch {
	case !strings.EqualFold(m.FullName(), other.FullName()):
		return fmt.Sprintf("model (%s and %s)", m.FullName(), other.FullName())
	case !m.Definition.agreesWith(other.Definition):
		return fmt.Sprintf("model (two definitions of %s)", m.Model)
	case m.Data.SHA256 != other.Data.SHA256:
		return fmt.Sprintf("data (%s and %s)", m.Data, other.Data)
	case !slices.Equal(m.Data.Columns, other.Data.Columns):
		return "data (the columns beside the returns)"
	case m.PeriodsPerYear != other.PeriodsPerYear:
		return fmt.Sprintf("periods per year (%g and %g)", m.PeriodsPerYear, other.PeriodsPerYear)
	case !maps.Equal(m.Fixed, other.Fixed):
		return fmt.Sprintf("fixed values (%v and %v)", m.Fixed, other.Fixed)
	}
	for i, prior := range m.Priors[:min(len(m.Priors), len(other.Priors))] {
		if prior != other.Priors[i] {
			return fmt.Sprintf("priors (%s and %s)", prior, other.Priors[i])
		}
	}
	return ""
}

// CannotBecome names the first respect in which a stored run cannot be resumed
// as the wanted one, or is empty. A sampler may be asked for more draws, and a
// learner given other data, which are for [History.Join] to judge.
func (r *Run) CannotBecome(wanted *Run) string {
	m := r.Manifest
	m.Settings.Draws, m.Settings.MaxDraws = wanted.Settings.Draws, wanted.Settings.MaxDraws
	switch {
	case m.Command != wanted.Command:
		return fmt.Sprintf("command (%s and %s)", m.Command, wanted.Command)
	case m.Seed != wanted.Seed:
		return fmt.Sprintf("seed (%d and %d)", m.Seed, wanted.Seed)
	case m.Settings != wanted.Settings:
		return m.Settings.differs(wanted.Settings)
	case m.Command != Learn:
		return cmp.Or(m.Differs(wanted.Manifest), r.wouldShrinkTo(wanted.Settings))
	}
	m.Data = wanted.Data
	return m.Differs(wanted.Manifest)
}

// differs names the first setting that is not the same, by its key in run.json.
func (s Settings) differs(other Settings) string {
	others := reflect.ValueOf(other)
	for field, value := range reflect.ValueOf(s).Fields() {
		if theirs := others.FieldByIndex(field.Index); !value.Equal(theirs) {
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			return fmt.Sprintf("settings (%s is %v and %v)", key, value, theirs)
		}
	}
	return ""
}

// wouldShrinkTo names the draws of a finished run, if the settings could leave it fewer.
func (r *Run) wouldShrinkTo(s Settings) string {
	// An unfinished or damaged run has no draws to lose: they are made again from its checkpoint.
	whole, err := Open(r.Dir)
	if err != nil || len(whole.Draws.Chains) == 0 {
		return ""
	}
	kept := len(whole.Draws.Chains[0].Values)
	converged := func() bool { return sampler.Goal{ESS: s.ESS}.Shortfall(whole.Summaries()) == "" }
	if cmp.Or(s.Draws, s.MaxDraws) < kept || s.Draws == 0 && r.Settings.Draws > 0 && converged() {
		return fmt.Sprintf("draws (the run has %d per chain, which resuming can only add to)", kept)
	}
	return ""
}
