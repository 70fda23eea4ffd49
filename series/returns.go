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
		returns, err = fromPrices(values)
	} else {
		returns, err = fromReturns(values, reading.Values, reading.Percent)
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

func fromPrices(prices []observation) ([]observation, error) {
	for _, p := range prices {
		if p.value <= 0 {
			return nil, fmt.Errorf("line %d: the price %.40s is not positive: correct it or write NA, or give --values log or --values simple if the column holds returns",
				p.line, p.text)
		}
	}
	if len(prices) == 1 {
		return nil, fmt.Errorf("line %d has the only price, and a return needs two: add rows, or give --values log if it is a return", prices[0].line)
	}
	returns := slices.Clone(prices[1:])
	for i := range returns {
		// Unlike the ratio of two prices, this cannot overflow.
		returns[i].value = math.Log(prices[i+1].value) - math.Log(prices[i].value)
	}
	return returns, nil
}

func fromReturns(values []observation, kind Values, percent bool) ([]observation, error) {
	returns := slices.Clone(values)
	for i := range returns {
		r := &returns[i]
		if percent {
			r.value /= 100
		}
		if kind != SimpleReturns {
			continue
		}
		if r.value <= -1 {
			cure := "correct it or write NA"
			if !percent {
				cure += ", or give --percent if the returns are percentages"
			}
			return nil, fmt.Errorf("line %d: the simple return %.40s is a loss of 100%% or more: %s", r.line, r.text, cure)
		}
		r.value = math.Log1p(r.value)
	}
	return returns, nil
}
