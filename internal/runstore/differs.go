package runstore

import (
	"fmt"
	"maps"
)

// Differs names the first respect in which two runs have different posteriors,
// or is empty.
func (m Manifest) Differs(other Manifest) string {
	switch {
	case m.Model != other.Model:
		return fmt.Sprintf("model (%s and %s)", m.Model, other.Model)
	case m.Data.SHA256 != other.Data.SHA256:
		return fmt.Sprintf("data (%s and %s)", m.Data, other.Data)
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

func (d Data) String() string {
	if d.First == "" {
		return fmt.Sprintf("%d returns of %s", d.N, d.Source)
	}
	return fmt.Sprintf("%d returns of %s from %s to %s", d.N, d.Source, d.First, d.Last)
}

// CannotBecome names the first respect in which a stored run cannot be resumed
// as the wanted one, or is empty. It may be asked for more draws.
func (m Manifest) CannotBecome(wanted Manifest) string {
	stored, asked := m.Settings, wanted.Settings
	stored.Draws, stored.MaxDraws = asked.Draws, asked.MaxDraws
	switch {
	case m.Command != wanted.Command:
		return fmt.Sprintf("command (%s and %s)", m.Command, wanted.Command)
	case m.Seed != wanted.Seed:
		return fmt.Sprintf("seed (%d and %d)", m.Seed, wanted.Seed)
	case stored != asked:
		return fmt.Sprintf("settings (%+v and %+v)", stored, asked)
	}
	return m.Differs(wanted)
}
