// Package model defines the stochastic-volatility models: their parameters,
// support, default priors, dynamics and simulation.
//
// [Lookup] gives a [Model] by name. A parameter set is a []float64 in the order
// of [Model.Parameters]; [Model.Dynamics] checks one and turns it into the
// [Dynamics] that filters and [Simulate] work on. The equations are in
// docs/models.md.
package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// TradingDays is the usual number of periods in a year.
const TradingDays = 252

// A Model is a named family of dynamics, at one sampling frequency.
type Model struct {
	definition
	periodsPerYear float64
}

// definition is all that a new model has to supply. Its constraints name its
// own parameters, and none of those is in two.
type definition struct {
	name, summary string
	parameters    []Parameter
	constraints   []Constraint
	// dynamics receives values that lie in the support.
	dynamics func(values assignment, periodsPerYear float64) Dynamics
}

// definitions lists the models in the order in which they are shown.
func definitions(periodsPerYear float64) []definition {
	return slices.Concat(squareRootModels(periodsPerYear), logVarianceModels(), batesModels())
}

// Names lists the models that [Lookup] knows.
func Names() []string {
	var names []string
	for _, d := range definitions(TradingDays) {
		names = append(names, d.name)
	}
	return names
}

// Lookup returns the named model for data with periodsPerYear returns a year.
func Lookup(name string, periodsPerYear float64) (*Model, error) {
	if !(periodsPerYear > 0) || math.IsInf(periodsPerYear, 0) {
		return nil, fmt.Errorf("periods per year is %g: it must be positive, such as 252 for daily or 52 for weekly data", periodsPerYear)
	}
	for _, d := range definitions(periodsPerYear) {
		if strings.EqualFold(d.name, name) {
			return &Model{definition: d, periodsPerYear: periodsPerYear}, nil
		}
	}
	return nil, fmt.Errorf("unknown model %q: choose one of %s", name, strings.Join(Names(), ", "))
}

// Name is the name by which [Lookup] finds the model.
func (m *Model) Name() string { return m.name }

// Summary describes the model in one line.
func (m *Model) Summary() string { return m.summary }

// PeriodsPerYear is the sampling frequency given to [Lookup].
func (m *Model) PeriodsPerYear() float64 { return m.periodsPerYear }

// Parameters describes the entries of a parameter set, in order.
func (m *Model) Parameters() []Parameter { return slices.Clone(m.parameters) }

// Constraints lists the limits that tie two parameters together.
func (m *Model) Constraints() []Constraint { return slices.Clone(m.constraints) }

// ParameterNames names the entries of a parameter set, in order.
func (m *Model) ParameterNames() []string {
	names := make([]string, len(m.parameters))
	for i, p := range m.parameters {
		names[i] = p.Name
	}
	return names
}

// Index returns the position of the named parameter in a parameter set.
func (m *Model) Index(name string) (int, error) {
	if i := m.index(name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("model %s has no parameter %q: its parameters are %s",
		m.name, name, strings.Join(m.ParameterNames(), ", "))
}

func (m *Model) index(name string) int {
	return slices.IndexFunc(m.parameters, func(p Parameter) bool { return p.Name == name })
}

// Set puts a value for every parameter in order, and checks the result.
func (m *Model) Set(named map[string]float64) ([]float64, error) {
	values := make([]float64, len(m.parameters))
	for _, name := range slices.Sorted(maps.Keys(named)) {
		i, err := m.Index(name)
		if err != nil {
			return nil, err
		}
		values[i] = named[name]
	}
	missing := slices.DeleteFunc(m.ParameterNames(), func(name string) bool { _, ok := named[name]; return ok })
	if len(missing) > 0 {
		return nil, fmt.Errorf("model %s also needs a value for %s", m.name, strings.Join(missing, ", "))
	}
	return values, m.Check(values)
}

// Check says why values is not a parameter set in the model's support, or
// returns nil.
func (m *Model) Check(values []float64) error {
	if len(values) != len(m.parameters) {
		return fmt.Errorf("model %s takes %d values (%s), not %d",
			m.name, len(m.parameters), strings.Join(m.ParameterNames(), ", "), len(values))
	}
	for i, p := range m.parameters {
		if err := p.Check(values[i]); err != nil {
			return err
		}
	}
	for _, c := range m.constraints {
		if err := c.Check(values[m.index(c.First)], values[m.index(c.Second)]); err != nil {
			return err
		}
	}
	return nil
}

// Dynamics returns the model's dynamics at values, or the error of [Model.Check].
func (m *Model) Dynamics(values []float64) (Dynamics, error) {
	if err := m.Check(values); err != nil {
		return nil, err
	}
	return m.dynamics(assignment{m, values}, m.periodsPerYear), nil
}

// Example returns the dynamics at some parameter set. Its type says which filters fit the model.
func (m *Model) Example() Dynamics { return m.dynamics(assignment{m, m.Guess(nil)}, m.periodsPerYear) }

// Guess returns a parameter set of the right order of magnitude for the
// returns, from which an optimiser can start.
func (m *Model) Guess(returns []float64) []float64 {
	scale := measure(returns, m.periodsPerYear)
	values := make([]float64, len(m.parameters))
	for i, p := range m.parameters {
		values[i] = p.guess(scale)
	}
	return values
}

// assignment reads a parameter set by name.
type assignment struct {
	model  *Model
	values []float64
}

// of returns zero for a parameter that the model lacks, which is how the
// smaller models nest in the larger ones.
func (a assignment) of(name string) float64 {
	if i := a.model.index(name); i >= 0 {
		return a.values[i]
	}
	return 0
}
