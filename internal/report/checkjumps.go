package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
)

// jumpSize is the root mean square of what one jump adds to a log return.
func jumpSize(dynamics model.Dynamics) float64 {
	switch d := dynamics.(type) {
	case model.Discrete:
		state := model.State{Level: model.LevelOf(d, 0.2), Intensity: d.MeanIntensity()} // The size is the same at any level.
		calm, jump := d.Law(state, 0), d.Law(state, 1)
		// The variance's jump is exponential, so its part of the return has this mean and this sd.
		loaded := jump.JumpLoading * jump.JumpScale
		mean := jump.ReturnMean - calm.ReturnMean + loaded
		variance := jump.ReturnVariance - calm.ReturnVariance + loaded*loaded
		return math.Sqrt(mean*mean + variance)
	case model.Bates:
		square := 0.0
		for _, size := range d.Sizes {
			square += size.Weight * (size.Mean*size.Mean + size.Deviation*size.Deviation)
		}
		return math.Sqrt(square)
	}
	return math.NaN()
}

// jumps describes the jumps of some parameter sets by their medians.
type jumps struct {
	size, perYear float64
	// ordinary is the size of an ordinary day.
	ordinary float64
}

// jumpsOf has a size of NaN if any set has none.
func jumpsOf(run *runstore.Run, sets [][]float64) jumps {
	unknown := jumps{math.NaN(), math.NaN(), math.NaN()}
	if len(sets) == 0 {
		return unknown
	}
	var sizes, rates []float64
	for _, values := range sets {
		d, err := run.Prior.Model().Dynamics(values)
		if err != nil {
			return unknown
		}
		sizes, rates = append(sizes, jumpSize(d)), append(rates, d.MeanIntensity())
	}
	return jumps{median(sizes), median(rates), ordinaryDay(run.Series.Returns)}
}

// ordinaryDay is the root mean square of the returns but for the outliers, one of
// which can make the standard deviation of a short series as large as a jump.
func ordinaryDay(returns []float64) float64 {
	// For normal returns this many median sizes are four standard deviations.
	const outlier = 6
	var sizes, squares []float64
	for _, y := range returns {
		if y != 0 {
			sizes = append(sizes, math.Abs(y))
		}
	}
	limit := outlier * median(sizes)
	for _, y := range returns {
		if math.Abs(y) <= limit {
			squares = append(squares, y*y)
		}
	}
	return math.Sqrt(stat.Mean(squares, nil))
}

func (j jumps) areOrdinary() bool { return j.perYear > 0 && j.size <= j.ordinary }

// median is NaN if any value is.
func median(values []float64) float64 {
	if len(values) == 0 || slices.ContainsFunc(values, math.IsNaN) {
		return math.NaN()
	}
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// checkJumps asks whether jumps are what users take them for. It is not due where there are none.
func checkJumps(run *runstore.Run, sets [][]float64, cure string) Checks {
	const name = "the jumps' size"
	switch j := jumpsOf(run, sets); {
	case run.Prior.Model().Example().MeanIntensity() == 0 || j.perYear == 0:
		return nil
	case j.size > j.ordinary:
		return Checks{passed(name)}
	case j.areOrdinary():
		return Checks{failed(name, fmt.Sprintf(
			"the jumps are no larger than an ordinary day: about %s a year, of %s%% each, where an ordinary day moves %s%%. "+
				"They only reshape the daily shock, so do not read their rate, sizes or probabilities as those of crashes. "+
				"To model rare large moves, %s; or compare with a model without jumps",
			twoDigits(j.perYear), twoDigits(100*j.size), twoDigits(100*j.ordinary), cure))}
	}
	return Checks{notMade(name, "some parameter sets give it no value. Make the run again")}
}

// twoDigits writes two significant digits, or a whole number, with no exponent.
func twoDigits(x float64) string { return Beside(x, 10*math.Abs(x)) }
