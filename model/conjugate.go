package model

import (
	"errors"
	"fmt"
	"math"
)

// A ConjugateForm says which parameter plays which part in the model of Johannes,
// Polson and Stroud (2006). With percent returns r and x_0 ~ N(0, 2²):
//
//	x' = Intercept + Persistence x + ShockDeviation η
//	r  = exp(x'/2) e + Bernoulli(JumpProbability) N(JumpMean, JumpDeviation²)
//
// Given the states, its parameters have conjugate posteriors, which the samplers
// gibbs, storvik and practical draw from. They refuse a model that has no such form.
//
// Each field is a parameter's name. The model has these six parameters and no
// others, in any order, and its Dynamics is [ConjugateForm.Dynamics].
type ConjugateForm struct {
	Intercept, Persistence, ShockDeviation   string
	JumpProbability, JumpMean, JumpDeviation string
}

// Dynamics gives the form's equations, for a [Definition].
func (f ConjugateForm) Dynamics(v Values) Dynamics {
	alpha := v.Of(f.Intercept)
	beta := v.Of(f.Persistence)
	sigma := v.Of(f.ShockDeviation)
	return LogVariance{
		Intercept: alpha, Phi: beta, Sigma: sigma,
		Lambda: v.Of(f.JumpProbability), MuZ: v.Of(f.JumpMean), SigmaZ: v.Of(f.JumpDeviation),
		// The first day is one step after x_0.
		StartMean: alpha, StartDeviation: math.Hypot(2*beta, sigma),
		PeriodsPerYear: v.PeriodsPerYear(),
	}
}

// ConjugateForm returns the model's conjugate form, and reports whether it has one.
func (m *Model) ConjugateForm() (ConjugateForm, bool) {
	if m.definition.Conjugate == nil {
		return ConjugateForm{}, false
	}
	return *m.definition.Conjugate, true
}

// checkConjugateForm refuses a form that is not the model's. The conjugate samplers
// never call the dynamics, so they would draw from another posterior with no sign of it.
func (m *Model) checkConjugateForm() error {
	form, ok := m.ConjugateForm()
	if !ok {
		return nil
	}
	inf := math.Inf(1)
	parts := []struct {
		part, name   string
		lower, upper float64
		// probe is a value in the support that no other part has.
		probe float64
	}{
		{"Intercept", form.Intercept, -inf, inf, 0.03},
		{"Persistence", form.Persistence, -inf, inf, 0.9},
		{"ShockDeviation", form.ShockDeviation, 0, inf, 0.2},
		{"JumpProbability", form.JumpProbability, 0, 1, 0.01},
		{"JumpMean", form.JumpMean, -inf, inf, -1.5},
		{"JumpDeviation", form.JumpDeviation, 0, inf, 4},
	}
	d := m.definition
	if len(d.Parameters) != len(parts) || len(d.Constraints) > 0 || len(d.Columns) > 0 {
		return errors.New("a conjugate form has six parameters, no constraints and no columns: leave Conjugate nil")
	}
	probes := make([]float64, len(parts))
	for _, p := range parts {
		i := m.exactIndex(p.name)
		if i < 0 || probes[i] != 0 {
			return fmt.Errorf("the %s of its conjugate form is %q: give the exact name of a parameter that plays no other part", p.part, p.name)
		}
		if d.Parameters[i].Lower != p.lower || d.Parameters[i].Upper != p.upper {
			return fmt.Errorf("%s is the %s of its conjugate form: give it the bounds %g and %g", p.name, p.part, p.lower, p.upper)
		}
		probes[i] = p.probe
	}
	values := Values{model: m, values: probes}
	if own, ok := d.Dynamics(values).(LogVariance); !ok || own != form.Dynamics(values) {
		return errors.New("its Dynamics are not those of its conjugate form: use the form's method Dynamics, or leave Conjugate nil")
	}
	return nil
}
