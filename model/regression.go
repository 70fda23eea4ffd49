package model

import "math"

// A slope is a coefficient on one of a day's columns.
type slope struct {
	column int
	value  float64
}

type slopes []slope

func (v Values) slopes(prefix string, columns []string) (s slopes) {
	for _, name := range columns {
		s = append(s, slope{v.model.column(name), v.Of(coefficientName(prefix, name))})
	}
	return s
}

// on is NaN on a day whose columns are not known.
func (s slopes) on(day Day) (sum float64) {
	for _, one := range s {
		if one.column >= len(day.Columns) {
			return math.NaN()
		}
		sum += one.value * day.Columns[one.column]
	}
	return sum
}

// A returnMean is the part of the return that the terms explain, in percent.
type returnMean struct {
	constant, ar float64
	slopes       slopes
}

// newReturnMean is nil if there is none.
func newReturnMean(v Values, lacksDrift bool) *returnMean {
	t := v.model.terms
	if t.Mean == NoMean && len(t.Regressors) == 0 {
		return nil
	}
	mean := &returnMean{slopes: v.slopes("b_", t.Regressors)}
	if t.Mean != NoMean && lacksDrift {
		mean.constant = v.Of("b0")
	}
	if t.Mean == AR1Mean {
		mean.ar = v.Of("ar")
	}
	return mean
}
