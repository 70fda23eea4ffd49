package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// logReturns converts values of the kind that the reading gives into at least
// one decimal log return.
func logReturns(values []observation, dropRepeats bool, reading *Reading) ([]observation, error) {
	var returns []observation
	var err error
	if reading.Values == Prices {
		returns, err = fromPrices(values, reading.Column)
	} else {
		returns = fromReturns(values, reading.Values, reading.Percent)
	}
	if err != nil || !dropRepeats {
		return returns, err
	}
	// A repeated price is a return of zero, and leaves the next return as it is.
	all := len(returns)
	returns = slices.DeleteFunc(returns, func(r observation) bool { return r.value == 0 })
	reading.Repeats = all - len(returns)
	if len(returns) == 0 {
		return nil, errors.New("the series is constant, so --drop-repeats leaves no returns: choose data that vary, with --column")
	}
	return returns, nil
}

func fromPrices(prices []observation, column string) ([]observation, error) {
	if len(prices) == 1 {
		return nil, fmt.Errorf("line %d has the only price in column %s, and a return needs two: add rows, or check --column", prices[0].line, showColumn(column))
	}
	returns := slices.Clone(prices[1:])
	for i := range returns {
		// Unlike the ratio of two prices, this cannot overflow.
		returns[i].value = math.Log(prices[i+1].value) - math.Log(prices[i].value)
	}
	return returns, nil
}

func fromReturns(values []observation, kind Values, percent bool) []observation {
	returns := slices.Clone(values)
	for i := range returns {
		r := &returns[i]
		if percent {
			r.value /= 100
		}
		if kind == SimpleReturns {
			r.value = math.Log1p(r.value)
		}
	}
	return returns
}

// markImpossible finds fault with the values that have no log return. It advises
// another reading of the column only if the other values bear that out.
func markImpossible(values []observation, reading *Reading) {
	s := measure(numbers(sound(values)))
	column := showColumn(reading.Column)
	unit := 1.0
	if reading.Percent {
		unit = 100
	}
	for i, v := range values {
		switch {
		case v.isFaulty():
		case reading.Values == Prices && v.value <= 0:
			values[i].fault = fmt.Errorf("line %d: the price %.40s in column %s is not positive: %s", v.line, v.text, column, priceCure(v.value, s))
		case reading.Values == SimpleReturns && v.value/unit <= -1:
			cure := "correct it, or name it with --missing if it means no value"
			if !reading.Percent && s.typicalSize > largeSize {
				cure = "give --percent if the returns are percentages, or else correct it"
			}
			values[i].fault = fmt.Errorf("line %d: the simple return %.40s in column %s is a loss of 100%% or more: %s", v.line, v.text, column, cure)
		}
	}
}

func priceCure(price float64, s shape) string {
	switch {
	case s.likeReturns():
		return "the values scatter round zero, so give --values log or --values simple if they are returns, or choose prices with --column"
	case price == 0:
		return "give --missing 0 if it marks a day without trading, or else correct it"
	case !isRare(s.negative-1, s.n):
		return fmt.Sprintf("%d of the %d are negative, as when dividends or rolls were subtracted, so choose other prices with --column", s.negative, s.n)
	}
	return "correct it, keep clear of it with --from or --to, name it with --missing if it means no value, or choose other prices with --column"
}
