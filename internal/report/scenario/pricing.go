package scenario

import (
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/internal/quotes"
	"github.com/jumpvol/jumpvol/internal/report"
	"github.com/jumpvol/jumpvol/option"
)

// daysPerYear converts calendar days to years: ACT/365.
const daysPerYear = 365

// A Pricing says what to price.
type Pricing struct {
	// Market has the spot, and the rates of every maturity unless there are Forwards.
	Market option.Market
	// Forwards, if any, are in order of maturity.
	Forwards []Forward
	// Quoted is nil until [Pricing.FitQuotes] has been given quotes.
	Quoted *report.Market
	// Days are calendar days to maturity.
	Days, Strikes []float64
	// TotalVolatility, unless zero, asks for Merton's prices of a log variance's jumps at that total.
	TotalVolatility float64
	// Ladder asks for a book's.
	Ladder  bool
	Seed    uint64
	Threads int

	// surface and history, which is the estimate before the fit, come with Quoted.
	surface *quotes.Surface
	history Estimate
	// pairs, unless zero, replaces pairsPerDraw.
	pairs int
}

// isBeyondQuotes reports a maturity past the last that is quoted.
func (pr Pricing) isBeyondQuotes(days float64) bool {
	const sameDay = 0.5
	return len(pr.Forwards) > 0 && days > pr.Forwards[len(pr.Forwards)-1].Days+sameDay
}

// A Forward is the forward price for a maturity in calendar days, and what 1 paid then is worth today.
type Forward struct{ Days, Price, Discount float64 }

// MarketAt gives the rates of a maturity. Between two forwards the logs of the price and of
// the discount are linear in time. Before the first and after the last, the rates are theirs.
func (pr Pricing) MarketAt(days float64) option.Market {
	if len(pr.Forwards) == 0 {
		return pr.Market
	}
	next := slices.IndexFunc(pr.Forwards, func(f Forward) bool { return f.Days >= days })
	switch next {
	case -1:
		return pr.marketOf(pr.Forwards[len(pr.Forwards)-1])
	case 0:
		return pr.marketOf(pr.Forwards[0])
	}
	before, after := pr.Forwards[next-1], pr.Forwards[next]
	share := (days - before.Days) / (after.Days - before.Days)
	return pr.marketOf(Forward{
		Days:     days,
		Price:    before.Price * math.Pow(after.Price/before.Price, share),
		Discount: before.Discount * math.Pow(after.Discount/before.Discount, share),
	})
}

func (pr Pricing) marketOf(f Forward) option.Market {
	years := f.Days / daysPerYear
	rate := -math.Log(f.Discount) / years
	dividend := rate - math.Log(f.Price/pr.Market.Spot)/years
	if math.Abs(dividend) >= 1 {
		// Days before expiry, a small gap to the spot is no rate that a market accepts. This gives the same prices.
		return option.Market{Spot: f.Price * f.Discount, Rate: rate}
	}
	return option.Market{Spot: pr.Market.Spot, Rate: rate, Dividend: dividend}
}
