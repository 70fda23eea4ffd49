package series

import (
	"fmt"
	"math"
	"slices"
)

// inspect warns of returns that were read as written, but would mislead a model
// of volatility and jumps.
func inspect(returns []observation, reading *Reading) {
	var sizes []float64
	largest := 0
	for i, r := range returns {
		if r.value != 0 {
			sizes = append(sizes, math.Abs(r.value))
		}
		if math.Abs(r.value) > math.Abs(returns[largest].value) {
			largest = i
		}
	}
	if len(sizes) == 0 {
		return
	}
	// Filled holidays make about 3.5% of weekdays zero.
	if zeros := len(returns) - len(sizes); zeros >= 3 && 50*zeros > len(returns) {
		reading.warn(fmt.Sprintf("%d of the %d returns are exactly zero: give --drop-repeats if they are holidays filled with the last close", zeros, len(returns)))
	}
	// A three-for-two split moves the log price by 0.405.
	slices.Sort(sizes)
	isOutsized := func(r observation) bool { return math.Abs(r.value) > max(0.35, 15*sizes[len(sizes)/2]) }
	// One wrong price makes two returns, and stands on the line of the first.
	if largest > 0 && isOutsized(returns[largest-1]) && returns[largest-1].value*returns[largest].value < 0 {
		largest--
	}
	switch r := returns[largest]; {
	case !isOutsized(r):
	case reading.Values == Prices:
		reading.warn(fmt.Sprintf("line %d: the price %.40s is %.3g times the one before: if that is a split or a typing error, correct it or choose adjusted prices with --column",
			r.line, r.text, math.Exp(r.value)))
	default:
		reading.warn(fmt.Sprintf("line %d: the return %.40s makes the price %.3g times the one before: if that is a split or a typing error, correct it",
			r.line, r.text, math.Exp(r.value)))
	}
}
