package series

import (
	"math"
	"regexp"
	"slices"
)

// averageWord matches MA, SMA20, EMA, SMAVG, average and the like.
var averageWord = regexp.MustCompile(`^([a-z]{0,2}ma|.*avg|.*average|mean|mittel.*|moyenne|media)\d*$`)

// withoutAverages leaves out the columns that are moving averages of another, as a chart's export has them. Such a
// column is smooth where the other is not, and its heading speaks of an average, or adds words to the other's.
func (t table) withoutAverages(columns []int) []int {
	// A wide file of many series is no chart, and need not be searched pair by pair.
	const mostInChart = 20
	if len(columns) < 2 || len(columns) > mostInChart {
		return columns
	}
	prices := slices.DeleteFunc(slices.Clone(columns), t.isSmooth)
	return slices.DeleteFunc(columns, func(i int) bool {
		own := words(t.label(i))
		return !slices.Contains(prices, i) && slices.ContainsFunc(prices, func(price int) bool {
			others := words(t.label(price))
			addsWords := len(own) > len(others) && !slices.ContainsFunc(others, func(word string) bool { return !slices.Contains(own, word) })
			return addsWords || len(own) > 1 && slices.ContainsFunc(own, averageWord.MatchString) || len(own) == 1 && hasDigit(own[0]) && averageWord.MatchString(own[0])
		})
	})
}

// isSmooth reports whether a column's changes carry on from one row to the next. An average of three days has
// an autocorrelation of 2/3 in them, and a price has none.
func (t table) isSmooth(column int) bool {
	const fewest, leastCorrelation = 10, 0.5
	var count int
	var products, squares float64
	last, lastChange := math.NaN(), math.NaN()
	for _, cell := range t.column(column) {
		n, ok := parseNumber(cell, DecimalPoint)
		if !ok {
			n, ok = parseNumber(cell, DecimalComma)
		}
		if !ok {
			continue
		}
		change := n.value - last
		if product := change * lastChange; !math.IsNaN(product) {
			count, products, squares = count+1, products+product, squares+change*change
		}
		last, lastChange = n.value, change
	}
	return count >= fewest && products > leastCorrelation*squares
}
