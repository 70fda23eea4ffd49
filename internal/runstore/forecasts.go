package runstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/forecast"
	"github.com/jumpvol/jumpvol/internal/limits"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/sampler"
)

// forecastOf gives a day's stored forecast, or else a rough one. That of a day which cannot be forecast at all has no law.
func (r *Run) forecastOf(day int) (dayForecast, error) {
	stored := r.forecasts[day]
	if len(stored.law) > 0 || day == 0 {
		return stored, nil
	}
	cases, err := r.CasesOn(day - 1)
	if err != nil {
		return stored, err
	}
	next, err := forecast.NextDayOf(r.Prior.Model(), cases, r.Series.Returns[:day])
	if errors.Is(err, forecast.ErrNoLaw) {
		return stored, nil
	}
	if err != nil {
		return stored, fmt.Errorf("forecasting %s: %w", r.Series.Label(day), err)
	}
	rough := dayForecastOf(next.Score(r.Series.Returns[day], r.Days[day]))
	rough.isRough, rough.kept = true, stored.kept
	return rough, nil
}

// CasesOn describes the day after one of a learn run's, by the draws that are stored with it.
func (r *Run) CasesOn(day int) (cases []sampler.Case, err error) {
	draws, err := r.DrawsOn(day)
	for _, draw := range draws {
		probability := 1 / float64(len(draws))
		cases = append(cases, sampler.Case{Values: r.Prior.Set(draw.Free), States: []model.State{draw.State}, Probabilities: []float64{probability}})
	}
	return cases, err
}

// ForecastsOf gives the forecast of each of a learn run's days from first up to end. One that
// cannot be had has no risks, and NaN for its density.
func (r *Run) ForecastsOf(ctx context.Context, first, end, threads int) ([]forecast.OneDay, error) {
	adjustments := forecast.Adjustments(r.learntTransforms())
	days, errs := make([]forecast.OneDay, end-first), make([]error, end-first)
	err := parallel.For(ctx, threads, len(days), func(i int) { days[i], errs[i] = r.oneDay(first+i, adjustments[first+i]) })
	return days, cmp.Or(err, cmp.Or(errs...))
}

func (r *Run) oneDay(t int, adjustment forecast.Adjustment) (forecast.OneDay, error) {
	day := forecast.OneDay{LogDensity: math.NaN(), Transform: r.Days[t].Transform, Adjustment: adjustment}
	stored, err := r.forecastOf(t)
	if err = cmp.Or(err, day.Law.UnmarshalBinary(stored.law)); err != nil {
		return day, err
	}
	if day.Law.Exists() {
		day.LogDensity = stored.logDensity
		day.Risks = day.Law.Risks(limits.DailyRiskLevels(), forecast.Long, adjustment)
		day.ShortRisks = day.Law.Risks(limits.DailyRiskLevels(), forecast.Short, adjustment)
	}
	if kept := stored.kept; kept != nil {
		day.LogDensity, day.Transform, day.Risks = kept.logDensity, kept.transform, slices.Clone(kept.risks)
	}
	return day, nil
}

// keptOn gives the figures that format 2 stored for a side, or nil.
func (f dayForecast) keptOn(side forecast.Side) *keptRisks {
	if side == forecast.Short {
		return nil
	}
	return f.kept
}

// Provenance counts, among a learn run's days from first up to end, those whose figures for a side
// are rough, and those whose figures were stored without feedback when it was due.
func (r *Run) Provenance(first, end int, side forecast.Side) (rough, unadjusted int) {
	for t := first; t < min(end, len(r.forecasts)); t++ {
		kept := r.forecasts[t].keptOn(side)
		if kept == nil && !r.forecasts[t].isExact() || kept != nil && kept.isRough {
			rough++
		}
		if kept != nil && t > forecast.FeedbackStart {
			unadjusted++
		}
	}
	return rough, unadjusted
}

// Tails has, for each day, the probability that its reported law gave to a greater loss than the one that
// came. It is under 1% just if the 99% value at risk was exceeded. A sampled run has them after [Run.Examine].
func (r *Run) Tails(side forecast.Side) ([]float64, error) {
	transforms, err := r.Transforms()
	tails, adjustments := make([]float64, len(transforms)), forecast.Adjustments(transforms)
	for t, transform := range transforms {
		tails[t] = side.Tail(adjustments[t].Transform(transform))
		if r.Command == Learn && r.forecasts[t].keptOn(side) != nil {
			tails[t] = r.forecasts[t].kept.transform
		}
	}
	return tails, err
}

// Following gives what a run from [Run.Through] had stored for the day after: a law, which
// may not exist, and any figures for a side that were reported without feedback.
func (r *Run) Following(side forecast.Side) (law forecast.Law, kept []forecast.Risk, err error) {
	if own := r.following.keptOn(side); own != nil {
		kept = own.risks
	}
	err = law.UnmarshalBinary(r.following.law)
	return law, kept, err
}
