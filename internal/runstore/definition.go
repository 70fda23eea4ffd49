package runstore

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/model"
)

// A Definition describes a model that is not built in, well enough to read its runs without it.
type Definition struct {
	Summary    string                `json:"summary"`
	Parameters []ParameterDefinition `json:"parameters"`
}

// A ParameterDefinition is a [model.Parameter] as it is stored. An infinite bound is null.
type ParameterDefinition struct {
	Name       string          `json:"name"`
	Meaning    string          `json:"meaning"`
	Lower      jsonfloat.Value `json:"lower"`
	Upper      jsonfloat.Value `json:"upper"`
	AllowsZero bool            `json:"allows_zero"`
	Prior      string          `json:"default_prior"`
}

// DefinitionOf is nil for a built-in model.
func DefinitionOf(m *model.Model) *Definition {
	if model.IsBuiltIn(m.Name()) {
		return nil
	}
	d := &Definition{Summary: m.Summary(), Parameters: []ParameterDefinition{}}
	for _, p := range m.Parameters() {
		d.Parameters = append(d.Parameters, ParameterDefinition{p.Name, p.Meaning, jsonfloat.Value(p.Lower), jsonfloat.Value(p.Upper), p.AllowsZero, p.Prior})
	}
	return d
}

func (p ParameterDefinition) parameter() model.Parameter {
	parameter := model.Parameter{Name: p.Name, Meaning: p.Meaning, Lower: math.Inf(-1), Upper: math.Inf(1), AllowsZero: p.AllowsZero, Prior: p.Prior}
	if p.Lower.Exists() {
		parameter.Lower = float64(p.Lower)
	}
	if p.Upper.Exists() {
		parameter.Upper = float64(p.Upper)
	}
	return parameter
}

// agreesWith reports whether two definitions have the same parameters with the same support. Wording may differ.
func (d *Definition) agreesWith(other *Definition) bool {
	if d == nil || other == nil {
		return d == other
	}
	return slices.EqualFunc(d.Parameters, other.Parameters, func(a, b ParameterDefinition) bool {
		return a.parameter().Support() == b.parameter().Support()
	})
}
