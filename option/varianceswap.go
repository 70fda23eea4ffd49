package option

import "math"

// SwapVariance is the annual variance that a strip of all the options of a maturity pays for, as the VIX is made:
// −2 E log(price/forward)/years. It is the fair strike of a variance swap but for the jumps' third moment.
// It is NaN for a pricer from outside this package.
func SwapVariance(p Pricer, years float64) float64 {
	// The mean is the slope of the transform at zero, which a small imaginary step gives without cancellation.
	const step = 1e-6
	var moment transform
	switch p := p.(type) {
	case bates:
		moment = p.transform(years)
	case squareRoot:
		moment = p.transform(years)
	case Merton:
		return p.Volatility*p.Volatility - p.JumpVariance() + p.jumpSwapVariance()
	case logVariance:
		return p.meanVariance(years) + MertonOf(p.LogVariance, 0).jumpSwapVariance()
	default:
		return math.NaN()
	}
	return -2 * imag(moment(complex(0, step))) / step / years
}

func (m Merton) jumpSwapVariance() float64 {
	return 2 * m.Omega * (math.Expm1(m.Alpha+m.Delta*m.Delta/2) - m.Alpha)
}

// meanVariance is the annual diffusive one until maturity. Each period's is lognormal.
func (d logVariance) meanVariance(years float64) (mean float64) {
	periods := years * d.PeriodsPerYear
	level, spread := d.level, 0.0
	for left := periods; left > 0; left-- {
		volatility := d.Volatility(level + spread/2)
		mean += min(left, 1) * volatility * volatility / periods
		level, spread = d.Intercept+d.Phi*level, d.Phi*d.Phi*spread+d.Sigma*d.Sigma
	}
	return mean
}
