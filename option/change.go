package option

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/jumpvol/jumpvol/model"
)

// A Change is a what-if, or a risk premium. The zero value changes nothing.
type Change struct {
	// IntensityScale multiplies the rate of jumps, and SizeScale every jump's
	// size, in the return and in the variance. Nil means 1.
	IntensityScale, SizeScale *float64
	// Volatility, unless zero, replaces today's annual diffusive volatility.
	Volatility float64
	// JumpPremium is taken off the mean log size of a jump.
	JumpPremium float64
	// VariancePremium is taken off the speed at which a square-root variance
	// reverts, and its drift at zero is kept, so its level rises.
	VariancePremium float64
}

func (c Change) scales() (intensity, size float64, err error) {
	one := 1.0
	intensity, size = *cmp.Or(c.IntensityScale, &one), *cmp.Or(c.SizeScale, &one)
	sum := intensity + size + c.Volatility + c.JumpPremium + c.VariancePremium
	if min(intensity, size, c.Volatility) < 0 || !isFinite(sum) {
		err = errors.New("scales and a volatility cannot be negative, and all changes must be finite")
	}
	return intensity, size, err
}

// ApplyToMerton changes the jumps and keeps the total volatility, unless the
// diffusive one is given.
func (c Change) ApplyToMerton(m Merton) (Merton, error) {
	intensity, size, err := c.scales()
	m.Omega = intensity * m.Omega
	m.Alpha = size*m.Alpha - c.JumpPremium
	m.Delta = size * m.Delta
	if c.Volatility > 0 {
		m.Volatility = math.Sqrt(c.Volatility*c.Volatility + m.JumpVariance())
	}
	if c.VariancePremium != 0 {
		err = errNoVariancePremium
	}
	return m, err
}

var errNoVariancePremium = errors.New("a variance premium needs a square-root or Bates model: set the volatility instead")

// Apply returns the changed dynamics and state.
func (c Change) Apply(dynamics model.Dynamics, state model.State) (model.Dynamics, model.State, error) {
	dynamics, err := Underlying(dynamics)
	if err != nil {
		return nil, state, err
	}
	intensity, size, err := c.scales()
	state.Intensity *= intensity
	if c.Volatility > 0 {
		state.Level = model.LevelOf(dynamics, c.Volatility)
	}
	slower := func(reversion float64) float64 {
		if !(c.VariancePremium < reversion) {
			err = fmt.Errorf("a variance premium of %g stops a variance that reverts at speed %.3g from reverting: use a smaller one", c.VariancePremium, reversion)
		}
		return reversion - c.VariancePremium
	}
	switch d := dynamics.(type) {
	case model.SquareRoot:
		d.Omega = intensity * d.Omega
		d.Xi = math.Sqrt(intensity) * d.Xi
		d.Alpha = size*d.Alpha - c.JumpPremium
		d.Delta = size * d.Delta
		d.Nu = size * d.Nu
		kappa := slower(d.Kappa)
		d.Theta = d.Theta * d.Kappa / kappa
		d.Kappa = kappa
		if d.RhoZ*d.Nu >= 1 {
			err = errors.New("jumps of that size have no finite mean: use a smaller scale")
		}
		dynamics = d
	case model.Bates:
		d.Lambda0 = intensity * d.Lambda0
		d.Lambda1 = intensity * d.Lambda1
		d.Beta = slower(d.Beta)
		for i, s := range d.Sizes {
			d.Sizes[i].Mean, d.Sizes[i].Deviation = size*s.Mean-c.JumpPremium, size*s.Deviation
		}
		dynamics = d
	case model.LogVariance:
		d.Lambda = intensity * d.Lambda
		d.MuZ = size*d.MuZ - 100*c.JumpPremium
		d.SigmaZ = size * d.SigmaZ
		if c.VariancePremium != 0 {
			err = errNoVariancePremium
		}
		dynamics = d
	default:
		if c != (Change{Volatility: c.Volatility}) {
			err = fmt.Errorf("the jumps and the reversion of %T are its own, so only its volatility can be changed: give other parameters instead", d)
		}
	}
	return dynamics, state, err
}
