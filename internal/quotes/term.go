package quotes

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/option"
)

// A Quoted is one option's mid price as the file had it, with any premium for early exercise.
type Quoted struct {
	Call          bool
	Strike, Price float64
}

// Find gives an option's mid price, and the market's European volatility at its strike, which may be NaN. Its maturity
// need only fall on the right day, since a book and a chain may not both know that it settles in the morning.
func (s *Surface) Find(isCall bool, strike, days float64) (price, volatility float64, found bool) {
	nearest := 0.5
	for _, e := range s.Expiries {
		i := slices.IndexFunc(e.Quoted, func(q Quoted) bool { return q.Call == isCall && math.Abs(q.Strike/strike-1) < 1e-9 })
		if apart := math.Abs(e.Days - days); i >= 0 && apart < nearest {
			price, volatility, found, nearest = e.Quoted[i].Price, math.NaN(), true, apart
			if strike >= e.Points[0].Strike && strike <= e.Points[len(e.Points)-1].Strike {
				volatility = e.VolatilityAt(strike)
			}
		}
	}
	return price, volatility, found
}

// VolatilityAt is linear between the points, and level beyond them.
func (e Expiry) VolatilityAt(strike float64) float64 {
	switch next := slices.IndexFunc(e.Points, func(p Point) bool { return p.Strike >= strike }); next {
	case -1:
		return e.Points[len(e.Points)-1].Volatility
	case 0:
		return e.Points[0].Volatility
	default:
		left, right := e.Points[next-1], e.Points[next]
		return left.Volatility + (right.Volatility-left.Volatility)*(strike-left.Strike)/(right.Strike-left.Strike)
	}
}

// SwapVolatility is the root of [option.SwapVariance], from a strip of options at [Expiry.VolatilityAt].
func (e Expiry) SwapVolatility() float64 {
	const steps, reach = 400, 20
	root := math.Sqrt(e.Years())
	step, variance := reach*e.VolatilityAt(e.Forward)*root/steps, 0.0
	for i := -steps + 0.5; i < steps; i++ {
		k := i * step
		variance += 2 * option.BlackScholes(k, e.VolatilityAt(e.Forward*math.Exp(k))*root) * math.Exp(-k) * step
	}
	return math.Sqrt(variance) / root
}
