package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
)

// jumps describes the jumps of some parameter sets by their medians.
type jumps struct {
	size, perYear float64
	// ordinary is the size of an ordinary day.
	ordinary float64
}

// jumpsOf has a size of NaN if any set has none, or if most have none where sizes are simulated.
func jumpsOf(run *runstore.Run, sets [][]float64) jumps {
	unknown := jumps{math.NaN(), math.NaN(), math.NaN()}
	if len(sets) == 0 {
		return unknown
	}
	// Simulation is slow, so it takes only some of the sets.
	const simulatedSets = 25
	isSimulated, stride := model.IsGeneral(run.Prior.Model().Example()), 1
	if isSimulated {
		stride = max(len(sets)/simulatedSets, 1)
	}
	var sizes, rates []float64
	for i := 0; i < len(sets); i += stride {
		d, err := run.Prior.Model().Dynamics(sets[i])
		if err != nil {
			return unknown
		}
		sizes = append(sizes, jumpSize(d))
		rates = append(rates, d.MeanIntensity())
	}
	if known := slices.DeleteFunc(slices.Clone(sizes), math.IsNaN); isSimulated && 2*len(known) > len(sizes) {
		sizes = known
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

const jumpsCheck = "the jumps' size"

// checkJumps asks whether jumps are what users take them for. It is not due where there are none.
func checkJumps(run *runstore.Run, sets [][]float64, cure string) Checks {
	m := run.Prior.Model()
	if m.IsAbsent() {
		return Checks{notMade(jumpsCheck, fmt.Sprintf("the model %s %v", m.Name(), model.ErrAbsent))}
	}
	switch j := jumpsOf(run, sets); {
	case m.Example().MeanIntensity() == 0 || j.perYear == 0:
		return nil
	case j.size > j.ordinary:
		return Checks{passed(jumpsCheck)}
	case j.areOrdinary():
		return Checks{failed(jumpsCheck, fmt.Sprintf(
			"the jumps are no larger than an ordinary %[1]s: about %[2]s a year, of %[3]s%% each, where an ordinary %[1]s moves %[4]s%%. "+
				"They only reshape the ordinary shock, so do not read their rate, sizes or probabilities as those of crashes. "+
				"To model rare large moves, %[5]s; or compare with a model without jumps",
			periodOfRun(run), twoDigits(j.perYear), twoDigits(100*j.size), twoDigits(100*j.ordinary), cure))}
	case model.IsGeneral(m.Example()):
		return Checks{notMade(jumpsCheck, "the model's Step drew no jumps to measure. Let it set Jumps and ReturnJump in its Period")}
	}
	return Checks{notMade(jumpsCheck, "some parameter sets give it no value. Make the run again")}
}
