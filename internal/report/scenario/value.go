package scenario

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumpvol/jumpvol/internal/book"
	"github.com/jumpvol/jumpvol/internal/contract"
	"github.com/jumpvol/jumpvol/internal/encoding/jsonfloat"
	"github.com/jumpvol/jumpvol/internal/numeric/parallel"
	"github.com/jumpvol/jumpvol/option"
)

// A move is what a book can be put through without changing the model.
type move struct {
	// spotFactor multiplies the spot, volShift is added to every implied volatility, and so many calendar days pass.
	spotFactor, volShift, days float64
}

// A holding is a position with what ties it to its quote.
type holding struct {
	book.Position
	// spread is added to the model's implied volatility. That carries the gap to the quote into a scenario, where it
	// fades as the option's time value does. rest is the little money that is then still missing, and fades with time.
	spread, rest float64
}

// A value is one position's, for one unit of the underlying.
type value struct {
	// draws are each posterior draw's, and mean is their mean.
	draws []float64
	mean  float64
	// volatility is the model's implied one, before any shift.
	volatility float64
}

// values gives each holding's value after each move.
func (pr Pricing) values(ctx context.Context, pricers []option.Pricer, holdings []holding, moves []move) ([][]value, error) {
	// One transform prices all the strikes of a maturity.
	type place struct{ move, holding int }
	values, maturities := make([][]value, len(moves)), map[float64][]place{}
	for m, mv := range moves {
		values[m] = make([]value, len(holdings))
		for k, h := range holdings {
			if left := h.DaysLeft() - mv.days; h.Type.IsOption() && left > leastDays {
				maturities[left] = append(maturities[left], place{m, k})
			} else {
				price := pr.withoutTimeValue(h, mv)
				values[m][k] = value{draws: slices.Repeat([]float64{price}, len(pricers)), mean: price}
			}
		}
	}
	for _, left := range slices.Sorted(maps.Keys(maturities)) {
		// The first strike is at the forward.
		logStrikes, columnOf, columns := []float64{0}, map[float64]int{0: 0}, []int{}
		for _, p := range maturities[left] {
			k := pr.vanillaOf(holdings[p.holding], moves[p.move]).LogStrike()
			if _, isListed := columnOf[k]; !isListed {
				columnOf[k], logStrikes = len(logStrikes), append(logStrikes, k)
			}
			columns = append(columns, columnOf[k])
		}
		byStrike, err := pr.byStrike(ctx, pricers, left, logStrikes)
		if err != nil {
			return nil, err
		}
		atTheForward := stat.Mean(byStrike[0], nil)
		for i, p := range maturities[left] {
			h, mv := holdings[p.holding], moves[p.move]
			values[p.move][p.holding] = h.valueOf(pr.vanillaOf(h, mv), mv, byStrike[columns[i]], atTheForward)
			if !jsonfloat.Value(values[p.move][p.holding].mean).Exists() {
				return nil, fmt.Errorf("%v has no finite price: check its strike and expiry", h.Position)
			}
		}
	}
	return values, nil
}

// leastDays is the time to expiry under which an option is worth its payoff.
const leastDays = 1e-3

// byStrike gives, for each strike, each pricer's value.
func (pr Pricing) byStrike(ctx context.Context, pricers []option.Pricer, days float64, logStrikes []float64) ([][]float64, error) {
	prices, errs := make([][]float64, len(logStrikes)), make([]error, len(pricers))
	for i := range prices {
		prices[i] = make([]float64, len(pricers))
	}
	err := parallel.For(ctx, pr.Threads, len(pricers), func(draw int) {
		var own []option.Value
		own, errs[draw] = pricers[draw].Values(days/daysPerYear, logStrikes)
		for i, v := range own {
			prices[i][draw] = v.Price
		}
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, fmt.Errorf("at %g days: %w", days, err)
	}
	return prices, nil
}

func (pr Pricing) vanillaOf(h holding, mv move) option.Vanilla {
	left := max(h.DaysLeft()-mv.days, 0)
	v := option.Vanilla{Market: pr.MarketAt(left), Call: h.Type == book.Call, Strike: h.Strike, Years: left / daysPerYear}
	if left <= leastDays {
		v.Market, v.Years = pr.Market, 0
	}
	v.Spot *= mv.spotFactor
	return v
}

// withoutTimeValue values the underlying, a future, or an option that has expired. A future is worth what its price has moved.
func (pr Pricing) withoutTimeValue(h holding, mv move) float64 {
	switch v := pr.vanillaOf(h, mv); h.Type {
	case book.Underlying:
		return v.Spot
	case book.Future:
		return v.Forward() - pr.vanillaOf(h, still).Forward()
	default:
		return v.PriceOf(0)
	}
}

// valueOf takes the draws' values at the option's strike, and their mean at the forward. All that is added
// to the model's European price is worked out once, at the implied volatility of the mean.
func (h holding) valueOf(v option.Vanilla, mv move, draws []float64, atTheForward float64) value {
	mean := stat.Mean(draws, nil)
	result := value{volatility: impliedOrNear(v, mean, atTheForward), mean: v.PriceOf(mean)}
	shifted := max(result.volatility+h.spread+mv.volShift, 0)
	added := h.rest * v.Years * daysPerYear / h.DaysLeft()
	if h.spread+mv.volShift != 0 {
		added += v.European(shifted) - v.European(result.volatility)
	}
	if h.Style == contract.American {
		added += v.Premium(shifted)
	}
	result.mean += added
	for _, draw := range draws {
		result.draws = append(result.draws, v.PriceOf(draw)+added)
	}
	return result
}

// impliedOrNear is the volatility that a value implies. Where that is too small to tell one, it is that at the forward, or as much less as fits.
func impliedOrNear(v option.Vanilla, value, atTheForward float64) float64 {
	const leastValue = 2e-12
	deviation := option.Implied(v.LogStrike(), option.Value{Price: max(value, leastValue)})
	if value < leastValue {
		deviation = min(deviation, option.Implied(0, option.Value{Price: max(atTheForward, leastValue)}))
	}
	if math.IsNaN(deviation) { // The price is at its upper bound, which no shift moves.
		deviation = 100
	}
	return deviation / math.Sqrt(v.Years)
}
