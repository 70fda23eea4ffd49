package forecast

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// A OneDay is the forecast of a day's log return that a learner made the day before.
type OneDay struct {
	// LogDensity and Transform are the log density and the CDF at the return that came, under the model's own law.
	// They are of the return alone, also in a model that observes more.
	LogDensity, Transform float64
	// Law is that law, and Adjustment is what the feedback made of it.
	Law        Law
	Adjustment Adjustment
	// Risks are those of a long position, and ShortRisks of a short one, at the levels 0.95, 0.975 and 0.99.
	Risks, ShortRisks []Risk
}

// A NextDay is what a learner expects of the next log return.
type NextDay struct {
	Law Law

	// A few outcomes stand for all, except in the density.
	all ensemble
	few *dayMixture
	// observesMore says that the learner's own density is of more than the return.
	observesMore bool
}

// NextDayOf is the forecast of the day after the returns, from a learner's cases.
// It fails with [ErrNoLaw] if they are too vague for one.
func NextDayOf(m *model.Model, cases []sampler.Case, returns []float64) (NextDay, error) {
	all, err := ensembleOf(m, cases, returns)
	if err != nil {
		return NextDay{}, err
	}
	ordered, err := all.byFallingLoss(m.PeriodsPerYear())
	if err != nil {
		return NextDay{}, err
	}
	next := NextDay{all: all, few: newDayMixture(), observesMore: slices.ContainsFunc(m.Columns(), func(c model.Column) bool { return c.Observed })}
	for _, o := range ordered.stratified(ordered.strataFor(m)) {
		given, state := all.at(o)
		next.few.add(o.probability, given, state)
	}
	next.Law, err = next.few.law(m.PeriodsPerYear())
	return next, err
}

// Score sets the forecast beside the return that came. The day is what the learner made of that
// return. The result has no adjustment and no risks, which depend on the days before.
func (n NextDay) Score(y float64, day sampler.Day) OneDay {
	scored := OneDay{LogDensity: day.LogPredictive, Transform: n.Law.CDF(y), Law: n.Law}
	if isAtTheEnd := math.Abs(Score(scored.Transform)) > lastScore-1; isAtTheEnd {
		scored.Transform = n.few.cdf()(y)
	}
	if n.observesMore {
		scored.LogDensity = n.all.logDensity(y)
	}
	return scored
}
