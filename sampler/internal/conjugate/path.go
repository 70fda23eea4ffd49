package conjugate

import (
	"math"
	"math/rand/v2"
)

// The seven normals that approximate log χ²₁ (Kim, Shephard and Chib 1998, Table 4).
var mixture = func() (components [7]component) {
	for i, c := range [7][3]float64{
		{0.00730, -10.12999, 5.79596}, {0.10556, -3.97281, 2.61369}, {0.00002, -8.56686, 5.17950}, {0.04395, 2.77786, 0.16735},
		{0.34001, 0.61942, 0.64009}, {0.24566, 1.79518, 0.34023}, {0.25750, -1.08819, 1.26261},
	} {
		components[i] = component{c[0] / math.Sqrt(c[2]), c[1] - 1.2704, c[2], -1 / (2 * c[2])}
	}
	return components
}()

type component struct{ height, mean, variance, curvature float64 }

// tiny is the percent return below which the mixture's left tail is too light.
// There the density, exp(−x/2) to within r²/2V, is itself conjugate.
const tiny = 1e-4

// mixtureAt writes the cumulative heights of the components at a residual.
func mixtureAt(heights *[len(mixture)]float64, residual float64) (total float64) {
	for i := range mixture {
		c := &mixture[i]
		if exponent := (residual - c.mean) * (residual - c.mean) * c.curvature; exponent > -30 || i == 0 {
			total += c.height * math.Exp(max(exponent, -700))
		}
		heights[i] = total
	}
	return total
}

// A Path is a stretch of states. Day t has Jumps[t] and LogVariances[t+1], so
// LogVariances[0] belongs to the day before the stretch.
type Path struct {
	LogVariances []float64
	Jumps        []Jump

	// The forward filter's moments, and the backward sample.
	means, variances, proposal []float64
}

// AddTo takes the stretch's first days into the statistics.
func (path *Path) AddTo(s *Statistics, days int) {
	for t, jump := range path.Jumps[:days] {
		s.Add(path.LogVariances[t], path.LogVariances[t+1], jump)
	}
}

// UpdateJumps draws every day's jump. Returns are the stretch's own.
func (path *Path) UpdateJumps(random *rand.Rand, p *Parameters, returns []float64) {
	for t, r := range returns {
		path.Jumps[t] = p.DrawJump(random, r, path.LogVariances[t+1])
	}
}

// A Block says which log variances to draw, and how.
type Block struct {
	// Days From up to To are drawn, given their neighbours.
	From, To int
	// FromStart says that the day before the stretch is the model's first, and
	// is drawn too when From is zero.
	FromStart bool
	// Exact corrects for the mixture by a Metropolis-Hastings step.
	Exact bool
}

// UpdateVariances draws the mixture's indicators and then a block of log
// variances, by forward filtering and backward sampling.
func (path *Path) UpdateVariances(random *rand.Rand, p *Parameters, returns []float64, b Block) (accepted bool) {
	x := path.LogVariances
	size := b.To - b.From + 1
	if len(path.means) < size {
		path.means = make([]float64, size)
		path.variances = make([]float64, size)
		path.proposal = make([]float64, size)
	}
	mean := x[b.From]
	variance := 0.0
	noise := p.Sigma * p.Sigma
	if b.FromStart && b.From == 0 {
		mean = 0
		variance = StartVariance
	}
	path.means[0] = mean
	path.variances[0] = variance
	var heights [len(mixture)]float64
	logRatio := 0.0
	// Forward: the Kalman filter, given each day's drawn component.
	for t := b.From; t < b.To; t++ {
		mean = p.Alpha + p.Beta*mean
		variance = p.Beta*p.Beta*variance + noise
		if r := returns[t] - path.Jumps[t].Size; math.Abs(r) < tiny {
			mean -= variance / 2
		} else {
			observed := math.Log(r * r)
			total := mixtureAt(&heights, observed-x[t+1])
			if b.Exact {
				logRatio -= logExactOver(observed-x[t+1], total)
			}
			i := 0
			u := total * random.Float64()
			for i < len(heights)-1 && heights[i] <= u {
				i++
			}
			gain := variance / (variance + mixture[i].variance)
			mean += gain * (observed - mixture[i].mean - mean)
			variance *= 1 - gain
		}
		path.means[t-b.From+1] = mean
		path.variances[t-b.From+1] = variance
	}

	// Backward: each log variance, given the one after it.
	for k := size - 1; k >= 0; k-- {
		mean := path.means[k]
		variance := path.variances[k]
		if place := b.From + k + 1; place < len(x) {
			next := x[place]
			if k < size-1 {
				next = path.proposal[k+1]
			}
			gain := p.Beta * variance / (p.Beta*p.Beta*variance + noise)
			mean += gain * (next - p.Alpha - p.Beta*mean)
			variance *= 1 - gain*p.Beta
		}
		path.proposal[k] = mean + math.Sqrt(variance)*random.NormFloat64()
		t := b.From + k - 1
		if b.Exact && k > 0 {
			if r := returns[t] - path.Jumps[t].Size; math.Abs(r) >= tiny {
				residual := math.Log(r*r) - path.proposal[k]
				logRatio += logExactOver(residual, mixtureAt(&heights, residual))
			}
		}
	}
	accepted = !b.Exact || -random.ExpFloat64() < logRatio
	if accepted {
		copy(x[b.From:], path.proposal[:size])
	}
	return accepted
}

// logExactOver is the log of the density of log χ²₁ over the mixture's.
func logExactOver(residual, approximate float64) float64 {
	return (residual-math.Exp(residual))/2 - math.Log(approximate)
}
