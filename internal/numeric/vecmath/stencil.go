package vecmath

// The kernels in this file stand for a whole day whose operator has been tabulated
// in the return. The operator of one block of sources at one knot is a run of
// PairVecs, as SpreadPairs leaves them in its cells.

// StencilKnots is the number of knots through which a day's operator is interpolated.
const StencilKnots = 6

// A Stencil describes one block of sources between two neighbouring knots.
type Stencil struct {
	// Density is about that of a return there, for each source. Difference, which has
	// a sign, and Roughness, which has none, measure how far interpolation may be from it.
	Density, Difference, Roughness Vec
	// Rows[k] + p is the index in the table of pair p, at the stencil's k-th knot.
	Rows [StencilKnots]int
}

// A Stretch is the pairs to which a stencil's block sends its mass today. It may have none.
type Stretch struct {
	Stencil *Stencil
	// Mass is the block's, times the stencil's Density. Gauge sets it.
	Mass         float64
	First, Pairs int
}

// Weights are those of a stencil's knots, each twice.
type Weights = [StencilKnots][2]float32

// Gauge sets each stretch's Mass, and returns their sum and the same sums over the stencils' Difference and Roughness.
func (k *Kernels) Gauge(stretches []Stretch, blocks []Block) (density, difference, roughness float64) {
	return k.gauge(stretches, blocks[:len(stretches)])
}

// Interpolate adds the image of the blocks, times scale, to cells for CollectInterpolated. The first cell is that of pair firstPair.
func (k *Kernels) Interpolate(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, weights *Weights, firstPair int, scale float64) {
	k.interpolate(stretches, blocks[:len(stretches)], table, cells, weights, firstPair, scale)
}

// CollectInterpolated is CollectPairs for cells to which only Interpolate has added.
func (k *Kernels) CollectInterpolated(blocks []Block, cells []PairCell, floor float64) (mass, pruned float64) {
	return k.collectInterpolated(blocks, cells[:BlockPairs*len(blocks)], floor)
}

func gaugeGo(stretches []Stretch, blocks []Block) (density, difference, roughness float64) {
	for i := range stretches {
		s, sum := stretches[i].Stencil, 0.0
		for l, mass := range &blocks[i].Mass {
			sum += mass * s.Density[l]
			difference += mass * s.Difference[l]
			roughness += mass * s.Roughness[l]
		}
		stretches[i].Mass = sum
		density += sum
	}
	return density, difference, roughness
}

func interpolateGo(stretches []Stretch, blocks []Block, table []PairVec, cells []PairCell, w *Weights, firstPair int, scale float64) {
	// A mass below this would be a slow subnormal number in single precision.
	const leastMass = 1e-30
	w0, w1, w2, w3, w4, w5 := w[0][0], w[1][0], w[2][0], w[3][0], w[4][0], w[5][0]
	for i, s := range stretches {
		var mass, pruned [Lanes]float32
		for l := range Lanes {
			if x := scale * blocks[i].Mass[l]; x > leastMass || x < -leastMass {
				mass[l], pruned[l] = float32(x), float32(scale*blocks[i].Pruned[l])
			}
		}
		rows := &s.Stencil.Rows
		for p := s.First; p < s.First+s.Pairs; p++ {
			a, b, c, d, e, f := &table[rows[0]+p], &table[rows[1]+p], &table[rows[2]+p], &table[rows[3]+p], &table[rows[4]+p], &table[rows[5]+p]
			cell := &cells[p-firstPair]
			for l := range Lanes {
				even := w0*a[l][0] + w1*b[l][0] + w2*c[l][0] + (w3*d[l][0] + w4*e[l][0] + w5*f[l][0])
				odd := w0*a[l][1] + w1*b[l][1] + w2*c[l][1] + (w3*d[l][1] + w4*e[l][1] + w5*f[l][1])
				cell.Mass[l][0] += mass[l] * even
				cell.Mass[l][1] += mass[l] * odd
				cell.Pruned[l][0] += pruned[l] * even
				cell.Pruned[l][1] += pruned[l] * odd
			}
		}
	}
}
