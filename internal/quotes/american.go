package quotes

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumpvol/jumpvol/option"
)

// American quotes hold a premium for early exercise, which breaks put-call parity and raises implied volatilities.
// It depends on the rate and the forward, which parity has yet to tell, so all three are found together.

// marketOf has the rates of a forward. Where no spot is known, the underlying pays no dividend.
func (m maturity) marketOf(spot, rate, forward float64) option.Market {
	spot = cmp.Or(spot, forward*math.Exp(-rate*m.Years()))
	return option.Market{Spot: spot, Rate: rate, Dividend: rate - math.Log(forward/spot)/m.Years()}
}

// volatilityOf is the one at which an American option has a price. It is 0 for an option at its value of exercise.
func volatilityOf(v option.Vanilla, price float64, steps int) float64 {
	volatility := v.Implied(price)
	for step := 0; step < steps && volatility > 0; step++ {
		premium := v.Premium(volatility)
		if premium == 0 {
			break
		}
		volatility = v.Implied(price - premium)
	}
	if math.IsNaN(volatility) {
		return 0
	}
	return volatility
}

// premiumsOf gives those of a strike's call and put, at the volatility of the one that is out of the money. That is the less doubtful.
func (m maturity) premiumsOf(p pair, market option.Market, steps int) (ofCall, ofPut float64) {
	put := option.Vanilla{Market: market, Strike: p.strike, Years: m.Years()}
	call := put
	call.Call = true
	out, price := put, p.put
	if p.strike > put.Forward() {
		out, price = call, p.put+p.difference
	}
	volatility := volatilityOf(out, price, steps)
	return call.Premium(volatility), put.Premium(volatility)
}

// missesAt gives how far each pair is from parity at a rate once its premiums are out, and the forward at which that is least.
func (m maturity) missesAt(pairs []pair, spot, rate float64, rounds int) (misses []float64, forward float64) {
	discount, european := math.Exp(-rate*m.Years()), slices.Clone(pairs)
	forward = forwardOf(nearer(pairs), discount)
	for round := 0; round < rounds && forward > 0; round++ {
		for i, p := range pairs {
			ofCall, ofPut := m.premiumsOf(p, m.marketOf(spot, rate, forward), 2)
			european[i].difference = p.difference - ofCall + ofPut
		}
		forward = forwardOf(nearer(european), discount)
	}
	for _, p := range european {
		misses = append(misses, p.difference-discount*(forward-p.strike))
	}
	return misses, forward
}

// meanMiss is the mean distance from the median, which a stale quote moves little.
func meanMiss(misses []float64) (mean float64) {
	centre := median(slices.Clone(misses))
	for _, miss := range misses {
		mean += math.Abs(miss-centre) / float64(len(misses))
	}
	return mean
}

// fewPairs keeps the search for a rate quick. They are spread over all, nearest first.
func (m maturity) fewPairs() (pairs []pair) {
	const most = 10
	count := min(len(m.pairs), most)
	for i := range count {
		pairs = append(pairs, m.pairs[i*(len(m.pairs)-1)/max(count-1, 1)])
	}
	return pairs
}

// americanRate searches for the rate at which parity holds best, and gives the mean miss there too.
func (m maturity) americanRate(spot, tick float64) (best rateEstimate, miss float64) {
	const lowest, highest, firstStep, nudge = -0.01, 0.2, 0.035, 0.002
	pairs := m.fewPairs()
	missesAt := func(rate float64) []float64 {
		misses, _ := m.missesAt(pairs, spot, rate, 2)
		return misses
	}
	miss = math.Inf(1)
	try := func(rate float64) {
		if own := meanMiss(missesAt(max(rate, lowest))); own < miss {
			best.value, miss = max(rate, lowest), own
		}
	}
	for rate := lowest; rate <= highest; rate += firstStep {
		try(rate)
	}
	for step := firstStep / 2; step > 5e-5; step /= 2 {
		centre := best.value
		try(centre - step)
		try(centre + step)
	}
	slopes := missesAt(best.value + nudge)
	for i, own := range missesAt(best.value) {
		slopes[i] = (slopes[i] - own) / nudge
	}
	best.standardError = m.doubt(miss, tick) / meanMiss(slopes)
	return best, miss
}

// takeOutPremiums leaves a maturity that has its discount with the prices that European options would have.
func (m *maturity) takeOutPremiums(spot float64, dividend *float64) {
	const rounds, steps = 6, 12
	rate := -math.Log(m.Discount) / m.Years()
	market := option.Market{Spot: spot, Rate: rate}
	switch {
	case dividend != nil && spot > 0:
		market.Dividend = *dividend
	case len(m.pairs) > 0:
		_, forward := m.missesAt(m.fewPairs(), spot, rate, rounds)
		market = m.marketOf(spot, rate, forward)
	}
	if !(market.Spot > 0) || math.IsNaN(market.Dividend) {
		return // It has no forward either, which is refused later.
	}
	for i := 0; i < len(m.quotes); i++ {
		q := &m.quotes[i]
		if i+1 < len(m.quotes) && m.quotes[i+1].strike == q.strike {
			q.premium, m.quotes[i+1].premium = m.premiumsOf(pairOf(*q, m.quotes[i+1]), market, steps)
			i++
			continue
		}
		alone := option.Vanilla{Market: market, Call: q.kind == call, Strike: q.strike, Years: m.Years()}
		q.premium = alone.Premium(volatilityOf(alone, q.mid(), steps))
	}
	for i := range m.quotes {
		q := &m.quotes[i]
		q.bid, q.ask = q.bid-q.premium, q.ask-q.premium
	}
	m.pairs = pairsNearTheMoney(m.quotes)
}

// checkEuropean refuses a maturity whose quotes look American. If their symbols are a stock's, it is enough that they may be, and that it would matter.
func (m maturity) checkEuropean(spot, tick float64, isStock bool) error {
	const fewestPairs, absurdRate = 5, -0.02
	if len(m.pairs) < fewestPairs {
		return nil
	}
	pairs, european := m.fewPairs(), m.europeanRate(tick)
	plainMisses, forward := m.missesAt(pairs, spot, european.value, 0)
	plainMiss, noticeable := meanMiss(plainMisses), m.doubt(0, tick)
	isAbsurd := european.value+2*european.standardError < absurdRate
	if !isStock && !isAbsurd && plainMiss < noticeable/2 {
		return nil
	}
	american, miss := m.americanRate(spot, tick)
	matters := slices.ContainsFunc(pairs, func(p pair) bool {
		ofCall, ofPut := m.premiumsOf(p, m.marketOf(spot, american.value, forward), 1)
		return ofCall+ofPut > 2*noticeable
	})
	if matters && (miss < plainMiss/2 || (isStock || isAbsurd) && miss <= 1.1*plainMiss) {
		return fmt.Errorf("at %.6g days the quotes look American, as put-call parity holds once a premium for early exercise is taken out: "+
			"give --style american, or --style european if they are not", m.Days)
	}
	return nil
}
