package series

import (
	"errors"
	"fmt"
	"slices"
)

// Sizes of daily returns, as a root mean square in decimals. Percent and decimal
// overlap: 0.19 is 300% a year as a decimal, and 3% a year as a percentage.
const (
	largeSize       = 0.1    // 160% a year: above it, a warning
	implausibleSize = 0.25   // 400% a year: above it, a refusal
	tinySize        = 0.0005 // 0.8% a year: below it, --percent draws a warning
)

// interpret settles reading.Values and reading.Percent. The options come first,
// then the column's name, then its numbers.
func interpret(values []observation, c columns, o Options, reading *Reading) error {
	signs := reading.Percent
	reading.Percent = signs || o.Percent
	reading.Values = o.Values
	role := c.role
	if reading.Values == DetectValues {
		reading.Values = role.values()
	}
	if c.simulated && reading.Values == LogReturns && !reading.Percent {
		return nil
	}

	s := measure(numbers(values))
	column := "column " + showColumn(reading.Column)
	assumed := false
	if reading.Values == DetectValues {
		var err error
		if reading.Values, err = guessValues(numbers(values), role, reading.Percent, column); err != nil {
			return err
		}
		assumed = reading.Values == LogReturns
	}
	if reading.Values == Prices {
		return checkPrices(s, column, reading)
	}
	if assumed && signs {
		return fmt.Errorf("%s holds percentages (%.40s on line %d), but does not say of which kind: give --values simple for percentage changes, or --values log",
			column, values[0].text, values[0].line)
	}
	if err := refuseLevels(numbers(values), role, reading.Percent, column); err != nil {
		return err
	}
	if err := checkReturns(values, column, o.Values != DetectValues, saysPercent(c.name), reading); err != nil {
		return err
	}
	if o.Percent && !signs && 0 < s.size && s.size/100 < tinySize {
		reading.warn(fmt.Sprintf("the returns in %s are tiny for percentages (typically %.2g%%): leave out --percent if they are decimals", column, s.size))
	}
	if assumed {
		reading.warn(column + " is taken to hold log returns: give --values log to confirm, or --values simple if they are P(t)/P(t-1) - 1")
	}
	return nil
}

// guessValues tells prices from returns, which it takes to be log returns.
func guessValues(x []float64, r role, percent bool, column string) (Values, error) {
	s := measure(x)
	levels, areLevels := measureLevels(x)
	switch {
	case r == otherRole || r == dateRole:
		return DetectValues, fmt.Errorf("%s is not named like prices or returns: choose another with --column, or say what it holds with --values prices, log or simple", column)
	case r == anyReturnRole || s.n == 1:
		return LogReturns, nil
	case s.allPositive() && s.likePrices():
		return Prices, nil
	case s.allPositive() && !percent && s.low == s.high:
		return DetectValues, fmt.Errorf("%s is constant at %g, so it could hold prices or returns: choose data that vary with --column, or give --values prices, log or simple", column, s.low)
	case s.allPositive() && !percent:
		return DetectValues, fmt.Errorf("cannot tell whether %s holds prices or returns, as its values (%g to %g) are all positive but do not clearly move like prices: give --values prices, log or simple (subtract 1 from gross returns first)",
			column, s.low, s.high)
	case !percent && areLevels && levels.likePrices() && levels.median > implausibleSize,
		!percent && s.median > implausibleSize && 10*s.positive > 9*s.n:
		// Prices with a few bad ones, which are best refused by their line.
		return Prices, nil
	}
	return LogReturns, nil
}

func checkPrices(s shape, column string, reading *Reading) error {
	if reading.Percent {
		return fmt.Errorf("%s is read as prices, which cannot be in percent: remove --percent and any %% signs, or give --values log or --values simple if it holds returns", column)
	}
	if s.allPositive() && s.scatters() {
		reading.warn(column + " does not move like prices, as each value is unrelated to the last: check --column and --values, and look for a mistyped price")
	}
	return nil
}

// refuseLevels refuses prices that would be taken as returns, whatever the user
// has stated.
func refuseLevels(x []float64, r role, percent bool, column string) error {
	large := 0.5
	if percent {
		large *= 100
	}
	s := measure(x)
	levels, areLevels := measureLevels(x)
	positiveLevels := areLevels && (levels.wanders() || levels.n > 1 && levels.median > large)
	otherLevels := s.wanders() && (r.values() == Prices || s.typicalSize > large)
	if !positiveLevels && !otherLevels {
		return nil
	}
	return fmt.Errorf("%s does not hold returns, as its values (%g to %g) look like prices, cumulative returns or other levels: give --values prices if they are prices, or another --column (subtract 1 from gross returns first)",
		column, s.low, s.high)
}

// checkReturns looks for percentages taken as decimals, and for sums of returns.
// What it finds is an error, or a warning once the user has stated the kind.
func checkReturns(values []observation, column string, stated, namedPercent bool, reading *Reading) error {
	unit := 1.0
	if reading.Percent {
		unit = 0.01
	}
	s := measure(numbers(values))
	isWild := wildAmong(values)
	tame := measure(numbers(slices.DeleteFunc(slices.Clone(values), isWild)))
	confirm := "; if they are right as they stand, say so with --values log or --values simple"
	var finding string
	refuse := !stated
	switch size := s.size * unit; {
	case s.wanders():
		finding = fmt.Sprintf("the values in %s wander like a level or a cumulative return: check --column", column)
		confirm = ""
	case !reading.Percent && namedPercent:
		finding = fmt.Sprintf("the name of %s speaks of percent: give --percent if 1.5 there means 1.5%%", column)
	case size > implausibleSize && tame.size*unit <= largeSize:
		// A change of unit would shrink the sound returns along with the wild ones.
		wild := slices.DeleteFunc(slices.Clone(values), func(v observation) bool { return !isWild(v) })
		finding = fmt.Sprintf("%s has %s far beyond the rest, such as %.40s (%s): correct them, or name a code for no value with --missing",
			column, count(len(wild), "value"), wild[0].text, listLines(wild))
	case !reading.Percent && size > largeSize && tame.size > largeSize:
		finding = fmt.Sprintf("the returns in %s are very large for decimals (typically %.3g, which is %.0f%%): give --percent if they are percentages", column, size, 100*size)
		refuse = refuse && size > implausibleSize
	case size > implausibleSize:
		finding = fmt.Sprintf("the returns in %s are very large (typically %.0f%%): check --column, and that they are not basis points", column, 100*size)
	default:
		return nil
	}
	if refuse {
		return errors.New(finding + confirm)
	}
	reading.warn(finding)
	return nil
}
