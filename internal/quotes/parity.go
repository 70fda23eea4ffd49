package quotes

import (
	"cmp"
	"math"
	"slices"
)

// A pair is a call and a put of one strike. By put-call parity their difference is
// discount × (forward − strike).
type pair struct {
	strike, difference float64
	// put is its mid price, and spread half the sum of both spreads.
	put, spread float64
}

func pairOf(call, put quote) pair {
	return pair{call.strike, call.mid() - put.mid(), put.mid(), (call.ask - call.bid + put.ask - put.bid) / 2}
}

// nearer gives the nearer half of the pairs, whose quotes are tightest and on which the discount matters least.
func nearer(pairs []pair) []pair {
	const fewest = 8
	return pairs[:min(len(pairs), max(len(pairs)/2, fewest))]
}

// pairsNearTheMoney leaves out the far strikes, where the option in the money is
// quoted widely or stalely. The quotes are sorted by strike, with the call first.
// The pairs come nearest first.
func pairsNearTheMoney(quotes []quote) []pair {
	const fewest, most = 8, 60
	var pairs []pair
	for i := 1; i < len(quotes); i++ {
		if quotes[i].strike == quotes[i-1].strike {
			pairs = append(pairs, pairOf(quotes[i-1], quotes[i]))
		}
	}
	if len(pairs) == 0 {
		return nil
	}
	centre := forwardOf(pairs, 1)
	distance := func(p pair) float64 { return math.Abs(p.strike/centre - 1) }
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(distance(a), distance(b)) })
	count := min(len(pairs), fewest)
	for count < min(len(pairs), most) && distance(pairs[count]) < 0.1 {
		count++
	}
	return pairs[:count]
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// forwardOf is the median of the pairs' own forwards.
func forwardOf(pairs []pair, discount float64) float64 {
	var forwards []float64
	for _, p := range pairs {
		forwards = append(forwards, p.strike+p.difference/discount)
	}
	return median(forwards)
}

// scatterOf is a robust standard deviation of the pairs about parity, in money.
func scatterOf(pairs []pair, forward, discount float64) float64 {
	const normalMedianDeviation = 0.6745
	var misses []float64
	for _, p := range pairs {
		misses = append(misses, math.Abs(p.difference-discount*(forward-p.strike)))
	}
	return median(misses) / normalMedianDeviation
}

// discountOf is minus the slope of the differences, by repeated medians,
// which stand up to nearly half the pairs being wrong. It needs two pairs.
func discountOf(pairs []pair) float64 {
	var medians []float64
	for i, p := range pairs {
		var slopes []float64
		for j, other := range pairs {
			if j != i {
				slopes = append(slopes, (p.difference-other.difference)/(other.strike-p.strike))
			}
		}
		medians = append(medians, median(slopes))
	}
	return median(medians)
}
