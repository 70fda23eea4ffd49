package priors

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/model"
)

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
		first := slices.Index(p.Names(), c.First)
		second := slices.Index(p.Names(), c.Second)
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
	scale := 1.0
	parameters := p.model.Parameters()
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
