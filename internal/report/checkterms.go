package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/intercept"
	"github.com/jumpvol/jumpvol/internal/runstore"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

// This file has the checks whose cure is a term, or a regressor's scale.

// LacksMean reports whether a model gives the returns no mean.
func LacksMean(m *model.Model) bool {
	return intercept.IsLogVariance(m) && m.Terms().Mean == model.NoMean
}

// CheckDrift is due for a model whose returns have no mean. Its forecasts' normal scores then show a drift.
func CheckDrift(run *runstore.Run, transforms []float64) Checks {
	const name, mostErrors = "the returns' mean", 3
	if !LacksMean(run.Prior.Model()) || len(transforms) < 2 {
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
	return Checks{failed(name, fmt.Sprintf("the returns drift, by %+.1f standard errors, but the model gives them no mean: add --mean constant%s", errs, withAnyModel(run)))}
}

// FatTailCure names the term for tails that are clearly fatter than forecast, or is empty.
func FatTailCure(run *runstore.Run) string {
	const mostErrors = 3
	m, scores := run.Prior.Model(), forecast.Scores(KnownTransforms(run))
	switch errs := stat.ExKurtosis(scores, nil) / math.Sqrt(24/float64(len(scores))); {
	case !(errs > mostErrors) || m.Terms().StudentT:
		return ""
	case intercept.IsLogVariance(m):
		return "The tails are fatter than the model allows: add --errors t" + withAnyModel(run)
	}
	return "The tails are fatter than the model allows: try --model logsvl --errors t" + withAnyModel(run)
}

// withAnyModel completes advice to change a model or a prior, for a run whose method or filter would refuse the change.
func withAnyModel(run *runstore.Run) string {
	switch s := run.Settings; {
	case s.Method == "storvik", s.Method == "practical":
		return ", with --method ibis"
	case s.Method == "gibbs":
		return ", with --sampler mh"
	case s.Filter == "paper", s.Filter == "adapted", s.Filter == "smooth":
		return ", and leave out --filter"
	}
	return ""
}

// checkRegressorScales asks whether each coefficient's default prior is as weak as it is meant to be.
func checkRegressorScales(run *runstore.Run) (checks Checks) {
	m := run.Prior.Model()
	terms := m.Terms()
	inMean, inVariance := terms.Coefficients()
	// A large effect is a return's own standard deviation, in percent, or a factor e in the variance.
	for k, name := range inMean {
		column, large := terms.Regressors[k], 100*ordinaryDay(run.Series.Returns)
		checks = slices.Concat(checks, checkScale(run, name, column, large), checkOrigin(run, name, column, intercept.OfMean(m), large))
	}
	for k, name := range inVariance {
		column := terms.VarianceRegressors[k]
		checks = slices.Concat(checks, checkScale(run, name, column, 1), checkOrigin(run, name, column, intercept.OfVariance(m), 1))
	}
	return checks
}

// defaultDeviation is that of a free parameter's normal prior, unless the user has replaced it.
func defaultDeviation(prior *priors.Prior, parameter string) (deviation float64, isDefault bool) {
	index, err := prior.Model().Index(parameter)
	if err != nil {
		return 0, false
	}
	usual, err := priors.Parse(prior.Model().Parameters()[index].Prior)
	isUsual := func(s priors.Statement) bool {
		return s.Parameter == parameter && s.Family == usual.Family && slices.Equal(s.Arguments, usual.Arguments)
	}
	if err != nil || usual.Family != "normal" || !slices.ContainsFunc(prior.Statements(), isUsual) {
		return 0, false
	}
	return usual.Arguments[1], true
}

// checkOrigin asks whether the intercept's default prior lets it make up for a regressor's average.
// If it does not, that prior says more about the coefficient than all the days do.
func checkOrigin(run *runstore.Run, parameter, column string, constant intercept.Intercept, largeEffect float64) Checks {
	deviation, isDefault := defaultDeviation(run.Prior, constant.Name)
	if !isDefault || !slices.Contains(run.Prior.Names(), parameter) {
		return nil
	}
	values, _ := run.Series.Column(column)
	mean, spread := stat.MeanStdDev(values, nil)
	standardError := largeEffect / spread / math.Sqrt(float64(len(values)))
	needed := standardError * math.Abs(mean) * constant.PerUnit
	if !(spread > 0 && needed > deviation) {
		return nil
	}
	return Checks{failed("the origin of "+column, fmt.Sprintf("the regressor %s lies near %.3g and varies by only %.2g, so the default prior of %s, "+
		"which must make up for that level, pulls %s towards zero. Subtract the column's mean, or give --prior '%[4]s=normal(0,%.1[6]g)'",
		column, mean, spread, constant.Name, parameter, 10*needed))}
}

func checkScale(run *runstore.Run, parameter, column string, largeEffect float64) Checks {
	const leastShare, mostShare = 0.3, 3000
	name := "the scale of " + column
	deviation, isDefault := defaultDeviation(run.Prior, parameter)
	if !isDefault {
		return nil
	}
	values, _ := run.Series.Column(column)
	spread := stat.StdDev(values, nil)
	cure := fmt.Sprintf("Rescale the column, take its log, or give --prior '%s=normal(0,%.1g)'", parameter, 3*largeEffect/spread)
	switch share := deviation * spread / largeEffect; {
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
