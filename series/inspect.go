package series

import (
	"fmt"
	"math"
	"slices"
)

// inspect warns of returns that were read as written, but would mislead a model
// of volatility and jumps.
func inspect(returns []observation, reading *Reading) {
	zeros := 0
	for _, r := range returns {
		if r.value == 0 {
			zeros++
		}
	}
	// Filled holidays make about 3.5% of weekdays zero.
	if 3 <= zeros && zeros < len(returns) && 50*zeros > len(returns) {
		reading.warn(fmt.Sprintf("%d of the %d returns are exactly zero: give --drop-repeats if they are holidays filled with the last close", zeros, len(returns)))
	}
	warnOfWildMoves(returns, reading)
}

// wildAmong gives a test for a value far beyond the others. Zeros count towards
// the median, or the few moves of a stale series would set their own standard.
// At least half of the values pass for tame.
func wildAmong(values []observation) func(observation) bool {
	// A three-for-two split moves the log price by 0.405.
	bound := max(0.35, 15*medianSize(numbers(values)))
	return func(v observation) bool { return math.Abs(v.value) > bound }
}

func warnOfWildMoves(returns []observation, reading *Reading) {
	isWild := wildAmong(returns)
	wild := slices.DeleteFunc(slices.Clone(returns), func(r observation) bool { return !isWild(r) })
	if len(wild) == 0 {
		return
	}
	// One wrong price makes two returns, and stands on the line of the first.
	r := wild[0]
	example := fmt.Sprintf("line %d: the return %.40s makes the price %.3g times the one before", r.line, r.text, math.Exp(r.value))
	cure := "correct it, or name a code for no value with --missing"
	if reading.Values == Prices {
		example = fmt.Sprintf("line %d: the price %.40s is %.3g times the one before", r.line, r.text, math.Exp(r.value))
		cure = "correct it or choose adjusted prices with --column"
	}
	reading.warn(fmt.Sprintf("%s: if that is a split or a typing error, %s; column %s has %s in all (%s)",
		example, cure, showColumn(reading.Column), count(len(wild), "wild move"), listLines(wild)))
}
