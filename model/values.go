package model

import "math"

// Values is a parameter set that is read by name.
type Values struct {
	model  *Model
	values []float64
	// unknown, if set, collects the names that were asked for in vain.
	unknown *[]string
}

// Of returns a parameter's value. For a name that the model lacks it returns NaN, and [New] refuses the model.
func (v Values) Of(name string) float64 {
	if i := v.model.index(name); i >= 0 {
		return v.values[i]
	}
	if v.unknown != nil {
		*v.unknown = append(*v.unknown, name)
	}
	return math.NaN()
}

// orZero is how the smaller built-in models nest in the larger ones.
func (v Values) orZero(name string) float64 {
	if i := v.model.index(name); i >= 0 {
		return v.values[i]
	}
	return 0
}

// PeriodsPerYear is the model's sampling frequency.
func (v Values) PeriodsPerYear() float64 { return v.model.periodsPerYear }
