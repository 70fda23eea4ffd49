package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A Definition is all that a model has to supply.
type Definition struct {
	// Name is in lower case, and Summary describes the model in one line.
	Name, Summary string
	Parameters    []Parameter
	// Constraints name the model's own parameters, and none of those is in two.
	Constraints []Constraint
	// Columns are the daily figures that the model reads beside the return.
	Columns []Column
	// Dynamics receives values that lie in the support. It is called, and its
	// results are used, on several threads at once.
	Dynamics func(values Values) Dynamics
	// Conjugate is optional. It opens the model to the samplers gibbs, storvik and practical.
	Conjugate *ConjugateForm
}

// A Family defines a model for data with a number of returns a year.
type Family func(periodsPerYear float64) Definition

// New returns a family's model without registering it, or says what is wrong with its definition.
func New(family Family, periodsPerYear float64) (*Model, error) {
	if err := checkFrequency(periodsPerYear); err != nil {
		return nil, err
	}
	if family == nil {
		return nil, errors.New("the model's family is nil: give a function that returns its Definition")
	}
	m := &Model{definition: family(periodsPerYear), periodsPerYear: periodsPerYear}
	if err := m.checkDefinition(); err != nil {
		return nil, fmt.Errorf("the definition of model %q: %w", m.Name(), err)
	}
	return m, nil
}

func checkFrequency(periodsPerYear float64) error {
	if !(periodsPerYear > 0) || math.IsInf(periodsPerYear, 0) {
		return fmt.Errorf("periods per year is %g: it must be positive, such as 252 for daily or 52 for weekly data", periodsPerYear)
	}
	return nil
}

var (
	modelName     = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)
	parameterName = regexp.MustCompile(`^[a-z](\w*[A-Za-z0-9])?$`)
)

func (m *Model) checkDefinition() error {
	switch d := m.definition; {
	case !modelName.MatchString(d.Name):
		return errors.New("its name must be lower-case letters, digits, - and _, and begin with a letter")
	case d.Dynamics == nil:
		return errors.New("it has no Dynamics: set that function")
	}
	if err := cmp.Or(m.checkParameters(), m.checkConstraints(), m.checkColumns()); err != nil {
		return err
	}
	if err := m.checkConjugateForm(); err != nil {
		return err
	}
	guess := m.Guess(nil)
	if err := m.Check(guess); err != nil {
		return fmt.Errorf("its guess: %w", err)
	}
	return m.checkDynamics(guess)
}

func (m *Model) checkDynamics(guess []float64) error {
	var unknown []string
	dynamics := m.definition.Dynamics(Values{model: m, values: guess, unknown: &unknown})
	switch {
	case unknown != nil:
		return fmt.Errorf("its Dynamics reads %q, but its parameters are %s", unknown, strings.Join(m.ParameterNames(), ", "))
	case dynamics == nil || dynamics.Start() == nil:
		return errors.New("its Dynamics, or their Start, returns nil")
	}
	_, draws := dynamics.(startDrawer)
	if _, inverts := dynamics.Start().(invertible); !draws && !inverts {
		return errors.New("its Start cannot be drawn from: give it the method Quantile(p float64) float64")
	}
	if _, isMemoryless := dynamics.(Memoryless); isMemoryless && len(m.definition.Columns) > 0 {
		return errors.New("it has columns, and claims to read only the return: remove the method ReadsOnlyTheReturn")
	}
	if len(m.definition.Columns) > 0 && !IsGeneral(dynamics) {
		return errors.New("it has columns, which only model.General dynamics read: add LogDensity and Next")
	}
	return nil
}

func (m *Model) checkParameters() error {
	for i, p := range m.definition.Parameters {
		switch {
		case !parameterName.MatchString(p.Name):
			return fmt.Errorf("the parameter name %q must be letters, digits and _, and begin with a lower-case letter", p.Name)
		case m.index(p.Name) != i:
			return fmt.Errorf("it has two parameters named %s", p.Name)
		case !(p.Lower < p.Upper):
			return fmt.Errorf("%s has the bounds %g and %g: the lower must be below the upper, and either may be infinite", p.Name, p.Lower, p.Upper)
		case p.Guess == nil:
			return fmt.Errorf("%s has no Guess: make it by model.Positive, model.Between or model.Unbounded", p.Name)
		case !strings.HasPrefix(p.Prior, p.Name):
			return fmt.Errorf("%s has the prior %q: write it as in %s=normal(0,1)", p.Name, p.Prior, p.Name)
		}
	}
	return nil
}

// exactIndex is a parameter's position, or −1. Users may write a name in any letter case, but a
// definition must spell its own names alike throughout, since priors and samplers compare them exactly.
func (m *Model) exactIndex(name string) int { return slices.Index(m.ParameterNames(), name) }

func (m *Model) checkConstraints() error {
	var tied []string
	for _, c := range m.definition.Constraints {
		first, second := m.exactIndex(c.First), m.exactIndex(c.Second)
		isInOrder := 0 <= first && first < second
		isTiedTwice := slices.Contains(tied, c.First) || slices.Contains(tied, c.Second)
		if c.Interval == nil || !isInOrder || isTiedTwice {
			return fmt.Errorf("the constraint %q needs an Interval, and the exact names of two parameters, in their order, that are in no other constraint", c.Rule)
		}
		tied = append(tied, c.First, c.Second)
	}
	return nil
}

func (m *Model) checkColumns() error {
	for k, column := range m.definition.Columns {
		sameName := func(other Column) bool { return strings.EqualFold(other.Name, column.Name) }
		if column.Name == "" || slices.ContainsFunc(m.definition.Columns[:k], sameName) {
			return fmt.Errorf("column %d has no name of its own", k+1)
		}
	}
	return nil
}
