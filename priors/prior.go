// Package priors builds the prior of a model's parameters, and maps the free
// ones to the unconstrained space in which samplers and optimisers move.
//
// [New] starts from the model's defaults, replaces some by [Statement]s and
// holds some parameters fixed. Every prior is restricted to the model's support
// and normalised there, so that it can enter an evidence. docs/models.md lists
// the defaults.
package priors

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumpvol/jumpvol/model"
)

// A Prior is a joint law on a model's parameter sets.
//
// A parameter set has all of the model's parameters, and a draw or a point only
// the free ones. The methods that convert between them panic at a slice of the
// wrong length.
type Prior struct {
	model *model.Model
	// fixed is a parameter set with NaN for each free parameter.
	fixed []float64
	free  []marginal
	ties  []tie
	// logMass is the log of the share of the marginals that the ties leave.
	logMass float64
}

// A tie is a constraint between two free parameters, by their places in free.
type tie struct {
	model.Constraint
	first, second int
}

// New returns the model's default prior, with the statements in place of the
// defaults that they name, and with the fixed parameters held at their values.
// Fixing a parameter drops its prior, and priors that it scales use its value.
func New(m *model.Model, statements []Statement, fixed map[string]float64) (*Prior, error) {
	p := &Prior{model: m}
	if err := p.fix(fixed); err != nil {
		return nil, err
	}
	chosen, err := p.choose(statements)
	if err != nil {
		return nil, err
	}
	for i, parameter := range m.Parameters() {
		if math.IsNaN(p.fixed[i]) {
			marginal, err := newMarginal(chosen[i], parameter, i)
			if err != nil {
				return nil, err
			}
			p.free = append(p.free, marginal)
		}
	}
	if err := p.constrain(); err != nil {
		return nil, err
	}
	for i := range p.free {
		if err := p.complete(&p.free[i], chosen); err != nil {
			return nil, err
		}
	}
	return p, p.normalise()
}

func (p *Prior) fix(fixed map[string]float64) error {
	parameters := p.model.Parameters()
	p.fixed = slices.Repeat([]float64{math.NaN()}, len(parameters))
	for _, name := range slices.Sorted(maps.Keys(fixed)) {
		i, err := p.model.Index(name)
		if err != nil {
			return err
		}
		if err := parameters[i].Check(fixed[name]); err != nil {
			return err
		}
		p.fixed[i] = fixed[name]
	}
	return nil
}

// choose returns a statement for every parameter.
func (p *Prior) choose(statements []Statement) ([]Statement, error) {
	chosen := make([]Statement, len(p.fixed))
	for _, s := range statements {
		i, err := p.model.Index(s.Parameter)
		switch {
		case err != nil:
			return nil, err
		case chosen[i].Parameter != "":
			return nil, fmt.Errorf("%s has two priors: keep one", s.Parameter)
		case !math.IsNaN(p.fixed[i]):
			return nil, fmt.Errorf("%s is fixed and has a prior: keep one or the other", s.Parameter)
		}
		chosen[i] = s
	}
	for i, parameter := range p.model.Parameters() {
		if chosen[i].Parameter == "" {
			var err error
			if chosen[i], err = Parse(parameter.Prior); err != nil {
				return nil, err
			}
		}
		chosen[i].Parameter = parameter.Name // Statements are read without regard to case.
	}
	return chosen, nil
}

// constrain turns each of the model's constraints into a tie, a narrower
// interval or a check, as two, one or none of its parameters are free.
func (p *Prior) constrain() error {
	names := p.model.ParameterNames()
	for _, c := range p.model.Constraints() {
		first, second := slices.Index(p.Names(), c.First), slices.Index(p.Names(), c.Second)
		firstValue, secondValue := p.fixed[slices.Index(names, c.First)], p.fixed[slices.Index(names, c.Second)]
		switch {
		case first >= 0 && second >= 0:
			p.ties = append(p.ties, tie{c, first, second})
		case first >= 0:
			p.free[first].narrow(c.Interval(secondValue))
		case second >= 0:
			p.free[second].narrow(c.Interval(firstValue))
		default:
			if err := c.Check(firstValue, secondValue); err != nil {
				return err
			}
		}
	}
	return nil
}

// complete links a marginal to the parameter that scales it, and normalises it.
func (p *Prior) complete(m *marginal, chosen []Statement) error {
	scale, parameters := 1.0, p.model.Parameters()
	if name := m.statement.ScaledBy; name != "" {
		i, err := p.model.Index(name)
		switch {
		case err != nil:
			return fmt.Errorf("prior %s: %w", m.statement, err)
		case parameters[i].Lower < 0 || chosen[i].ScaledBy != "" || p.fixed[i] == 0:
			return fmt.Errorf("prior %s: its sd needs a positive parameter that is not scaled itself; give %s another prior, or fix it",
				m.statement, m.statement.Parameter)
		case math.IsNaN(p.fixed[i]):
			m.parent = i
		default:
			scale = p.fixed[i]
		}
	}
	m.own = m.scaled(scale)
	if !(m.own.mass > leastMass) {
		return fmt.Errorf("prior %s has next to no mass where the model allows it: choose one that covers %s",
			m.statement, parameters[m.index].Support())
	}
	return nil
}

// normalise integrates the share that each tie leaves, over the quantiles of
// its first parameter. No parameter is in two ties.
func (p *Prior) normalise() error {
	const points = 2000
	for _, t := range p.ties {
		first, second := &p.free[t.first], &p.free[t.second]
		if first.parent >= 0 || second.parent >= 0 {
			return fmt.Errorf("%s and %s are tied by %s, so their priors cannot be scaled by a free parameter: use numbers",
				t.First, t.Second, t.Rule)
		}
		share := 0.0
		for i := range points {
			share += second.share(t.Interval(first.own.quantile((float64(i)+0.5)/points))) / points
		}
		if share < 0.01 {
			return fmt.Errorf("the priors of %s and %s have under 1%% of their mass where %s: move them", t.First, t.Second, t.Rule)
		}
		p.logMass += math.Log(share)
	}
	return nil
}

// Model is the model whose parameters the prior describes.
func (p *Prior) Model() *model.Model { return p.model }

// Dim is the number of free parameters.
func (p *Prior) Dim() int { return len(p.free) }

// Names names the free parameters, in the model's order.
func (p *Prior) Names() []string {
	names := make([]string, len(p.free))
	for i := range p.free {
		names[i] = p.free[i].statement.Parameter
	}
	return names
}

// Statements gives the priors of the free parameters, defaults included.
func (p *Prior) Statements() []Statement {
	statements := make([]Statement, len(p.free))
	for i := range p.free {
		statements[i] = p.free[i].statement
		statements[i].Arguments = slices.Clone(statements[i].Arguments)
	}
	return statements
}

// Fixed gives the values of the fixed parameters.
func (p *Prior) Fixed() map[string]float64 {
	fixed := map[string]float64{}
	for i, name := range p.model.ParameterNames() {
		if !math.IsNaN(p.fixed[i]) {
			fixed[name] = p.fixed[i]
		}
	}
	return fixed
}

func (p *Prior) mustBeSet(values []float64) {
	if len(values) != len(p.fixed) {
		panic(fmt.Sprintf("priors: got %d values for the parameter set %v: Prior.Set adds the fixed ones to a draw", len(values), p.model.ParameterNames()))
	}
}

func (p *Prior) mustBeFree(values []float64) {
	if len(values) != len(p.free) {
		panic(fmt.Sprintf("priors: got %d values for the free parameters %v: Prior.Free picks those from a parameter set", len(values), p.Names()))
	}
}

// Free picks the free parameters from a parameter set.
func (p *Prior) Free(values []float64) []float64 {
	p.mustBeSet(values)
	free := make([]float64, len(p.free))
	for i := range p.free {
		free[i] = values[p.free[i].index]
	}
	return free
}

// Set is the inverse of [Prior.Free]: it adds the fixed parameters.
func (p *Prior) Set(free []float64) []float64 {
	p.mustBeFree(free)
	values := slices.Clone(p.fixed)
	for i := range p.free {
		values[p.free[i].index] = free[i]
	}
	return values
}

// Sets applies [Prior.Set] to draws. With every parameter fixed there are no
// draws, and it returns the one set that there is.
func (p *Prior) Sets(draws [][]float64) [][]float64 {
	if p.Dim() == 0 {
		return [][]float64{p.Set(nil)}
	}
	sets := make([][]float64, len(draws))
	for i, free := range draws {
		sets[i] = p.Set(free)
	}
	return sets
}

// LogDensity is the normalised log density of a parameter set's free parameters.
func (p *Prior) LogDensity(values []float64) float64 {
	if p.model.Check(values) != nil {
		return math.Inf(-1)
	}
	sum := -p.logMass
	for i := range p.free {
		sum += p.free[i].logDensity(values)
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return math.Inf(-1)
	}
	return sum
}

// Rand draws a parameter set. It fails for a prior so extreme that its draws
// overflow, or round to a bound.
func (p *Prior) Rand(source rand.Source) ([]float64, error) {
	random := rand.New(source)
	for range 10000 {
		if values := p.quantiles(random.Float64); !math.IsInf(p.LogDensity(values), -1) {
			return values, nil
		}
	}
	return nil, fmt.Errorf("the priors %v give no usable value: make them less extreme", p.Statements())
}

// quantiles sets each free parameter to a quantile of its marginal, parents first.
func (p *Prior) quantiles(level func() float64) []float64 {
	values := slices.Clone(p.fixed)
	for _, scaled := range []bool{false, true} {
		for i := range p.free {
			if m := &p.free[i]; (m.parent >= 0) == scaled {
				values[m.index] = m.law(values).quantile(level())
			}
		}
	}
	return values
}
