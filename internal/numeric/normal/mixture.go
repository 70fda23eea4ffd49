package normal

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Mixture is a sum of weighted normals. Those of nearly one mean and variance are merged into
// one that has their first two moments, so that a million cost no more to evaluate than a thousand.
type Mixture struct {
	// shift drops the bits of a variance that do not decide its bin.
	shift  uint
	places map[binKey]int32
	bins   []bin
}

type binKey struct{ variance, mean int32 }

// A bin has its normals' weighted sums. Their means count from that of the first.
type bin struct{ origin, weight, mean, square float64 }

// The resolutions of a [Mixture], as the bits of a variance that tell normals apart. At a
// tail of 1%, merging moves the probability by about 4e-5 and 6e-4 of itself.
const (
	Fine   = 6
	Coarse = 4
)

// NewMixture returns one without normals.
func NewMixture(resolution uint) *Mixture {
	const mantissaBits = 52
	return &Mixture{shift: mantissaBits - resolution, places: map[binKey]int32{}}
}

// Reset removes all the normals.
func (m *Mixture) Reset() {
	clear(m.places)
	m.bins = m.bins[:0]
}

// Add mixes in a normal. Its variance is kept within what can be summed.
func (m *Mixture) Add(weight, mean, variance float64) {
	const binsPerDeviation, farthestBin = 4, 1e9
	variance = min(max(variance, 1e-200), 1e200)
	class := math.Float64bits(variance) >> m.shift
	place := binsPerDeviation * mean / math.Sqrt(math.Float64frombits(class<<m.shift))
	key := binKey{int32(class), int32(math.Floor(min(max(place, -farthestBin), farthestBin)))}
	index, isKnown := m.places[key]
	if !isKnown || !(math.Abs(place) < farthestBin) {
		index = int32(len(m.bins))
		m.places[key] = index
		m.bins = append(m.bins, bin{origin: mean})
	}
	b := &m.bins[index]
	offset := mean - b.origin
	b.weight += weight
	b.mean += weight * offset
	b.square += weight * (variance + offset*offset)
}

// A Sum is a [Mixture] that is ready to be evaluated. Its weights are as they were given.
type Sum []term

type term struct{ weight, mean, inverseDeviation float64 }

// Sum has the normals that were added so far.
func (m *Mixture) Sum() Sum {
	sum := make(Sum, 0, len(m.bins))
	for _, b := range m.bins {
		if b.weight != 0 {
			offset := b.mean / b.weight
			sum = append(sum, term{b.weight, b.origin + offset, 1 / math.Sqrt(b.square/b.weight-offset*offset)})
		}
	}
	return sum
}

// Weight is that of all the normals.
func (s Sum) Weight() (weight float64) {
	for _, t := range s {
		weight += t.weight
	}
	return weight
}

// Below is the weight of the values below y.
func (s Sum) Below(y float64) (weight float64) {
	for _, t := range s {
		switch z := (y - t.mean) * t.inverseDeviation; {
		case z >= reach:
			weight += t.weight
		case !(z <= -farthest):
			weight += t.weight * CDF(z)
		}
	}
	return weight
}

// farthest is where a normal's tail, at 1e-33, no longer matters to anyone.
const farthest = 12

// LogDensity is that of the normals with their weights scaled to sum to one.
func (s Sum) LogDensity(y float64) float64 {
	logs := make([]float64, len(s))
	for i, t := range s {
		z := (y - t.mean) * t.inverseDeviation
		logs[i] = math.Log(t.weight*t.inverseDeviation) - z*z/2
	}
	return floats.LogSumExp(logs) - math.Log(s.Weight()*math.Sqrt(2*math.Pi))
}
