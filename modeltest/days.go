package modeltest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

const (
	sampleSize = 20_000
	// Each draw of a column needs an integral of its own, so fewer are used.
	columnSampleSize = 1500
)

// A sample holds days that the simulator drew from one level.
type sample struct {
	dynamics model.General
	level    float64
	days     []model.Day
	next     []float64
}

func simulateDays(d model.General, level float64, ahead func() model.Day, random *rand.Rand) sample {
	s := sample{dynamics: d, level: level}
	for range sampleSize {
		day := ahead()
		state := model.State{Level: level, Intensity: d.MeanIntensity()}
		day.Return = d.Step(random, &state, day).Return
		s.days = append(s.days, day)
		s.next = append(s.next, state.Level)
	}
	return s
}

// check takes the day's figures one at a time, each given those before it. Under
// a right model their probability integral transforms are uniform and independent (Rosenblatt 1952).
func (s sample) check(columns []model.Column) error {
	var observed []int
	for k, column := range columns {
		if column.Observed {
			observed = append(observed, k)
		}
	}
	ofReturns, err := s.returnTransforms(observed)
	if err != nil {
		return err
	}
	faults := []error{uniform("the return that Step draws does not follow LogDensity", ofReturns, nil)}
	for i, k := range observed {
		transforms, err := s.columnTransforms(k, observed[i+1:])
		if err == nil {
			err = uniform("what Step draws does not follow LogDensity", transforms, ofReturns[:len(transforms)])
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("in the column %q, %w", columns[k].Name, err))
		}
	}
	transforms, err := s.nextTransforms()
	if err == nil {
		err = uniform("the level that Step draws does not follow Next", transforms, ofReturns)
	}
	return errors.Join(append(faults, err)...)
}

// without returns a copy of the day in which some columns are missing.
func without(day model.Day, missing []int) model.Day {
	day.Columns = slices.Clone(day.Columns)
	for _, k := range missing {
		day.Columns[k] = math.NaN()
	}
	return day
}

func (s sample) returnTransforms(observed []int) ([]float64, error) {
	day := without(s.days[0], observed)
	returns := make([]float64, len(s.days))
	for i := range returns {
		returns[i] = s.days[i].Return
	}
	law := tabulate(axisAround(returns, 20_000), func(y float64) float64 {
		day.Return = y
		return s.dynamics.LogDensity(s.level, day)
	})
	if !(math.Abs(law.total()-1) < 1e-3) {
		return nil, fmt.Errorf("the density of the return integrates to %.4g, not 1: LogDensity must be that of a decimal log return, "+
			"with all its constants, and must leave out columns that are NaN", law.total())
	}
	own, hasCDF := s.dynamics.(model.ReturnCDF)
	for i, y := range returns {
		returns[i] = law.cdf(y)
		day.Return = y
		if hasCDF && !(math.Abs(own.ReturnCDF(s.level, day)-returns[i]) < 1e-3) {
			return nil, fmt.Errorf("at the return %.4g, ReturnCDF is %.4f but LogDensity integrates to %.4f", y, own.ReturnCDF(s.level, day), returns[i])
		}
	}
	return returns, nil
}

func (s sample) columnTransforms(k int, later []int) ([]float64, error) {
	values := make([]float64, columnSampleSize)
	for i := range values {
		values[i] = s.days[i].Columns[k]
	}
	if floats.HasNaN(values) {
		return nil, errors.New("a value is missing: Step must write it into day.Columns")
	}
	points := axisAround(values, 1200)
	for i, value := range values {
		day := without(s.days[i], append(slices.Clone(later), k))
		before := s.dynamics.LogDensity(s.level, day)
		law := tabulate(points, func(x float64) float64 {
			day.Columns[k] = x
			return s.dynamics.LogDensity(s.level, day) - before
		})
		if !(math.Abs(law.total()-1) < 0.02) {
			return nil, fmt.Errorf("the density integrates to %.4g, not 1: LogDensity must be that of the column's own values, with all its constants", law.total())
		}
		values[i] = law.cdf(value)
	}
	return values, nil
}

func (s sample) nextTransforms() ([]float64, error) {
	transforms := make([]float64, len(s.days))
	for i, day := range s.days {
		total := 0.0
		for _, c := range s.dynamics.Next(nil, s.level, day) {
			normal := distuv.Normal{Mu: c.Mean, Sigma: c.Deviation}
			transforms[i] += c.Weight * normal.CDF(s.next[i])
			if s.dynamics.Domain() == model.NonNegative {
				transforms[i] -= c.Weight * normal.CDF(-s.next[i])
			}
			total += c.Weight
		}
		if !(math.Abs(total-1) < 1e-6) {
			return nil, fmt.Errorf("the weights that Next gives sum to %g, not 1", total)
		}
	}
	return transforms, nil
}
