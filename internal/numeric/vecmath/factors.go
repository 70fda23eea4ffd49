package vecmath

import (
	"math"

	"github.com/jumpvol/jumpvol/internal/numeric/chebyshev"
)

// The kernels in this file multiply masses by a density that is not normal.

// Log2 replaces each number by its logarithm, to a relative 1e-9 above one. They
// must be positive and normal; infinity gives 1024.
func (k *Kernels) Log2(values []Vec) { k.log2(values) }

// Scale writes each block times its factors to scaled, and returns the total mass.
func (k *Kernels) Scale(scaled, blocks []Block, factors []Vec) float64 {
	return k.scale(scaled, blocks[:len(scaled)], factors[:len(scaled)])
}

// Log2Polynomial gives log2(1 + t)/t on [0, 1].
func Log2Polynomial() []float64 {
	return chebyshev.Fit(11, func(t float64) float64 { return math.Log1p(t) * math.Log2E / t })
}

func log2Go(values []Vec) {
	for i, x := range Flat(values) {
		values[i/Lanes][i%Lanes] = min(math.Log(x)*math.Log2E, 1024)
	}
}

func scaleGo(scaled, blocks []Block, factors []Vec) (total float64) {
	for i := range scaled {
		for l, factor := range factors[i] {
			scaled[i].Mass[l] = factor * blocks[i].Mass[l]
			scaled[i].Pruned[l] = factor * blocks[i].Pruned[l]
			total += scaled[i].Mass[l]
		}
	}
	return total
}
