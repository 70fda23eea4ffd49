package jumpvol

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// namedAs takes the name and the terms that were left out from a stored run.
func (m Model) namedAs(stored *runstore.Run) Model {
	if m.Name == "" && m.Family == nil {
		m.Name = stored.Model
	}
	if stored.Terms == nil || m.Family == nil && !strings.EqualFold(m.Name, stored.Model) {
		return m
	}
	m.Terms.Errors = cmp.Or(m.Terms.Errors, stored.Terms.Errors)
	m.Terms.Mean = cmp.Or(m.Terms.Mean, stored.Terms.Mean)
	m.Terms.Realized = cmp.Or(m.Terms.Realized, stored.Terms.Realized)
	if m.Terms.Regressors == nil {
		m.Terms.Regressors = stored.Terms.Regressors
	}
	if m.Terms.VarianceRegressors == nil {
		m.Terms.VarianceRegressors = stored.Terms.VarianceRegressors
	}
	return m
}

// completedBy takes all that was left out from a stored run. A parameter that is given
// neither a prior nor a value has the run's.
func (m Model) completedBy(stored *runstore.Run, data Data) (Model, error) {
	m = m.namedAs(stored)
	m.PeriodsPerYear = cmp.Or(m.PeriodsPerYear, data.options.PeriodsPerYear, stored.PeriodsPerYear)
	whole, err := m.Lookup()
	if err != nil {
		return m, err
	}
	terms, err := m.Terms.stored()
	if err != nil {
		return m, err
	}
	name := runstore.Problem{Model: whole.Name(), Terms: terms}.FullName()
	if !strings.EqualFold(name, stored.FullName()) {
		return m, refuseToResume(stored.Dir, "model ("+stored.FullName()+" and "+name+")")
	}
	given := slices.Collect(maps.Keys(m.Fixed))
	for _, text := range m.Priors {
		statement, err := priors.Parse(text)
		if err != nil {
			return m, badInput(err)
		}
		given = append(given, statement.Parameter)
	}
	isLeftOut := func(parameter string) bool {
		_, err := whole.Index(parameter)
		return err == nil && !slices.ContainsFunc(given, func(name string) bool { return strings.EqualFold(name, parameter) })
	}
	fixed := map[string]float64{}
	maps.Copy(fixed, m.Fixed)
	for parameter, value := range stored.Fixed {
		if isLeftOut(parameter) {
			fixed[parameter] = value
		}
	}
	m.Fixed, m.Priors = fixed, slices.Clone(m.Priors)
	for _, statement := range stored.Prior.Statements() {
		if isLeftOut(statement.Parameter) && !isDefaultPrior(whole, statement) {
			m.Priors = append(m.Priors, statement.String())
		}
	}
	return m, nil
}

// isDefaultPrior tells the priors that need no statement, and so no note in every daily update.
func isDefaultPrior(m *model.Model, statement priors.Statement) bool {
	return slices.ContainsFunc(m.Parameters(), func(p model.Parameter) bool {
		usual, err := priors.Parse(p.Prior)
		return err == nil && usual.String() == statement.String()
	})
}

// completedBy takes the settings that were left out from a stored run of the same method.
func (o LearnOptions) completedBy(s runstore.Settings) LearnOptions {
	o.Method = cmp.Or(o.Method, s.Method)
	o.Accuracy = cmp.Or(o.Accuracy, s.Accuracy)
	if o.Method == s.Method {
		o.Particles = cmp.Or(o.Particles, s.Particles)
		o.Iterations = cmp.Or(o.Iterations, s.Iterations)
		o.Lag = cmp.Or(o.Lag, s.Lag)
		o.NoRefresh = o.NoRefresh || s.NoRefresh
	}
	return o
}
