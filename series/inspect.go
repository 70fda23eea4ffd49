package series

import "fmt"

// inspect warns of returns that were read as written, but would mislead a model
// of volatility and jumps.
func inspect(s Series, returns []observation, confirm string, reading *Reading) {
	zeros := 0
	for _, y := range s.Without(s.Halts(ShortestHalt)).Returns {
		if y == 0 {
			zeros++
		}
	}
	// Filled holidays make about 3.5% of weekdays zero.
	if 3 <= zeros && zeros < len(returns) && 50*zeros > len(returns) {
		reading.warn(fmt.Sprintf("%d of the %d returns are exactly zero: give --drop-repeats if they are holidays filled with the last close", zeros, len(returns)))
	}
	warnOfWildMoves(s, returns, confirm, reading)
}
