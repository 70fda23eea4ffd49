package forecast

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// A OneDay is the forecast of a day's log return that a learner made the day before.
type OneDay struct {
	// LogDensity and Transform are the log density and the CDF at the return that came.
	// They are of the return alone, also in a model that observes more.
	LogDensity, Transform float64
	// Risks are at the levels 0.95, 0.975 and 0.99.
	Risks []Risk
}

// A NextDay is what a learner expects of the next log return.
type NextDay struct {
	// Risks are at the levels 0.95, 0.975 and 0.99.
	Risks []Risk

	// A few outcomes stand for all, except in the density.
	all ensemble
	few dayLaw
	// observesMore says that the learner's own density is of more than the return.
	observesMore bool
}

// NextDayOf is the forecast of the day after the returns, from a learner's cases.
// It fails with [ErrNoQuantile] if they are too vague for one.
func NextDayOf(m *model.Model, cases []sampler.Case, returns []float64) (NextDay, error) {
	all, err := ensembleOf(m, cases, returns)
	if err != nil {
		return NextDay{}, err
	}
	ordered, err := all.byFallingLoss(m.PeriodsPerYear())
	if err != nil {
		return NextDay{}, err
	}
	few := ordered.stratified(ordered.strataFor(m))
	observesMore := slices.ContainsFunc(m.Columns(), func(c model.Column) bool { return c.Observed })
	next := NextDay{all: all, few: all.lawOf(few), observesMore: observesMore}
	middleLaw, middleState := all.at(few[len(few)/2])
	scale := middleLaw.Volatility(middleState) / math.Sqrt(m.PeriodsPerYear())
	next.Risks, err = risksOf(next.few, all.lawOf(few.stratified(guideStrata)), scale)
	return next, err
}

// Score sets the forecast beside the return that came. The day is what the learner made of that return.
func (n NextDay) Score(y float64, day sampler.Day) OneDay {
	scored := OneDay{LogDensity: day.LogPredictive, Transform: n.few.cdf(y), Risks: n.Risks}
	if n.observesMore {
		scored.LogDensity = n.all.logDensity(y)
	}
	return scored
}

// guideStrata is the number of outcomes from which the search for a quantile gets its start.
const guideStrata = 32

// risksOf finds each quantile first in a guide, which is a quick likeness of the law. Scale is about the size of a return.
func risksOf(law, guide dayLaw, scale float64) (risks []Risk, err error) {
	for _, level := range limits.DailyRiskLevels() {
		y, err := quantileOf(1-level, scale, func(y float64) (float64, error) { return guide.cdf(y), nil })
		if err != nil {
			return nil, err
		}
		y, isFound := polishQuantile(1-level, y, law, guide)
		if !isFound {
			if y, err = quantileOf(1-level, scale, func(y float64) (float64, error) { return law.cdf(y), nil }); err != nil {
				return nil, err
			}
		}
		risks = append(risks, riskAt(level, y, law.put(y)))
	}
	return risks, nil
}
