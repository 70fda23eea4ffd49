package model

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// gaussNodes and gaussWeights are the Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (nodes, weights [5]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// integratedCDF is the distribution function of a day's return, from its density.
//
// It integrates in u, where the return is scale × sinh(u): that is even near zero
// and logarithmic in the tails. Panels are halved until the whole density sums to
// one, so that a narrow jump far out is not missed.
func integratedCDF(d General, level float64, day Day) func(y float64) float64 {
	const (
		reach, fewestPanels, mostPanels = 12, 40, 2560
		tolerance                       = 1e-5
		// A daily return is about a sixteenth of the annual volatility.
		scalePerVolatility = 1.0 / 32
	)
	scale := scalePerVolatility * VolatilityOn(d, level, day)
	massOver := func(from, width float64) (mass float64) {
		day := day
		for k, node := range gaussNodes {
			growth := math.Exp(from + node*width)
			day.Return = scale * (growth - 1/growth) / 2
			if logDensity := d.LogDensity(level, day); !(logDensity < -100) {
				mass += math.Exp(logDensity) * gaussWeights[k] * width * scale * (growth + 1/growth) / 2
			}
		}
		return mass
	}
	// below has the mass before each panel, and last the total.
	var below []float64
	var width, total float64
	for panels := fewestPanels; panels <= mostPanels && !(math.Abs(total-1) < tolerance); panels *= 2 {
		below, width = make([]float64, panels+1), 2*reach/float64(panels)
		for i := range panels {
			below[i+1] = below[i] + massOver(float64(i)*width-reach, width)
		}
		total = below[panels]
	}
	return func(y float64) float64 {
		place := min(max(math.Asinh(y/scale)+reach, 0), 2*reach) / width
		switch {
		case total == 0 && y > 0: // At a variance next to zero the return is its drift, which is next to zero too.
			return 1
		case total == 0:
			return 0
		case math.IsNaN(place):
			return place
		}
		panel, share := math.Modf(place)
		return min((below[int(panel)]+massOver(panel*width-reach, share*width))/total, 1)
	}
}
