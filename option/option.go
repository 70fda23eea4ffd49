// Package option prices European options under the models' dynamics, and turns
// prices into smiles. A [Vanilla] adds early exercise. docs/methods/pricing.md has the methods and their limits.
//
// A [Pricer] works in units of the forward: a strike is k = log(K/F), and a value
// is the undiscounted price over F of the option that is out of the money, which
// is a put below the forward and a call from it on. That keeps the wings' digits.
// [Market.Smile] converts to money and volatility.
package option

import (
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A Pricer is a risk-neutral law of the price.
type Pricer interface {
	// Values prices the out-of-the-money option at each log strike.
	Values(years float64, logStrikes []float64) ([]Value, error)
}

// Priced is dynamics that can price options. It is optional, and the built-in dynamics need not have it.
type Priced interface {
	// Pricer returns the risk-neutral law of the price from a state.
	Pricer(state model.State, simulation Simulation) (Pricer, error)
}

// ErrNoPricer marks dynamics under which options cannot be priced.
var ErrNoPricer = errors.New("the model has no option prices")

// A Value is a price in units of the forward, with an estimate of its error.
type Value struct{ Price, Error float64 }

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// checkContracts says what is wrong with the arguments of [Pricer.Values], or returns nil.
func checkContracts(years float64, logStrikes []float64) error {
	if !(years > 0) || math.IsInf(years, 0) {
		return fmt.Errorf("the maturity is %g years: give a positive, finite one", years)
	}
	for _, k := range logStrikes {
		if !isFinite(k) {
			return fmt.Errorf("a log strike is %g: give the log of a positive strike over the forward", k)
		}
	}
	return nil
}

// New returns the pricer for dynamics at a state. The drift is replaced by the
// risk-neutral one, and nothing else changes. Square-root dynamics are priced in
// continuous time, by Fourier inversion, and a log variance by simulation.
func New(d model.Dynamics, state model.State, simulation Simulation) (Pricer, error) {
	d, err := Underlying(d)
	if err != nil {
		return nil, err
	}
	isNegative := state.Intensity < 0 || state.Level < 0 && d.Domain() == model.NonNegative
	if isNegative || !isFinite(state.Level) || !isFinite(state.Intensity) {
		return nil, fmt.Errorf("the state has variance %g and intensity %g: neither can be negative or infinite", state.Level, state.Intensity)
	}
	if simulation.Pairs < 0 {
		return nil, fmt.Errorf("%d pairs of paths cannot be simulated: give a positive number, or 0 for the default", simulation.Pairs)
	}
	switch d := d.(type) {
	case Priced:
		return d.Pricer(state, simulation)
	case model.SquareRoot:
		return squareRoot{d, state}, nil
	case model.Bates:
		return bates{d, state.Level}, nil
	case model.LogVariance:
		return logVariance{d, state.Level, simulation}, nil
	default:
		return nil, fmt.Errorf("%w: %T lacks the method Pricer; add that, as option.Priced describes, or use a built-in model", ErrNoPricer, d)
	}
}

// Underlying returns the part of dynamics on which prices depend. A mean drops out,
// since the drift is replaced, and so does a realized variance, which only tells the state.
func Underlying(d model.Dynamics) (model.Dynamics, error) {
	core, _ := model.Split(d)
	extended, ok := core.(*model.Extended)
	switch {
	case !ok:
		return core, nil
	case extended.IsStudent():
		return nil, fmt.Errorf("%w: under t errors the price has no finite mean, so a call is worth infinitely much; "+
			"leave out --errors t, and use a model with jumps for fat tails", ErrNoPricer)
	case extended.HasShift():
		return nil, fmt.Errorf("%w: it does not say how its variance regressors will move until maturity; leave out --variance-regressors", ErrNoPricer)
	}
	return extended.Plain, nil
}
