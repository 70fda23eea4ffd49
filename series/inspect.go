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
	largest := returns[0]
	for _, r := range returns {
		if r.value != 0 {
			sizes = append(sizes, math.Abs(r.value))
		}
		if math.Abs(r.value) > math.Abs(largest.value) {
			largest = r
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
	if size := math.Abs(largest.value); reading.Values == Prices && size > 0.35 && size > 15*sizes[len(sizes)/2] {
		reading.warn(fmt.Sprintf("line %d: the price %.40s is %.3g times the one before: if that is a split or a typing error, correct it or choose adjusted prices with --column",
			largest.line, largest.text, math.Exp(largest.value)))
	}
}
