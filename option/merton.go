package option

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumpvol/jumpvol/model"
)

// Merton is the jump diffusion of Merton (1976). It is a [Pricer].
type Merton struct {
	// Volatility is the annual total, of which the jumps take their share.
	Volatility float64
	// Omega jumps come in a year, and their log sizes are N(Alpha, Delta²).
	Omega, Alpha, Delta float64
}

// MertonOf has the jumps of a log variance, and the given total volatility.
func MertonOf(d model.LogVariance, volatility float64) Merton {
	return Merton{volatility, d.MeanIntensity(), d.MuZ / 100, d.SigmaZ / 100}
}

// JumpVariance is the jumps' part of the annual variance.
func (m Merton) JumpVariance() float64 { return m.Omega * (m.Alpha*m.Alpha + m.Delta*m.Delta) }

// Values implements [Pricer], by Merton's series.
func (m Merton) Values(years float64, logStrikes []float64) ([]Value, error) {
	if err := checkContracts(years, logStrikes); err != nil {
		return nil, err
	}
	diffusive := m.Volatility*m.Volatility - m.JumpVariance()
	switch {
	case !(m.Volatility > 0 && m.Omega >= 0 && m.Delta >= 0) || !isFinite(diffusive):
		return nil, fmt.Errorf("vol is %g, omega %g and delta %g: the first must be positive, and none negative or infinite", m.Volatility, m.Omega, m.Delta)
	case diffusive < 0:
		return nil, fmt.Errorf("the jumps alone have a volatility of %.4g, above the total of %g: raise the total, or make the jumps fewer or smaller",
			math.Sqrt(m.JumpVariance()), m.Volatility)
	}
	terms, err := m.terms(years)
	if err != nil {
		return nil, err
	}
	values := make([]Value, len(logStrikes))
	for i, k := range logStrikes {
		values[i].Price = mixtureValue(terms, k, 0, diffusive*years)
	}
	return values, nil
}

// A term is a number of jumps: its probability, and what it adds to the log
// forward and to the variance.
type term struct{ weight, shift, variance float64 }

func (m Merton) terms(years float64) (terms []term, err error) {
	mean := m.Omega * years
	growth := m.Alpha + m.Delta*m.Delta/2
	if mean == 0 {
		return []term{{weight: 1}}, nil
	}
	// Calls weigh the counts by the price, which moves their mean.
	tilted := mean * math.Exp(growth)
	if !(max(mean, tilted) < 1e5 && math.Abs(tilted-mean) < 300) {
		return nil, fmt.Errorf("%g jumps of mean log size %g are too many or too large to price: check their units, or use a shorter maturity", mean, m.Alpha)
	}
	for n := 0.0; ; n++ {
		t := term{distuv.Poisson{Lambda: mean}.Prob(n), n*growth + mean - tilted, n * m.Delta * m.Delta}
		if t.weight*math.Exp(max(t.shift, 0)) > 1e-18 {
			terms = append(terms, t)
		} else if n > max(mean, tilted) {
			return terms, nil
		}
	}
}

// mixtureValue prices the option that is out of the money at k, when the log
// forward is first moved by shift.
func mixtureValue(terms []term, k, shift, variance float64) (price float64) {
	for _, t := range terms {
		moved := k - shift - t.shift
		value := BlackScholes(moved, math.Sqrt(variance+t.variance))
		if (moved < 0) != (k < 0) { // The move has put the option in the money.
			value += math.Abs(math.Expm1(moved))
		}
		price += t.weight * math.Exp(shift+t.shift) * value
	}
	return price
}
