package mle

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/intercept"
	"github.com/jumpvol/jumpvol/model"
)

// A standardized coefficient is that of its regressor less its mean, over its spread. The search
// moves those, so that neither its steps nor what it calls flat depend on a column's unit or origin.
type standardized struct {
	// coefficient and intercept are indexes into a parameter set.
	coefficient, intercept int
	spread                 float64
	// offset is the regressor's mean in the intercept's unit. It is zero if no intercept is free.
	offset float64
}

// standardize describes the free coefficients of the problem's regressors.
func (s *search) standardize() []standardized {
	terms := s.Model.Terms()
	inMean, inVariance := terms.Coefficients()
	return slices.Concat(
		s.standardizeAbout(intercept.OfMean(s.Model), inMean, terms.Regressors),
		s.standardizeAbout(intercept.OfVariance(s.Model), inVariance, terms.VarianceRegressors),
	)
}

func (s *search) standardizeAbout(constant intercept.Intercept, coefficients, columns []string) (all []standardized) {
	free := s.prior.Names()
	for k, name := range coefficients {
		mean, spread := stat.PopMeanStdDev(s.column(columns[k]), nil)
		one := standardized{spread: math.Hypot(mean, spread)}
		// A column that varies by rounding alone is a second intercept, and must stay unidentified.
		const rounding = 1e-12
		if slices.Contains(free, constant.Name) && spread > rounding*math.Abs(mean) {
			one.intercept = s.index(constant.Name)
			one.spread = spread
			one.offset = mean * constant.PerUnit
		}
		if slices.Contains(free, name) && one.spread > 0 {
			one.coefficient = s.index(name)
			all = append(all, one)
		}
	}
	return all
}

// column has the values of one of the model's columns, on the days that have them.
func (s *search) column(name string) (values []float64) {
	k := slices.IndexFunc(s.Model.Columns(), func(c model.Column) bool { return strings.EqualFold(c.Name, name) })
	_, days := model.Split(s.Model.Example())
	for t := range s.Returns {
		if day := days.At(s.Returns, t); k < len(day.Columns) {
			values = append(values, day.Columns[k])
		}
	}
	return values
}

// constrain returns the parameter set at a point. The prior is that of the standardized coefficients.
func (s *search) constrain(point []float64) (values []float64, logPrior float64) {
	values, logPrior = s.prior.Constrain(point)
	for _, r := range s.regressors {
		values[r.coefficient] /= r.spread
		values[r.intercept] -= r.offset * values[r.coefficient]
	}
	return values, logPrior
}

// nearest is the point of a parameter set, or of one near it that the support holds.
func (s *search) nearest(values []float64) []float64 {
	values = slices.Clone(values)
	for _, r := range s.regressors {
		values[r.intercept] += r.offset * values[r.coefficient]
		values[r.coefficient] *= r.spread
	}
	return s.prior.Nearest(values)
}
