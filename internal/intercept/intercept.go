// Package intercept finds the parameter that makes up for a regressor's average.
package intercept

import (
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// An Intercept is an unbounded parameter that acts as a constant regressor would.
type Intercept struct {
	// Name is empty if the model has none.
	Name string
	// PerUnit is the change in it that adds one percent to the return, or one to the log variance.
	PerUnit float64
}

// IsLogVariance reports whether a model is a log variance, with or without terms.
func IsLogVariance(m *model.Model) bool {
	switch core, _ := model.Split(m.Example()); core.(type) {
	case model.LogVariance, *model.Extended:
		return true
	}
	return false
}

// OfMean is b0 for a log variance, and otherwise the annual drift.
func OfMean(m *model.Model) Intercept {
	if IsLogVariance(m) {
		return firstOf(m, 1, "b0")
	}
	return firstOf(m, m.PeriodsPerYear()/100, "mu", "mu0")
}

// OfVariance is the mean of a log variance.
func OfVariance(m *model.Model) Intercept {
	if !IsLogVariance(m) {
		return Intercept{}
	}
	return firstOf(m, 1, "mu")
}

func firstOf(m *model.Model, perUnit float64, names ...string) Intercept {
	for _, name := range names {
		index, err := m.Index(name)
		if err != nil {
			continue
		}
		if p := m.Parameters()[index]; math.IsInf(p.Lower, -1) && math.IsInf(p.Upper, 1) {
			return Intercept{name, perUnit}
		}
	}
	return Intercept{}
}
