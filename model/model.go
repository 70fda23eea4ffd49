// Package model defines the stochastic-volatility models: their parameters,
// support, default priors, dynamics and simulation.
//
// [Lookup] gives a [Model] by name. A parameter set is a []float64 in the order
// of [Model.Parameters]; [Model.Dynamics] checks one and turns it into the
// [Dynamics] that filters and [Simulate] work on. The equations are in
// docs/models.md.
//
// A model of your own is a [Definition] whose dynamics implement [General].
// [Register] makes it known; docs/own-models.md is the guide.
package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// TradingDays is the usual number of periods in a year.
const TradingDays = 252

// A Model is a named family of dynamics, at one sampling frequency.
type Model struct {
	definition     Definition
	periodsPerYear float64
	// rows has the values of the definition's columns, day by day.
	rows   [][]float64
	terms  Terms
	absent bool
}

// Name is the name by which [Lookup] finds the model.
func (m *Model) Name() string { return m.definition.Name }

// Summary describes the model in one line.
func (m *Model) Summary() string { return m.definition.Summary }

// PeriodsPerYear is the sampling frequency given to [Lookup].
func (m *Model) PeriodsPerYear() float64 { return m.periodsPerYear }

// Parameters describes the entries of a parameter set, in order.
func (m *Model) Parameters() []Parameter { return slices.Clone(m.definition.Parameters) }

// Constraints lists the limits that tie two parameters together.
func (m *Model) Constraints() []Constraint { return slices.Clone(m.definition.Constraints) }

// ParameterNames names the entries of a parameter set, in order.
func (m *Model) ParameterNames() []string {
	names := make([]string, len(m.definition.Parameters))
	for i, p := range m.definition.Parameters {
		names[i] = p.Name
	}
	return names
}

// Index returns the position of the named parameter in a parameter set.
func (m *Model) Index(name string) (int, error) {
	if i := m.index(name); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("model %s has no parameter %q: its parameters are %s%s",
		m.definition.Name, name, strings.Join(m.ParameterNames(), ", "), termOf(name))
}

func (m *Model) index(name string) int {
	parameters := m.definition.Parameters
	// Dynamics ask by the exact name, millions of times in a run.
	for i := range parameters {
		if parameters[i].Name == name {
			return i
		}
	}
	for i := range parameters {
		if strings.EqualFold(parameters[i].Name, name) {
			return i
		}
	}
	return -1
}

// Set puts a value for every parameter in order, and checks the result.
func (m *Model) Set(named map[string]float64) ([]float64, error) {
	values := make([]float64, len(m.definition.Parameters))
	missing := m.ParameterNames()
	for _, name := range slices.Sorted(maps.Keys(named)) {
		i, err := m.Index(name)
		if err != nil {
			return nil, err
		}
		values[i] = named[name]
		missing = slices.DeleteFunc(missing, func(other string) bool { return strings.EqualFold(other, name) })
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf("model %s also needs a value for %s", m.definition.Name, strings.Join(missing, ", "))
	}
	return values, m.Check(values)
}

// Check says why values is not a parameter set in the model's support, or
// returns nil.
func (m *Model) Check(values []float64) error {
	if len(values) != len(m.definition.Parameters) {
		return fmt.Errorf("model %s takes %d values (%s), not %d",
			m.definition.Name, len(m.definition.Parameters), strings.Join(m.ParameterNames(), ", "), len(values))
	}
	for i, p := range m.definition.Parameters {
		if err := p.Check(values[i]); err != nil {
			return err
		}
	}
	for _, c := range m.definition.Constraints {
		if err := c.Check(values[m.index(c.First)], values[m.index(c.Second)]); err != nil {
			return err
		}
	}
	return nil
}

// Dynamics returns the model's dynamics at values, or the error of [Model.Check].
// For a model with columns or a mean, [Split] gives what its definition returned.
func (m *Model) Dynamics(values []float64) (Dynamics, error) {
	if m.absent {
		return nil, fmt.Errorf("the model %s %w", m.Name(), ErrAbsent)
	}
	if err := m.Check(values); err != nil {
		return nil, err
	}
	return m.at(values), nil
}

// Example returns the dynamics at some parameter set. Its methods say which filters fit the model.
func (m *Model) Example() Dynamics { return m.at(m.Guess(nil)) }

func (m *Model) at(values []float64) Dynamics {
	named := Values{model: m, values: values}
	core := m.definition.Dynamics(named)
	plain, isLogVariance := core.(LogVariance)
	if m.terms.extendsVariance() {
		core = newExtended(plain, named)
	}
	days := Days{columns: m.definition.Columns, rows: m.rows, mean: newReturnMean(named, isLogVariance)}
	if days.IsZero() {
		return core
	}
	return dated{core, days}
}

// Guess returns a parameter set of the right order of magnitude for the
// returns, from which an optimiser can start.
func (m *Model) Guess(returns []float64) []float64 {
	scale := measure(returns, m.periodsPerYear)
	values := make([]float64, len(m.definition.Parameters))
	for i, p := range m.definition.Parameters {
		values[i] = p.Guess(scale)
	}
	return values
}

// Starts gives a guess and, if the parameters have [Parameter.SmallJumps], the start that those make of it.
func (m *Model) Starts(guess []float64) [][]float64 {
	second := slices.Clone(guess)
	for i, p := range m.definition.Parameters {
		second[i] *= cmp.Or(p.SmallJumps, 1)
	}
	if !slices.ContainsFunc(m.definition.Parameters, func(p Parameter) bool { return p.SmallJumps != 0 }) {
		return [][]float64{guess}
	}
	return [][]float64{guess, second}
}
