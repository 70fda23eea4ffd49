package quotes

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// A rateEstimate is a continuous annual rate that one maturity's parity implies.
type rateEstimate struct{ value, standardError float64 }

func (r rateEstimate) isSure() bool {
	const mostError, highest = 0.02, 0.6
	return r.standardError < mostError && math.Abs(r.value) < highest
}

// doubt is how far parity may be off in money, given the pairs' scatter about it. Mid prices may all lean one
// way within their spreads, so more pairs do not lessen that part.
func (m maturity) doubt(scatter, tick float64) float64 {
	const perSpread = 0.3
	var spreads []float64
	for _, p := range m.pairs {
		spreads = append(spreads, p.spread)
	}
	return max(perSpread*median(spreads), max(scatter, tick/2)/math.Sqrt(float64(len(m.pairs)-1)))
}

// europeanRate needs two pairs.
func (m maturity) europeanRate(tick float64) rateEstimate {
	var strikes []float64
	for _, p := range m.pairs {
		strikes = append(strikes, p.strike)
	}
	discount := discountOf(m.pairs)
	doubt := m.doubt(scatterOf(m.pairs, forwardOf(m.pairs, discount), discount), tick)
	return rateEstimate{-math.Log(discount) / m.Years(), doubt / stat.StdDev(strikes, nil) / m.Years()}
}

// rate is never sure for a maturity with few pairs.
func (m maturity) rate(isAmerican bool, spot, tick float64) (rateEstimate, error) {
	const fewestPairs, highest, slack = 3, 0.6, 0.25
	if len(m.pairs) < fewestPairs {
		return rateEstimate{standardError: math.Inf(1)}, nil
	}
	if discount := discountOf(m.pairs); !(discount > math.Exp(-highest*m.Years())*(1-slack) && discount < 1+slack) {
		return rateEstimate{}, fmt.Errorf("at %g days a call less a put changes by %.3g for each unit of the strike, where put-call parity needs about -1: "+
			"check that calls and puts are not swapped, and that prices and strikes are in the same unit", m.Days, -discount)
	}
	if isAmerican {
		rate, _ := m.americanRate(spot, tick)
		return rate, nil
	}
	return m.europeanRate(tick), nil
}

// setDiscounts gives each maturity the given rate, or else a mean of those that are sure. Each weighs
// by its own error, and by how far rates may differ between the two maturities, so the curve is smooth.
func (s *Surface) setDiscounts(maturities []maturity, rates []rateEstimate, given *float64) {
	// Rates a year apart differ by about this much.
	const drift = 0.01
	lacksRate := false
	for i, m := range maturities {
		var sum, total float64
		for j, other := range maturities {
			if rates[j].isSure() {
				weight := 1 / (1e-12 + rates[j].standardError*rates[j].standardError + drift*drift*math.Abs(other.Years()-m.Years()))
				sum, total = sum+weight*rates[j].value, total+weight
			}
		}
		rate := 0.0
		switch {
		case given != nil:
			rate = *given
		case total > 0:
			rate = sum / total
		default:
			lacksRate = true
		}
		maturities[i].Discount = math.Exp(-rate * m.Years())
	}
	if lacksRate {
		s.Notes = append(s.Notes, "The quotes do not tell the interest rate, so it is taken as zero: --rate sets it.")
	}
}
