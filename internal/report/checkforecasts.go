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

const riskCheck = "the value at risk"

// KnownTransforms are those of the run's days that have one.
func KnownTransforms(run *runstore.Run) []float64 {
	transforms, _ := run.Transforms() // [ChecksOf] reports the error, and the days left out.
	return slices.DeleteFunc(slices.Clone(transforms), math.IsNaN)
}

// checkForecasts tests the days that have a transform, and says if some have none.
func checkForecasts(run *runstore.Run, side forecast.Side) (checks Checks) {
	transforms, err := run.Transforms()
	if err != nil {
		return Checks{notMade(riskCheck, err.Error())}
	}
	known := KnownTransforms(run)
	if first := slices.IndexFunc(transforms, math.IsNaN); first >= 0 {
		checks = append(checks, notMade("every day's forecast", fmt.Sprintf(
			"the pit is missing on %d of %d days, first on %s, and the tests leave those out. Make the run again, with --force",
			len(transforms)-len(known), len(transforms), run.Series.Label(first))))
	}
	return slices.Concat(checks, CheckRisk(run, side), CheckDrift(run, known))
}

const riskFailure = "VaR and ES fail their backtest"

// IsRiskWarning reports whether a warning is that of [CheckRisk].
func IsRiskWarning(warning string) bool { return strings.Contains(warning, riskFailure) }

// CheckRisk is due for a run that has a [Record].
func CheckRisk(run *runstore.Run, side forecast.Side) Checks {
	record := RecordOf(run, side)
	switch {
	case record == nil:
		return nil
	case record.Passes():
		return Checks{passed(riskCheck)}
	}
	cure := cmp.Or(FatTailCure(run), "Trust them less, and compare with another model")
	if _, unadjusted := run.Provenance(0, len(run.Days), side); unadjusted > 0 {
		cure = UnadjustedNote(unadjusted)
	}
	return Checks{failed(riskCheck, fmt.Sprintf("for a %[2]s position, the %[1]s %[3]s: on the %d %s from %s, %s. %s",
		record.span, record.side, riskFailure, len(record.Tails), record.span.Plural(), record.From, strings.Join(record.Faults(), "; "), cure))}
}

// UnadjustedNote speaks of the days that format 2 stored.
func UnadjustedNote(days int) string {
	return fmt.Sprintf("%d days keep the figures that an earlier release stored, which had no feedback. New forecasts have it. To test those, learn the run again with --force", days)
}
