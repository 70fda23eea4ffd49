package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
)

func forecastsCheck(period Period) string { return fmt.Sprintf("the one-%s forecasts", period) }

// KnownTransforms are those of the run's days that have one.
func KnownTransforms(run *runstore.Run) []float64 {
	transforms, _ := run.Transforms() // [ChecksOf] reports the error, and the days left out.
	return slices.DeleteFunc(slices.Clone(transforms), math.IsNaN)
}

// checkForecasts tests the days that have a transform, and says if some have none.
func checkForecasts(run *runstore.Run) (checks Checks) {
	transforms, err := run.Transforms()
	if err != nil {
		return Checks{notMade(forecastsCheck(periodOfRun(run)), err.Error())}
	}
	known := KnownTransforms(run)
	if first := slices.IndexFunc(transforms, math.IsNaN); first >= 0 {
		checks = append(checks, notMade("every day's forecast", fmt.Sprintf(
			"the pit is missing on %d of %d days, first on %s, and the tests leave those out. Make the run again, with --force",
			len(transforms)-len(known), len(transforms), run.Series.Label(first))))
	}
	return slices.Concat(checks, CheckTransforms(run, known))
}

// CheckTransforms judges a run's one-period forecasts, and names the term that would mend them.
func CheckTransforms(run *runstore.Run, transforms []float64) Checks {
	m := run.Prior.Model()
	return slices.Concat(checkTests(forecast.Calibration(transforms), fatTailCure(m, transforms), periodOfRun(run)), CheckDrift(m, transforms))
}

// checkTests advises the cure, if there is one, in place of any richer model.
func checkTests(tests []forecast.Test, cure string, period Period) (checks Checks) {
	const rejectBelow = 0.001
	var rejected, missing []string
	for _, test := range tests {
		switch {
		case test.PValue >= rejectBelow:
		case test.PValue < rejectBelow:
			rejected = append(rejected, fmt.Sprintf("%s, p = %.1g", test.Name, test.PValue))
		default:
			missing = append(missing, test.Name)
		}
	}
	if rejected != nil {
		checks = append(checks, failed(forecastsCheck(period), "the model's one-"+string(period)+" forecasts fail these checks: "+strings.Join(rejected, "; ")+
			". That faults the model and not the computation, and is common where a crash comes unforeseen. "+
			"Trust its tail risks less. "+cmp.Or(cure, "Compare it with a richer model")))
	}
	if missing != nil {
		checks = append(checks, notMade(forecastsCheck(period), "these tests have no p-value: "+strings.Join(missing, "; ")+
			". They need more days, with transforms that are numbers and that vary"))
	}
	if checks == nil {
		return Checks{passed(forecastsCheck(period))}
	}
	return checks
}
