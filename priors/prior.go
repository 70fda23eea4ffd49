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
