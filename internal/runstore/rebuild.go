package runstore

import (
	"fmt"
	"slices"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// rebuild is the one place where a stored run gets its model and prior again.
// [Open] then gives the model its columns, by [Run.SetSeries].
func (m Manifest) rebuild(families []model.Family) (*priors.Prior, error) {
	found, err := m.findModel(families)
	if err != nil {
		return nil, err
	}
	return NewPrior(found, m.Priors, m.Fixed)
}

// findModel looks among the families and then among the registered models. If
// none is the model that the run describes, an absent one stands in for it.
func (m Manifest) findModel(families []model.Family) (*model.Model, error) {
	if model.IsBuiltIn(m.Model) {
		builtIn, err := model.Lookup(m.Model, m.PeriodsPerYear)
		if err != nil {
			return nil, err
		}
		return m.Terms.AddTo(builtIn)
	}
	var candidates []*model.Model
	for _, family := range families {
		if candidate, err := model.New(family, m.PeriodsPerYear); err == nil && candidate.Name() == m.Model {
			candidates = append(candidates, candidate)
		}
	}
	if candidate, err := model.Lookup(m.Model, m.PeriodsPerYear); err == nil {
		candidates = append(candidates, candidate)
	}
	switch {
	case m.Definition == nil && candidates == nil:
		return nil, fmt.Errorf("its model %s %w, and the run does not describe it", m.Model, model.ErrAbsent)
	case m.Definition == nil:
		return m.Terms.AddTo(candidates[0])
	}
	described := model.Definition{Name: m.Model, Summary: m.Definition.Summary}
	for _, p := range m.Definition.Parameters {
		described.Parameters = append(described.Parameters, p.parameter())
	}
	for _, c := range m.Data.Columns {
		described.Columns = append(described.Columns, model.Column{Name: c.Name, Observed: c.Observed})
	}
	isDescribed := func(candidate *model.Model) bool {
		isSame := func(a, b model.Column) bool { return a.Name == b.Name && a.Observed == b.Observed }
		return m.Definition.agreesWith(DefinitionOf(candidate)) && slices.EqualFunc(candidate.Columns(), described.Columns, isSame)
	}
	for _, plain := range candidates {
		if candidate, err := m.Terms.AddTo(plain); err == nil && isDescribed(candidate) {
			return candidate, nil
		}
	}
	return model.Absent(described, m.PeriodsPerYear)
}

// Prior builds the prior of a problem whose model is built in or registered.
func (p Problem) Prior() (*priors.Prior, error) {
	return Manifest{Problem: p}.rebuild(nil)
}

// NewPrior is [priors.New] for statements in their text form.
func NewPrior(m *model.Model, texts []string, fixed map[string]float64) (*priors.Prior, error) {
	statements := make([]priors.Statement, len(texts))
	for i, text := range texts {
		var err error
		if statements[i], err = priors.Parse(text); err != nil {
			return nil, err
		}
	}
	return priors.New(m, statements, fixed)
}
