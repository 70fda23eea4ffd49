package modeltest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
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
		day, state := ahead(), model.State{Level: level, Intensity: d.MeanIntensity()}
		day.Return = d.Step(random, &state, day).Return
		s.days, s.next = append(s.days, day), append(s.next, state.Level)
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
	day, returns := without(s.days[0], observed), make([]float64, len(s.days))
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
		returns[i], day.Return = law.cdf(y), y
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

// uniform tests transforms by their distribution and the first two moments of their
// normal scores, and that those are not correlated with the scores of earlier transforms.
func uniform(fault string, transforms, earlier []float64) error {
	const mostErrors, mostKolmogorov = 5, 2.7
	root, own := math.Sqrt(float64(len(transforms))), scores(transforms)
	distance := 0.0
	for i, u := range slices.Sorted(slices.Values(transforms)) {
		distance = max(distance, math.Abs(u-(float64(i)+0.5)/float64(len(transforms))))
	}
	mean, deviation := stat.MeanStdDev(own, nil)
	switch {
	case !(math.Abs(mean)*root < mostErrors):
		return fmt.Errorf("%s: it is %+.2g standard deviations off on average", fault, mean)
	case !(math.Abs(deviation-1)*root*math.Sqrt2 < mostErrors):
		return fmt.Errorf("%s: it spreads %.3g times as widely", fault, deviation)
	case !(distance*root < mostKolmogorov):
		return fmt.Errorf("%s: their distribution functions differ by %.2g", fault, distance)
	case earlier == nil:
		return nil
	}
	ofReturn := scores(earlier)
	sizes := floats.MulTo(make([]float64, len(ofReturn)), ofReturn, ofReturn)
	for _, other := range [][]float64{ofReturn, sizes} {
		if correlation := stat.Correlation(own, other, nil); !(math.Abs(correlation)*root < mostErrors) {
			return fmt.Errorf("%s: what is left over has a correlation of %+.2g with the return or its size", fault, correlation)
		}
	}
	return nil
}

func scores(transforms []float64) []float64 {
	scores := make([]float64, len(transforms))
	for i, u := range transforms {
		if scores[i] = u; !math.IsNaN(u) {
			scores[i] = distuv.UnitNormal.Quantile(min(max(u, 1e-12), 1-1e-12))
		}
	}
	return scores
}

// axisAround lays points evenly among the values, and ever wider apart beyond them.
// If the values are all positive, it does so in their logs.
func axisAround(values []float64, count int) []float64 {
	const reach = 7
	sorted, inLogs := slices.Sorted(slices.Values(values)), floats.Min(values) > 0
	if inLogs {
		for i := range sorted {
			sorted[i] = math.Log(sorted[i])
		}
	}
	centre, scale := sorted[len(sorted)/2], (sorted[3*len(sorted)/4]-sorted[len(sorted)/4])/2
	points := floats.Span(make([]float64, count), -reach, reach)
	for i, u := range points {
		if points[i] = centre + scale*math.Sinh(u); inLogs {
			points[i] = math.Exp(min(max(points[i], -300), 300))
		}
	}
	return points
}

// A table is a distribution function at rising points, by the trapezoid rule.
type table struct{ points, cumulative []float64 }

func tabulate(points []float64, logDensity func(float64) float64) table {
	t, previous := table{points, make([]float64, len(points))}, 0.0
	for i, x := range points {
		density := math.Exp(logDensity(x))
		if i > 0 {
			t.cumulative[i] = t.cumulative[i-1] + (x-points[i-1])*(density+previous)/2
		}
		previous = density
	}
	return t
}

func (t table) total() float64 { return t.cumulative[len(t.cumulative)-1] }

func (t table) cdf(x float64) float64 {
	above, _ := slices.BinarySearch(t.points, x)
	above = min(max(above, 1), len(t.points)-1)
	share := (x - t.points[above-1]) / (t.points[above] - t.points[above-1])
	return (t.cumulative[above-1] + share*(t.cumulative[above]-t.cumulative[above-1])) / t.total()
}

// integrate works in the log of a positive range, where a gamma's pole at zero does no harm.
func integrate(logDensity func(float64) float64, from, to float64) float64 {
	const points = 200
	if from > 0 {
		return quad.Fixed(func(u float64) float64 { return math.Exp(logDensity(math.Exp(u)) + u) }, math.Log(from), math.Log(to), points, nil, 0)
	}
	return quad.Fixed(func(x float64) float64 { return math.Exp(logDensity(x)) }, from, to, points, nil, 0)
}
