// Package normal has the standard normal distribution function, from a table.
// That is several times as fast as [math.Erfc], for sums of many thousands of terms.
package normal

import "math"

// The table covers ±reach, with perUnit cubics to a unit.
const reach, perUnit = 8, 128

// cubics are Hermite's: they have the function's value and slope at both ends. The constant comes first.
var cubics = func() (table [2 * reach * perUnit][4]float64) {
	at := func(i int) (value, slope float64) {
		z := float64(i)/perUnit - reach
		return exact(z), math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi * perUnit)
	}
	for i := range table {
		low, lowSlope := at(i)
		high, highSlope := at(i + 1)
		rise := high - low
		table[i] = [4]float64{low, lowSlope, 3*rise - 2*lowSlope - highSlope, lowSlope + highSlope - 2*rise}
	}
	return table
}()

func exact(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// CDF is the probability of a value below z. Its error is under 1e-11, and under 1e-7 of itself.
func CDF(z float64) float64 {
	place := (z + reach) * perUnit
	if !(place >= 0 && place < float64(len(cubics))) {
		return exact(z)
	}
	index := int(place)
	c, t := &cubics[index], place-float64(index)
	return c[0] + t*(c[1]+t*(c[2]+t*c[3]))
}
