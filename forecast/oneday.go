package forecast

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// OneDayOf is the forecast of the last of the returns, from a learner's cases of the day before.
// The day is what the learner made of that return.
func OneDayOf(m *model.Model, cases []sampler.Case, returns []float64, day sampler.Day) (OneDay, error) {
	last := len(returns) - 1
	if last < 0 {
		return OneDay{}, errors.New("there is no return to forecast: give the series through that day")
	}
	all, err := outcomesOf(m, cases, returns[:last])
	if err != nil {
		return OneDay{}, err
	}
	few := all.stratified(m)
	forecast := OneDay{LogDensity: day.LogPredictive, Transform: few.mean(model.Predictive.CDF, returns[last])}
	if slices.ContainsFunc(m.Columns(), func(c model.Column) bool { return c.Observed }) {
		forecast.LogDensity = all.logDensity(returns[last])
	}
	forecast.Risks, err = few.risks(m.PeriodsPerYear())
	return forecast, err
}

// NextRisks gives the risks of the day after the returns, as [OneDayOf] will once that day has come.
func NextRisks(m *model.Model, cases []sampler.Case, returns []float64) ([]Risk, error) {
	all, err := outcomesOf(m, cases, returns)
	if err != nil {
		return nil, err
	}
	return all.stratified(m).risks(m.PeriodsPerYear())
}

// An outcome is one value of the parameters and of the next state.
type outcome struct {
	law                     *model.Predictive
	state                   model.State
	volatility, probability float64
}

// outcomes have probabilities that sum to one.
type outcomes []outcome

func outcomesOf(m *model.Model, cases []sampler.Case, past []float64) (outcomes, error) {
	count := 0
	for _, c := range cases {
		count += len(c.States)
	}
	all, total := make(outcomes, 0, count), 0.0
	for _, c := range cases {
		d, err := m.Dynamics(c.Values)
		if err != nil {
			return nil, err
		}
		law := model.PredictiveOf(model.After(d, past), 0, 0)
		for i, state := range c.States {
			all = append(all, outcome{&law, state, law.Volatility(state), c.Probabilities[i]})
			total += c.Probabilities[i]
		}
	}
	if !(total > 0) {
		return nil, errors.New("the learner has no law of the next state: check the data and their units")
	}
	for i := range all {
		all[i].probability /= total
	}
	return all, nil
}

// Risks are found from so many outcomes. The risk of a jump does not go with the
// volatility, so it takes more, which are affordable where the law is in closed form.
const usualStrata, strataWithJumps = 256, 1024

func (all outcomes) strataFor(m *model.Model) int {
	// A small sample has more error of its own than further strata would remove.
	const leastPerStratum = 16
	core, _ := model.Split(m.Example())
	if discrete, ok := core.(model.Discrete); ok && discrete.MaxJumps() > 0 {
		return min(max(len(all)/leastPerStratum, usualStrata), strataWithJumps)
	}
	return usualStrata
}

// stratified lets a few outcomes stand for all. They are put in order of volatility, which
// decides most of a risk, and cut into strata that narrow towards the top, where the losses
// come from. Each stratum is given the outcome at its middle.
func (all outcomes) stratified(m *model.Model) outcomes {
	strata := all.strataFor(m)
	if len(all) <= strata {
		return all
	}
	narrowest := 1 / float64(strata*strata)
	negligible := narrowest / float64(len(all))
	sorted := slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return o.probability < negligible })
	slices.SortFunc(sorted, func(a, b outcome) int { return cmp.Compare(b.volatility, a.volatility) })
	// above is the probability of the volatilities above a place, which is counted in strata from the top.
	above := func(place float64) float64 { return place * place * narrowest }
	few := make(outcomes, strata)
	i, passed := 0, sorted[0].probability
	for k := range few {
		place := float64(k)
		for passed < above(place+0.5) && i+1 < len(sorted) {
			i++
			passed += sorted[i].probability
		}
		few[k] = sorted[i]
		few[k].probability = above(place+1) - above(place)
	}
	return few
}

func (all outcomes) mean(figure func(model.Predictive, model.State, float64) float64, y float64) (mean float64) {
	for _, o := range all {
		mean += o.probability * figure(*o.law, o.state, y)
	}
	return mean
}

func (all outcomes) logDensity(y float64) float64 {
	terms := make([]float64, len(all))
	for i, o := range all {
		terms[i] = math.Log(o.probability) + o.law.LogDensity(o.state, y)
	}
	return floats.LogSumExp(terms)
}

func (all outcomes) risks(periodsPerYear float64) (risks []Risk, err error) {
	scale := all[len(all)/2].volatility / math.Sqrt(periodsPerYear)
	for _, level := range limits.DailyRiskLevels() {
		y, err := quantileOf(1-level, scale, func(y float64) (float64, error) { return all.mean(model.Predictive.CDF, y), nil })
		if err != nil {
			return nil, err
		}
		risks = append(risks, riskAt(level, y, all.mean(model.Predictive.Put, y)))
	}
	return risks, nil
}
