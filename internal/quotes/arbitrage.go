package quotes

import (
	"math"
	"slices"
)

// rounding is a gain, in units of the forward, too small to count as one.
const rounding = 1e-9

// dropStrikeArbitrage drops quotes until no spread or butterfly of near strikes can be bought for less
// than its least payoff, at the bids and asks. The quote that is in most such trades goes first.
func (s *Surface) dropStrikeArbitrage(e *Expiry, forwardError float64) {
	for len(e.Points) > 1 {
		gains := e.arbitrageGains(forwardError)
		most := slices.Max(gains)
		if most == 0 {
			return
		}
		worst := slices.Index(gains, most)
		e.Points = slices.Delete(e.Points, worst, worst+1)
		s.Dropped.Arbitrage++
	}
}

// arbitrageGains sums, for each point, the sure gains of the trades that it is in, weighted by its part in each.
func (e Expiry) arbitrageGains(forwardError float64) []float64 {
	const reach = 6
	gains := make([]float64, len(e.Points))
	for i, left := range e.Points {
		for k := i + 1; k < min(len(e.Points), i+reach+1); k++ {
			right := e.Points[k]
			slack := rounding
			if left.IsCall != right.IsCall {
				slack += forwardError
			}
			// A call falls with its strike, but by no more than the strike rises.
			width := (right.Strike - left.Strike) / e.Forward
			if gain := max(right.low-left.high, left.low-right.high-width); gain > slack {
				gains[i] += gain
				gains[k] += gain
			}
			// It is also convex in the strike.
			for j := i + 1; j < k; j++ {
				share := (e.Points[j].Strike - left.Strike) / (right.Strike - left.Strike)
				if gain := e.Points[j].low - (1-share)*left.high - share*right.high; gain > slack {
					gains[i] += (1 - share) * gain
					gains[j] += gain
					gains[k] += share * gain
				}
			}
		}
	}
	return gains
}

// dropCalendarArbitrage drops a quote whose bid is above the next expiry's ask at the same share of the forward.
func (s *Surface) dropCalendarArbitrage() {
	for i := len(s.Expiries) - 2; i >= 0; i-- {
		e, later := &s.Expiries[i], s.Expiries[i+1]
		before := len(e.Points)
		e.Points = slices.DeleteFunc(e.Points, func(p Point) bool { return p.low > later.askAt(p.Strike/e.Forward)+rounding })
		s.Dropped.Arbitrage += before - len(e.Points)
	}
}

// askAt is the cost of the two calls around a share of the forward that together pay at
// least as much as a call there. It is infinite beyond the strikes.
func (e Expiry) askAt(moneyness float64) float64 {
	strike := moneyness * e.Forward
	next := slices.IndexFunc(e.Points, func(p Point) bool { return p.Strike >= strike })
	if next < 1 {
		return math.Inf(1)
	}
	left, right := e.Points[next-1], e.Points[next]
	share := (strike - left.Strike) / (right.Strike - left.Strike)
	return (1-share)*left.high + share*right.high
}
