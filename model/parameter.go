package model

import (
	"fmt"
	"math"
	"slices"
)

// A Parameter describes one entry of a parameter set.
type Parameter struct {
	Name    string
	Meaning string
	// Lower and Upper bound the support and may be infinite. Neither belongs
	// to it, except a Lower of zero when AllowsZero is set.
	Lower, Upper float64
	AllowsZero   bool
	// Prior is the default prior as a statement that package priors parses,
	// such as "mu=normal(0.05,0.2)".
	Prior string
	// Guess gives a value of the right order of magnitude, from which a search can start.
	Guess func(DataScale) float64
	// SmallJumps, unless zero, multiplies the guess for a further start, at which jumps are many and small.
	// That is often a mode of its own, so far out in the prior that no random start leads there.
	SmallJumps float64
}

// Unbounded returns a parameter that can take any value. The prior leaves out
// the name, as in "normal(0,1)", and the guess is where a search starts.
func Unbounded(name, meaning, prior string, guess float64) Parameter {
	return Between(math.Inf(-1), math.Inf(1), name, meaning, prior, guess)
}

// Positive is [Unbounded] for a parameter above zero.
func Positive(name, meaning, prior string, guess float64) Parameter {
	return Between(0, math.Inf(1), name, meaning, prior, guess)
}

// Between is [Unbounded] for a parameter in an open interval.
func Between(lower, upper float64, name, meaning, prior string, guess float64) Parameter {
	return Parameter{Name: name, Meaning: meaning, Lower: lower, Upper: upper, Prior: name + "=" + prior, Guess: always(guess)}
}

// Support writes the values that the parameter may take, as in "0 < kappa < 252".
func (p Parameter) Support() string {
	above, below := ">", "<"
	if p.AllowsZero {
		above, below = ">=", "<="
	}
	switch {
	case math.IsInf(p.Lower, 0) && math.IsInf(p.Upper, 0):
		return "any finite " + p.Name
	case math.IsInf(p.Upper, 0):
		return fmt.Sprintf("%s %s %g", p.Name, above, p.Lower)
	default:
		return fmt.Sprintf("%g %s %s < %g", p.Lower, below, p.Name, p.Upper)
	}
}

// Check says why value lies outside the support, or returns nil.
func (p Parameter) Check(value float64) error {
	if value > p.Lower && value < p.Upper || value == 0 && p.AllowsZero {
		return nil
	}
	return fmt.Errorf("%s = %g is outside its support: use %s", p.Name, value, p.Support())
}

// A Constraint ties two parameters together, symmetrically.
type Constraint struct {
	// Rule is the constraint as users read it, such as "rho_z * nu < 1".
	Rule string
	// First comes before Second in a parameter set.
	First, Second string
	// Interval returns the open interval left to either at a value of the other.
	Interval func(other float64) (lower, upper float64)
}

// Check says why the pair of values breaks the constraint, or returns nil.
func (c Constraint) Check(first, second float64) error {
	if lower, upper := c.Interval(first); second > lower && second < upper {
		return nil
	}
	return fmt.Errorf("%s = %g with %s = %g is outside the support: use %s", c.Second, second, c.First, first, c.Rule)
}

func unbounded(name, meaning, prior string, guess func(DataScale) float64) Parameter {
	return Parameter{Name: name, Meaning: meaning, Lower: math.Inf(-1), Upper: math.Inf(1), Prior: prior, Guess: guess}
}

func positive(name, meaning, prior string, guess func(DataScale) float64) Parameter {
	return Parameter{Name: name, Meaning: meaning, Upper: math.Inf(1), Prior: prior, Guess: guess}
}

func correlation(name, meaning, prior string, guess float64) Parameter {
	return Parameter{Name: name, Meaning: meaning, Lower: -1, Upper: 1, Prior: prior, Guess: always(guess)}
}

func (p Parameter) orZero() Parameter {
	p.AllowsZero = true
	return p
}

func (p Parameter) withSmallJumps(factor float64) Parameter {
	p.SmallJumps = factor
	return p
}

func (p Parameter) below(upper float64) Parameter {
	p.Upper = upper
	return p
}

// DataScale is what starting values are made from.
type DataScale struct {
	// Deviation is the root mean square of one period's return.
	Deviation float64
	// Lowest is the lowest return.
	Lowest         float64
	PeriodsPerYear float64
}

func measure(returns []float64, periodsPerYear float64) DataScale {
	squares := 0.0
	for _, y := range returns {
		squares += y * y
	}
	if squares == 0 {
		return DataScale{0.01, 0, periodsPerYear}
	}
	return DataScale{math.Sqrt(squares / float64(len(returns))), slices.Min(returns), periodsPerYear}
}

// Volatility is the Deviation, annualised.
func (s DataScale) Volatility() float64 { return s.Deviation * math.Sqrt(s.PeriodsPerYear) }

func always(value float64) func(DataScale) float64 {
	return func(DataScale) float64 { return value }
}
