package scoring

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// LeastDays is the fewest on which a difference is tested.
const LeastDays = 20

// A Difference is one log score less another, with the test of Diebold and Mariano (1995).
type Difference struct {
	// Sum is over the days, in nats.
	Sum float64
	// Error is its standard error, and PValue the chance of a sum as far from 0 if the two
	// forecasts are equally good. Both are NaN with fewer than [LeastDays] days.
	Error, PValue float64
}

// Gains are each day's log density less the other forecast's.
func Gains(days, others []Day) []float64 {
	gains := make([]float64, len(days))
	for t := range gains {
		gains[t] = days[t].LogDensity - others[t].LogDensity
	}
	return gains
}

// DifferenceOf tests that the gains have mean 0. Their variance is that of Newey and
// West (1987), which allows for gains that cluster. The statistic is referred to
// Student's t at the equivalent degrees of freedom of that estimate, because the
// normal law rejects too often on a year or two.
func DifferenceOf(gains []float64) Difference {
	d := Difference{Sum: floats.Sum(gains), Error: math.NaN(), PValue: math.NaN()}
	if len(gains) < LeastDays {
		return d
	}
	n := float64(len(gains))
	centred := make([]float64, len(gains))
	for t, gain := range gains {
		centred[t] = gain - d.Sum/n
	}
	bandwidth := math.Ceil(2 * math.Cbrt(n))
	variance := floats.Dot(centred, centred)
	for lag := 1; lag < int(bandwidth); lag++ {
		variance += 2 * (1 - float64(lag)/bandwidth) * floats.Dot(centred[lag:], centred[:len(centred)-lag])
	}
	// Taking out the mean loses about one bandwidth of the days.
	d.Error = math.Sqrt(variance * n / (n - bandwidth))
	switch statistic := math.Abs(d.Sum) / d.Error; {
	case d.Sum == 0:
		d.PValue = 1
	case !math.IsNaN(statistic):
		d.PValue = 2 * distuv.StudentsT{Sigma: 1, Nu: 1.5 * n / bandwidth}.CDF(-statistic)
	}
	return d
}
