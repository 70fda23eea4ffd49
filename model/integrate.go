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

// integrateBelow finds the probability of a return below y, and the value of a put struck there.
//
// It integrates in u, where the return is scale × sinh(u): that is even near zero
// and logarithmic in the tails. Panels are halved until the whole density sums to
// one, so that a narrow jump far out is not missed.
func integrateBelow(d General, level float64, day Day, y float64) (probability, put float64) {
	const (
		reach, widestPanel, narrowestPanel = 12, 0.6, 0.01
		tolerance                          = 1e-5
		// A daily return is about a sixteenth of the annual volatility.
		scalePerVolatility = 1.0 / 32
	)
	scale := scalePerVolatility * VolatilityOn(d, level, day)
	strike := min(max(math.Asinh(y/scale), -reach), reach)
	over := func(from, to, width float64) (mass, payoff float64) {
		panels := math.Ceil((to - from) / width)
		step := (to - from) / panels
		for panel := 0.0; panel < panels; panel++ {
			for k, node := range gaussNodes {
				growth := math.Exp(from + (panel+node)*step)
				day.Return = scale * (growth - 1/growth) / 2
				logDensity := d.LogDensity(level, day)
				if logDensity < -100 {
					continue
				}
				part := math.Exp(logDensity) * gaussWeights[k] * step * scale * (growth + 1/growth) / 2
				mass += part
				if day.Return < y {
					payoff -= part * math.Expm1(day.Return-y)
				}
			}
		}
		return mass, payoff
	}
	for width := widestPanel; ; width /= 2 {
		below, payoff := over(-reach, strike, width)
		above, _ := over(strike, reach, width)
		total := below + above
		switch {
		case math.Abs(total-1) < tolerance, width < narrowestPanel && total != 0:
			return below / total, payoff / total
		case width < narrowestPanel && y > 0:
			// At a variance next to zero the return is its drift, which is next to zero too.
			return 1, -math.Expm1(-y)
		case width < narrowestPanel:
			return 0, 0
		}
	}
}
