package series

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Rounding says, for each return, how far the rounding of its two prices can have
// moved it. It is nil unless the column holds prices.
func (r Reading) Rounding() []float64 {
	if r.prices == nil {
		return nil
	}
	bounds := logRoundingErrors(r.prices)
	rounding := make([]float64, len(r.ends))
	for i, end := range r.ends {
		rounding[i] = bounds[end-1] + bounds[end]
	}
	return rounding
}

// LastPrice is the price at which the last return ends. It is zero unless the column holds prices.
func (r Reading) LastPrice() float64 {
	if len(r.ends) == 0 {
		return 0
	}
	return r.prices[r.ends[len(r.ends)-1]]
}

// keepPrices notes the prices, and at which of them each return ends.
func (r *Reading) keepPrices(prices, returns []observation) {
	r.prices = numbers(prices)
	end := 0
	for _, y := range returns {
		for prices[end].line != y.line {
			end++
		}
		r.ends = append(r.ends, end)
	}
}

// logRoundingErrors bounds the error in the log of each price. A price alone does not show how it
// was rounded, since 12.50 may be written 12.5, so its neighbours are asked. They may have a fixed
// number of decimals or of significant digits.
func logRoundingErrors(prices []float64) []float64 {
	const neighbours = 30
	// Many vendors keep prices in single precision, and print more digits than that holds.
	const singlePrecision = 0x1p-23
	decimals, significant := make([]int, len(prices)), make([]int, len(prices))
	for i, price := range prices {
		decimals[i], significant[i] = digitsOf(price)
	}
	bounds := make([]float64, len(prices))
	for i, price := range prices {
		from, to := max(0, i-neighbours), min(len(prices), i+neighbours+1)
		wholeDigits := significant[i] - decimals[i]
		kept := min(usualMost(decimals[from:to]), usualMost(significant[from:to])-wholeDigits)
		halfUnit := 0.5 * math.Pow10(-max(kept, decimals[i]))
		bounds[i] = singlePrecision - math.Log1p(-min(halfUnit/price, 0.5))
	}
	return bounds
}

// digitsOf counts the decimals of a price, and its digits from the first that is not zero.
func digitsOf(price float64) (decimals, significant int) {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(price, 'f', -1, 32), ".")
	return len(fraction), len(strings.TrimLeft(whole+fraction, "0"))
}

// usualMost is the largest count, or among many the second largest, so that one mistyped price has no say.
func usualMost(counts []int) int {
	const many = 10
	if len(counts) < many {
		return slices.Max(counts)
	}
	return slices.Sorted(slices.Values(counts))[len(counts)-2]
}
