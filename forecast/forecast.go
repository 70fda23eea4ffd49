package forecast

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/posterior"
)

// A Request says what to forecast.
type Request struct {
	// Periods is how far to look ahead.
	Periods int
	// Paths is how many to simulate. Zero means as many as give each risk three digits that hold, within a limit.
	Paths int
	// Levels are the confidence levels of the risks, such as 0.99.
	Levels []float64
	Side   Side
	// Adjustment is applied at every horizon.
	Adjustment Adjustment
	Seed       uint64
}

// A Forecast describes the periods after the series.
type Forecast struct {
	// Horizons start one period ahead. The first is not simulated, so neither the seed nor the paths move it.
	Horizons []Horizon
	// DrawErrors has an entry for each of the first horizon's risks.
	DrawErrors []DrawError
	// Used and LeftOut count the parameter sets that the filter could and could not resolve.
	Used, LeftOut int
	// Paths is the most that any horizon rests on.
	Paths int
}

// A Horizon is the predictive law some periods ahead.
type Horizon struct {
	// Volatility is the annualised diffusive volatility of the last period, and
	// Return the log return over all of them. Both are the model's own.
	Volatility, Return posterior.Marginal
	// VolatilityError and ReturnError are the simulation's standard errors in their quantiles.
	VolatilityError, ReturnError QuantileErrors
	Risks                        []Risk
}

// QuantileErrors are standard errors in the quantiles of a [posterior.Marginal].
type QuantileErrors struct{ Q025, Median, Q975 float64 }

// A DrawError holds the standard errors that a [Risk] has because the parameter
// sets are only a sample from the posterior. They are NaN for a single set.
type DrawError struct{ ValueAtRisk, Shortfall float64 }

func (r Request) check(d model.Dynamics) error {
	if r.Periods < 1 || r.Paths < 0 {
		return errors.New("there is nothing to predict: give at least one path and one period")
	}
	_, days := model.Split(d)
	return cmp.Or(CheckLevels(r.Levels, r.Paths), r.Side.Check(), days.Check(r.Periods))
}

// Forecast is [Posterior.Outlook] and then [Outlook.Forecast].
func (p Posterior) Forecast(ctx context.Context, r Request) (Forecast, error) {
	if err := cmp.Or(p.check(), r.check(model.After(p.Model.Example(), p.Returns))); err != nil {
		return Forecast{}, err
	}
	o, err := p.Outlook(ctx)
	if err != nil {
		return Forecast{}, err
	}
	return o.Forecast(ctx, r, p.Grid.Threads)
}

// Forecast describes the next periods. The seed decides the result, whatever the threads, and no horizon depends on how many follow it.
func (o Outlook) Forecast(ctx context.Context, r Request, threads int) (Forecast, error) {
	if err := r.check(o.starts[0].dynamics); err != nil {
		return Forecast{}, err
	}
	f := Forecast{Horizons: make([]Horizon, r.Periods), Used: o.Used, LeftOut: o.LeftOut}
	f.Horizons[0] = Horizon{Volatility: o.nextVolatility(), Return: o.Next.Marginal(), Risks: o.Next.Risks(r.Levels, r.Side, r.Adjustment)}
	batches, err := o.batchLaws(ctx, threads)
	if err != nil {
		return Forecast{}, err
	}
	f.DrawErrors = r.errorsAmong(batches)
	if r.Periods > 1 {
		f.Paths, err = o.simulate(ctx, r, threads, f.Horizons)
	}
	return f, err
}

func (o Outlook) nextVolatility() posterior.Marginal {
	var h histogram
	h.reset()
	for _, s := range o.starts {
		given := model.PredictiveOf(s.dynamics, 0, 0)
		for j, state := range s.states {
			h.add(s.weight*s.probabilities[j], given.Volatility(state))
		}
	}
	return h.describe()
}

// errorsAmong gives the standard errors of the risks of a pool of independent laws.
func (r Request) errorsAmong(laws []Law) []DrawError {
	risks := make([][]Risk, len(laws))
	for i, law := range laws {
		risks[i] = law.Risks(r.Levels, r.Side, r.Adjustment)
	}
	errs := make([]DrawError, len(r.Levels))
	for k := range errs {
		_, errs[k].ValueAtRisk = meanOf(risks, func(own []Risk) float64 { return own[k].ValueAtRisk })
		_, errs[k].Shortfall = meanOf(risks, func(own []Risk) float64 { return own[k].Shortfall })
	}
	return errs
}

// meanOf averages a figure of independent items.
func meanOf[T any](items []T, figure func(T) float64) (mean, standardError float64) {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = figure(item)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(len(values)))
}

// The paths come in a few replicates. By default, horizons that lack digits and are not too far off
// are done again with larger ones: evenly spread draws gain more from that than from further replicates.
const (
	replicates                          = 8
	smallestReplicate, largestReplicate = 1 << 15, 9 << 15
	replicateGrowth, farthestRefined    = 3, 63
)

// A glimpse is what one replicate says of one horizon.
type glimpse struct {
	law        Law
	volatility posterior.Marginal
}

// simulate fills in the horizons after the first.
func (o Outlook) simulate(ctx context.Context, r Request, threads int, horizons []Horizon) (paths int, _ error) {
	count, size := replicates, smallestReplicate
	if r.Paths > 0 {
		count = max(count, (r.Paths+largestReplicate-1)/largestReplicate)
		size = (r.Paths + count - 1) / count
	}
	isWanted := slices.Repeat([]bool{true}, r.Periods)
	isWanted[0] = false
	for ; slices.Contains(isWanted, true); size *= replicateGrowth {
		glimpses, errs := make([][]glimpse, count), make([]error, max(count, r.Periods))
		err := parallel.For(ctx, threads, count, func(i int) { glimpses[i], errs[i] = o.newReplicate(size, r.Seed, uint64(i)).look(ctx, isWanted) })
		if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
			return 0, err
		}
		err = parallel.For(ctx, threads, r.Periods, func(t int) {
			if isWanted[t] {
				horizons[t], errs[t] = r.horizonOf(glimpses, t)
				isWanted[t] = r.Paths == 0 && t < farthestRefined && size < largestReplicate && slices.ContainsFunc(horizons[t].Risks, lacksThirdDigit)
			}
		})
		if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
			return 0, err
		}
		paths = cmp.Or(r.Paths, count*size)
	}
	return paths, nil
}

// lacksThirdDigit reports whether the unit of that digit is under two standard errors.
func lacksThirdDigit(r Risk) bool {
	unit := func(x float64) float64 { return math.Pow10(int(math.Floor(math.Log10(math.Abs(x)))) - 2) }
	return unit(r.ValueAtRisk) < 2*r.Error || unit(r.Shortfall) < 2*r.ShortfallError
}

// look takes the paths as far as the last horizon that is wanted, and has a glimpse of each of those.
func (r *replicate) look(ctx context.Context, isWanted []bool) ([]glimpse, error) {
	glimpses := make([]glimpse, len(isWanted))
	for t := 0; slices.Contains(isWanted[t:], true) && ctx.Err() == nil; t++ {
		r.step()
		if isWanted[t] {
			law, err := r.lawOf(r.sum())
			if err != nil {
				return nil, err
			}
			glimpses[t] = glimpse{law, r.volatilities.describe()}
		}
	}
	return glimpses, ctx.Err()
}

// horizonOf pools what each replicate saw of a period.
func (r Request) horizonOf(glimpses [][]glimpse, t int) (h Horizon, _ error) {
	var laws []Law
	var returns, volatilities []posterior.Marginal
	for _, own := range glimpses {
		laws, returns, volatilities = append(laws, own[t].law), append(returns, own[t].law.Marginal()), append(volatilities, own[t].volatility)
	}
	law, err := pool(laws, nil)
	if err != nil {
		return h, err
	}
	h.Return, h.Risks = law.Marginal(), law.Risks(r.Levels, r.Side, r.Adjustment)
	for k, e := range r.errorsAmong(laws) {
		h.Risks[k].Error, h.Risks[k].ShortfallError = e.ValueAtRisk, e.Shortfall
	}
	_, h.ReturnError = average(returns)
	h.Volatility, h.VolatilityError = average(volatilities)
	return h, nil
}

// average pools what independent replicates say of one quantity.
func average(all []posterior.Marginal) (m posterior.Marginal, errs QuantileErrors) {
	type one = posterior.Marginal
	m.Mean, _ = meanOf(all, func(x one) float64 { return x.Mean })
	variance, _ := meanOf(all, func(x one) float64 { return x.SD*x.SD + (x.Mean-m.Mean)*(x.Mean-m.Mean) })
	m.SD = math.Sqrt(variance)
	m.Q025, errs.Q025 = meanOf(all, func(x one) float64 { return x.Q025 })
	m.Median, errs.Median = meanOf(all, func(x one) float64 { return x.Median })
	m.Q975, errs.Q975 = meanOf(all, func(x one) float64 { return x.Q975 })
	return m, errs
}
