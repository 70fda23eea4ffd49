package forecast

import (
	"math"

	"github.com/jumpvol/jumpvol/posterior"
)

// A histogram describes many volatilities without sorting them. Each bin stands at the mean of its values.
// Equal values share one, so that quantiles fall between the filter's nodes and not on them.
type histogram struct {
	// bins have weighted sums until they are described.
	bins []posterior.Weighted
}

// The bins are even in the bits of a value, 128 to a doubling. The first and the last take what lies beyond.
const histogramShift, leastVolatility, mostVolatility = 45, 0x1p-20, 0x1p10

func histogramBin(volatility float64) int {
	if !(volatility > leastVolatility) {
		return 0
	}
	return int((math.Float64bits(min(volatility, mostVolatility)) - math.Float64bits(leastVolatility)) >> histogramShift)
}

func (h *histogram) reset() {
	if h.bins == nil {
		h.bins = make([]posterior.Weighted, histogramBin(mostVolatility)+1)
	}
	clear(h.bins)
}

func (h *histogram) add(weight, volatility float64) {
	bin := &h.bins[histogramBin(volatility)]
	bin.Weight += weight
	bin.Value += weight * volatility
}

func (h *histogram) describe() posterior.Marginal {
	var values []posterior.Weighted
	for _, bin := range h.bins {
		if bin.Weight > 0 {
			values = append(values, posterior.Weighted{Value: bin.Value / bin.Weight, Weight: bin.Weight})
		}
	}
	return posterior.Describe(values)
}
