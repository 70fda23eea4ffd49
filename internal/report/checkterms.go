package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// This file has the checks whose cure is a term, or a regressor's scale.

// takesVarianceTerms reports whether a model is a log variance, with or without terms.
func takesVarianceTerms(m *model.Model) bool {
	switch core, _ := model.Split(m.Example()); core.(type) {
	case model.LogVariance, *model.Extended:
		return true
	}
	return false
}

// checkDrift is due for a model whose returns have no mean. Its forecasts' normal scores then show a drift.
func checkDrift(m *model.Model, transforms []float64) Checks {
	const name, mostErrors = "the returns' mean", 3
	if !takesVarianceTerms(m) || m.Terms().Mean != model.NoMean || len(transforms) < 2 {
		return nil
	}
	mean, deviation := stat.MeanStdDev(forecast.Scores(transforms), nil)
	errs := mean / deviation * math.Sqrt(float64(len(transforms)))
	switch {
	case math.Abs(errs) <= mostErrors:
		return Checks{passed(name)}
	case math.IsNaN(errs):
		return Checks{notMade(name, "the days' transforms do not vary")}
	}
	return Checks{failed(name, fmt.Sprintf("the returns drift, by %+.1f standard errors, but the model gives them no mean: add --mean constant", errs))}
}

// fatTailCure names the term for tails that are clearly fatter than forecast, or is empty.
func fatTailCure(m *model.Model, transforms []float64) string {
	const mostErrors = 3
	n := float64(len(transforms))
	switch errs := stat.ExKurtosis(forecast.Scores(transforms), nil) / math.Sqrt(24/n); {
	case !(errs > mostErrors) || m.Terms().StudentT:
		return ""
	case takesVarianceTerms(m):
		return "The tails are fatter than it allows: add --errors t"
	}
	return "The tails are fatter than it allows: try --model logsvl --errors t"
}

// checkRegressorScales asks whether each coefficient's default prior is as weak as it is meant to be.
func checkRegressorScales(run *runstore.Run) (checks Checks) {
	terms := run.Prior.Model().Terms()
	inMean, inVariance := terms.Coefficients()
	// A large effect is a return's own standard deviation, in percent, or a factor e in the variance.
	for k, name := range inMean {
		checks = append(checks, checkScale(run, name, terms.Regressors[k], 100*ordinaryDay(run.Series.Returns))...)
	}
	for k, name := range inVariance {
		checks = append(checks, checkScale(run, name, terms.VarianceRegressors[k], 1)...)
	}
	return checks
}

func checkScale(run *runstore.Run, parameter, column string, largeEffect float64) Checks {
	const leastShare, mostShare = 0.3, 3000
	name, m := "the scale of "+column, run.Prior.Model()
	index, _ := m.Index(parameter)
	usual, err := priors.Parse(m.Parameters()[index].Prior)
	isDefault := func(s priors.Statement) bool {
		return s.Parameter == parameter && s.Family == usual.Family && slices.Equal(s.Arguments, usual.Arguments)
	}
	if err != nil || !slices.ContainsFunc(run.Prior.Statements(), isDefault) {
		return nil
	}
	values, _ := run.Series.Column(column)
	spread := stat.StdDev(values, nil)
	cure := fmt.Sprintf("Rescale the column, take its log, or give --prior '%s=normal(0,%.1g)'", parameter, 3*largeEffect/spread)
	switch share := usual.Arguments[1] * spread / largeEffect; {
	case !(spread > 0):
		return Checks{notMade(name, "it does not vary. Leave it out")}
	case share < leastShare:
		return Checks{failed(name, fmt.Sprintf("the regressor %s varies by only %.2g, so the default prior of %s allows it little effect, and pulls that towards zero. %s",
			column, spread, parameter, cure))}
	case share > mostShare:
		return Checks{failed(name, fmt.Sprintf("the regressor %s varies by as much as %.2g, so the default prior of %s is far too wide, and lowers the evidence. %s",
			column, spread, parameter, cure))}
	}
	return Checks{passed(name)}
}
